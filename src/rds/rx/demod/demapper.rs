//! Soft demapping of BPSK: from each strobe to the odds that its sign is wrong.
//!
//! With y the in-phase sample, A the signal's amplitude and N the noise's variance in one arm:
//!
//! ```text
//! |LLR| = 2 A |y| / N        error odds = e^-|LLR|        Eb/N0 = A^2 / (2 N)
//! ```
//!
//! The quadrature arm holds no data, so it measures N: on average, and around each symbol, where a
//! click or a fade raises it. A^2 is the in-phase power less N, smoothed by a Kalman filter.

use super::demodulator::Strobe;
use crate::rds::rx::soft_symbol::SoftSymbol;

/// Real noise has heavier tails than Gaussian noise. Lower lets the check word overrule a symbol
/// that a click made large and wrong, and repairs more blocks wrongly.
const MAX_LLR: f32 = 14.0;
/// How far the noise of one hop may lie from the long average by chance, as a ratio. Lower follows
/// a fade sooner, and makes the estimate noisier in steady noise.
const NOISE_SCATTER: f32 = 1.6;
/// The weight of one hop in that average.
const NOISE_WEIGHT: f32 = 0.05;
/// Symbols to each side that show whether one lies in a click. More blurs a short click.
const CLICK_REACH: usize = 2;
/// So few symbols show this many times the noise by chance, which is not held against them. Lower
/// catches weaker clicks, and costs sensitivity in steady noise.
const CLICK_ALLOWANCE: f32 = 1.8;
/// Each symbol gives two quadrature samples, and one side of its in-phase noise.
const NOISE_SAMPLES_PER_SYMBOL: f32 = 2.5;
/// The Kalman filter's process noise: how far the power may wander in one hop, as a share of it.
/// Higher follows fading, and lets more noise into the amplitude.
const POWER_WANDER: f32 = 0.02;
/// The power that wanders is at least this share of the noise, so that it can rise from nothing.
const MIN_WANDERING_POWER: f64 = 0.2;
/// A hop that lies this many standard deviations from the estimate starts it afresh. Lower follows
/// a smaller step at once, and restarts by chance more often.
const POWER_JUMP: f64 = 4.0;
/// Far below any signal, and far enough above zero to divide by.
const TINY_POWER: f32 = 1e-30;

#[derive(Clone, Debug, Default)]
pub(crate) struct SoftDemapper {
    /// The long average of N.
    noise: f32,
    /// A^2, and the variance of that estimate.
    power: f64,
    power_variance: f64,
    /// N as each symbol alone shows it, with `CLICK_REACH` average values at both ends.
    symbol_noise: Vec<f32>,
}

impl SoftDemapper {
    /// `strobes` are those of one hop.
    pub(crate) fn process(&mut self, strobes: &[Strobe], symbols: &mut Vec<SoftSymbol>) {
        let count = strobes.len() as f32;
        let hop_noise = strobes.iter().map(quadrature_power).sum::<f32>() / count + TINY_POWER;
        let in_phase_power = strobes.iter().map(|it| it.value.re.powi(2)).sum::<f32>() / count;
        self.track_power((in_phase_power - hop_noise).into(), hop_noise.into(), count.into());
        self.track_noise(hop_noise);
        let power = self.power.max(0.0) as f32;
        let amplitude = power.sqrt();
        let noise = self.noise;
        let ebn0 = power / (2.0 * noise);

        self.symbol_noise.clear();
        self.symbol_noise.extend([noise; CLICK_REACH]);
        self.symbol_noise.extend(strobes.iter().map(|strobe| noise_at(strobe, amplitude)));
        self.symbol_noise.extend([noise; CLICK_REACH]);
        let neighbourhoods = self.symbol_noise.windows(2 * CLICK_REACH + 1);
        symbols.extend(strobes.iter().zip(neighbourhoods).map(|(strobe, around)| {
            let local_noise = around.iter().sum::<f32>() / around.len() as f32;
            let effective_noise = noise.max(local_noise - CLICK_ALLOWANCE * noise);
            let llr = 2.0 * amplitude * strobe.value.re.abs() / effective_noise;
            // The branch spares a strong signal the exponential.
            let error_odds = if llr < MAX_LLR { (-llr).exp() } else { (-MAX_LLR).exp() };
            SoftSymbol { is_high: strobe.value.re > 0.0, error_odds, ebn0, time_s: strobe.time_s }
        }));
    }

    /// A^2.
    pub(crate) fn power(&self) -> f64 {
        self.power
    }

    /// The long average where this hop agrees with it, and close to this hop's own in a fade.
    fn track_noise(&mut self, hop_noise: f32) {
        let plausible = self.noise.clamp(hop_noise / NOISE_SCATTER, hop_noise * NOISE_SCATTER);
        self.noise = plausible + NOISE_WEIGHT * (hop_noise - plausible);
    }

    /// A Kalman filter, so that a noisy hop counts for little and a quiet one for much.
    fn track_power(&mut self, measured: f64, noise: f64, count: f64) {
        // That of a mean of `count` squares of signal plus noise, less a mean of noise.
        let measurement_variance =
            4.0 * noise * (noise + self.power.max(measured).max(0.0)) / count;
        let least_power = MIN_WANDERING_POWER * noise.min(self.noise.into());
        let wander = f64::from(POWER_WANDER) * self.power.max(least_power);
        self.power_variance += wander * wander;

        let innovation = measured - self.power;
        let innovation_variance = self.power_variance + measurement_variance;
        let has_jumped = innovation * innovation > POWER_JUMP.powi(2) * innovation_variance;
        if has_jumped || self.power == 0.0 {
            self.power = measured;
            self.power_variance = measurement_variance + innovation * innovation;
        } else {
            self.power += self.power_variance / innovation_variance * innovation;
            self.power_variance *= measurement_variance / innovation_variance;
        }
    }
}

fn quadrature_power(strobe: &Strobe) -> f32 {
    (strobe.value.im.powi(2) + strobe.noise_between.powi(2)) / 2.0
}

/// A click may fall on either arm; on the in-phase arm it shows as too much amplitude.
fn noise_at(strobe: &Strobe, amplitude: f32) -> f32 {
    let excess = (strobe.value.re.abs() - amplitude).max(0.0);
    (2.0 * quadrature_power(strobe) + excess * excess) * (1.0 / NOISE_SAMPLES_PER_SYMBOL)
}
