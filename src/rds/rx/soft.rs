//! From strobes to log-likelihoods, by the signal's amplitude and the noise around each symbol.

use super::demodulator::Strobe;

/// No symbol is surer than this, because real noise has heavier tails than Gaussian noise.
const SUREST: f32 = 14.0;
/// What a sliced bit is worth to the search: about one in fifty is taken to be wrong.
const SLICED: f32 = 4.0;
/// How far the noise of one hop may lie from the long average by chance, as a ratio.
const NOISE_SCATTER: f32 = 1.6;
const NOISE_RENEWAL: f32 = 0.05;
/// Symbols to each side that show whether one lies in a click.
const CLICK_REACH: usize = 2;
/// So few symbols show this many times the noise by chance, which is not held against them.
const CLICK_ALLOWANCE: f32 = 1.8;
/// How much the signal's power may wander in one hop, as a share of it.
const POWER_WANDER: f32 = 0.02;
/// A hop that lies this many standard deviations from the estimate starts it afresh.
const POWER_JUMP: f32 = 4.0;
/// Far below any signal, and far enough above zero to divide by.
const TINY_POWER: f32 = 1e-30;

/// A channel symbol, before differential decoding. Its polarity is arbitrary.
#[derive(Clone, Copy, Debug)]
pub(super) struct SoftSymbol {
    pub(super) is_high: bool,
    /// The odds that `is_high` is wrong, from 0 to 1.
    pub(super) doubt: f32,
    /// As a ratio; NaN where there was no signal to measure.
    pub(super) ebn0: f32,
    pub(super) time_s: f64,
}

impl SoftSymbol {
    pub(super) const UNKNOWN: Self =
        Self { is_high: false, doubt: 1.0, ebn0: f32::NAN, time_s: 0.0 };

    /// The same symbol with its reliability thrown away.
    pub(super) fn sliced(self) -> Self {
        Self { doubt: (-SLICED).exp(), ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Softener {
    /// The long average of the noise in one arm.
    noise: f32,
    /// The signal's power, and the variance of that estimate.
    power: f64,
    power_variance: f64,
    /// For each symbol, with `CLICK_REACH` ordinary ones at both ends.
    disturbances: Vec<f32>,
}

impl Softener {
    pub(super) fn process(&mut self, hop: &[Strobe], symbols: &mut Vec<SoftSymbol>) {
        let count = hop.len() as f32;
        let quadrature = |s: &Strobe| (s.value.im.powi(2) + s.noise_between.powi(2)) / 2.0;
        let hop_noise = hop.iter().map(quadrature).sum::<f32>() / count + TINY_POWER;
        let in_phase = hop.iter().map(|s| s.value.re.powi(2)).sum::<f32>() / count;
        self.track_power(in_phase - hop_noise, hop_noise, count);
        let power = self.power.max(0.0) as f32;
        let (amplitude, noise) = (power.sqrt(), self.track_noise(hop_noise));

        // A click may fall on either arm; on the data's arm it shows as too much amplitude.
        let disturbance = |s: &Strobe| {
            let excess = (s.value.re.abs() - amplitude).max(0.0);
            (2.0 * quadrature(s) + excess * excess) * (1.0 / 2.5)
        };
        self.disturbances.clear();
        self.disturbances.extend([noise; CLICK_REACH]);
        self.disturbances.extend(hop.iter().map(disturbance));
        self.disturbances.extend([noise; CLICK_REACH]);
        let ebn0 = power / (2.0 * noise);
        let around = self.disturbances.windows(2 * CLICK_REACH + 1);
        symbols.extend(hop.iter().zip(around).map(|(strobe, around)| {
            let local = around.iter().sum::<f32>() / around.len() as f32;
            let certainty = 2.0 * amplitude * strobe.value.re.abs()
                / noise.max(local - CLICK_ALLOWANCE * noise);
            let doubt = if certainty < SUREST { (-certainty).exp() } else { (-SUREST).exp() };
            SoftSymbol { is_high: strobe.value.re > 0.0, doubt, ebn0, time_s: strobe.time_s }
        }));
    }

    /// The long average where this hop agrees with it, and this hop's own in a fade.
    fn track_noise(&mut self, hop_noise: f32) -> f32 {
        let believed = self.noise.clamp(hop_noise / NOISE_SCATTER, hop_noise * NOISE_SCATTER);
        self.noise = believed + NOISE_RENEWAL * (hop_noise - believed);
        self.noise
    }

    /// A Kalman filter, so that a noisy hop counts for little and a quiet one for much.
    fn track_power(&mut self, measured: f32, noise: f32, count: f32) {
        let [measured, noise, count] = [measured, noise, count].map(f64::from);
        let variance = 4.0 * noise * (noise + self.power.max(measured).max(0.0)) / count;
        let wander = f64::from(POWER_WANDER) * self.power.max(0.2 * noise.min(self.noise.into()));
        self.power_variance += wander * wander;
        let (surprise, total) = (measured - self.power, self.power_variance + variance);
        if surprise * surprise > f64::from(POWER_JUMP).powi(2) * total || self.power == 0.0 {
            (self.power, self.power_variance) = (measured, variance + surprise * surprise);
        } else {
            self.power += self.power_variance / total * surprise;
            self.power_variance *= variance / total;
        }
    }
}
