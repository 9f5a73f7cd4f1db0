//! Band-pass sampling of one subcarrier, then the matched filter.
//!
//! A complex band-pass filter cuts the subcarrier out and decimates to eight samples a bit. A
//! subcarrier at a multiple of that rate aliases to 0 Hz, so there is no mixer. One at an odd
//! multiple of half that rate, as 71.25 kHz is, needs only the sign of every other sample turned.
//!
//! The matched filter is that of the whole biphase symbol, h(t) = p(t + T/4) - p(t - T/4), with p the shaped impulse
//! of the standard and T the bit period.

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::fir::Fir;
use biphase_dsp::taps::{LowPass, kaiser};

use crate::error::Error;
use crate::rds::waveform::{BIT_RATE_HZ, MPX_RATES_HZ, symbol};

pub(super) const SAMPLES_PER_BIT: usize = 8;
const RATE_HZ: f64 = BIT_RATE_HZ * SAMPLES_PER_BIT as f64;

/// It need stop only what would alias onto the signal; the matched filter takes the rest.
/// More attenuation bears louder audio, and costs time: this filter is most of the receiver's work.
const BAND: LowPass = LowPass { pass_hz: 2100.0, stop_hz: RATE_HZ - 2100.0, attenuation_db: 62.0 };
/// The symbol's tails beyond three bits hold next to no energy.
const MATCHED_HALF_LENGTH: i32 = 3 * SAMPLES_PER_BIT as i32;
/// A Kaiser window on the matched filter. More keeps out more of the stereo audio, whose top is
/// 4 kHz away, and matches the symbol less well.
const MATCHED_WINDOW_DB: f64 = 30.0;
/// Above any real signal, and low enough that sums of its squares do not overflow.
const MAX_VALUE: f32 = 1e12;

#[derive(Clone, Debug)]
pub(super) struct Baseband {
    band_pass: Decimator,
    matched_filter: Fir,
    /// Between the two filters.
    decimated: Vec<Complex32>,
    /// What the next decimated sample is multiplied by, if the signs must alternate.
    next_sign: Option<f32>,
}

impl Baseband {
    pub(super) fn new(rate_hz: f64, subcarrier_hz: f64) -> Result<Self, Error> {
        Error::check_mpx(rate_hz, MPX_RATES_HZ)?;
        Ok(Self {
            band_pass: Decimator::new(Samples::Real, subcarrier_hz, BAND, rate_hz, RATE_HZ),
            matched_filter: Fir::new(matched_taps(), 2),
            decimated: Vec::new(),
            next_sign: (subcarrier_hz % RATE_HZ != 0.0).then_some(1.0),
        })
    }

    /// Appends I and Q in turn.
    pub(super) fn process(&mut self, mpx: &[f32], output: &mut Vec<f32>) {
        self.decimated.clear();
        self.band_pass.process(mpx, &mut self.decimated);
        self.match_decimated(output);
    }

    pub(super) fn finish(&mut self, output: &mut Vec<f32>) {
        self.decimated.clear();
        self.band_pass.finish(&mut self.decimated);
        self.decimated.extend([Complex32::ZERO; MATCHED_HALF_LENGTH as usize]);
        self.match_decimated(output);
    }

    fn match_decimated(&mut self, output: &mut Vec<f32>) {
        // This is the cheapest place to stop NaN and absurd values, which the averages would keep.
        for value in bytemuck::cast_slice_mut::<_, f32>(&mut self.decimated) {
            *value = if value.abs() < MAX_VALUE { *value } else { 0.0 };
        }
        if let Some(sign) = &mut self.next_sign {
            for sample in &mut self.decimated {
                *sample *= *sign;
                *sign = -*sign;
            }
        }
        self.matched_filter.process(bytemuck::cast_slice(&self.decimated), output);
    }
}

/// Scaled so that a subcarrier of `a * symbol(t)` comes out as `a`.
fn matched_taps() -> Vec<f32> {
    let shape = |n: i32| symbol(f64::from(n) / SAMPLES_PER_BIT as f64);
    let window = |n: i32| kaiser(f64::from(n) / f64::from(MATCHED_HALF_LENGTH), MATCHED_WINDOW_DB);
    let tap = |n: i32| shape(n) * window(n);
    let span = -MATCHED_HALF_LENGTH..=MATCHED_HALF_LENGTH;
    // The other half of a real signal lies at the negative frequency.
    let gain = span.clone().map(|n| tap(n) * shape(n)).sum::<f64>() / 2.0;
    span.map(|n| (tap(n) / gain) as f32).collect()
}
