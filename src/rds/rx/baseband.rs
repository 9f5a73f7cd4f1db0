//! From the multiplex to the output of the matched filter.

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::fir::Fir;
use biphase_dsp::taps::{LowPass, kaiser};

use crate::rds::Error;
use crate::rds::waveform::{BIT_RATE_HZ, MPX_RATES_HZ, SUBCARRIER_HZ, symbol};

/// The subcarrier is a multiple of the rate that this gives, so decimation alone takes it to 0 Hz.
pub(crate) const SAMPLES_PER_BIT: usize = 8;
pub(crate) const RATE_HZ: f64 = BIT_RATE_HZ * SAMPLES_PER_BIT as f64;

/// It need stop only what would alias onto the signal; the matched filter takes the rest.
const BAND: LowPass = LowPass { pass_hz: 2100.0, stop_hz: RATE_HZ - 2100.0, attenuation_db: 62.0 };
const MATCHED_HALF_LENGTH: i32 = 3 * SAMPLES_PER_BIT as i32;
/// A light taper keeps the top of the stereo audio, 4 kHz away, out of the cut-off filter.
const TAPER_DB: f64 = 30.0;

#[derive(Clone, Debug)]
pub(crate) struct Baseband {
    band: Decimator,
    matched: Fir,
    unmatched: Vec<Complex32>,
}

impl Baseband {
    pub(crate) fn new(rate_hz: f64) -> Result<Self, Error> {
        Error::check_mpx(rate_hz, MPX_RATES_HZ)?;
        let shape = |n: i32| symbol(f64::from(n) / SAMPLES_PER_BIT as f64);
        let tap = |n| shape(n) * kaiser(f64::from(n) / f64::from(MATCHED_HALF_LENGTH), TAPER_DB);
        let span = -MATCHED_HALF_LENGTH..=MATCHED_HALF_LENGTH;
        // A subcarrier of `a * symbol(t)` comes out as `a`; half of it lies at -57 kHz.
        let gain = span.clone().map(|n| tap(n) * shape(n)).sum::<f64>() / 2.0;
        Ok(Self {
            band: Decimator::new(Samples::Real, SUBCARRIER_HZ, BAND, rate_hz, RATE_HZ),
            matched: Fir::new(span.map(|n| (tap(n) / gain) as f32).collect(), 2),
            unmatched: Vec::new(),
        })
    }

    /// Appends I and Q in turn.
    pub(crate) fn process(&mut self, mpx: &[f32], output: &mut Vec<f32>) {
        self.unmatched.clear();
        self.band.process(mpx, &mut self.unmatched);
        self.matched.process(bytemuck::cast_slice(&self.unmatched), output);
    }

    pub(crate) fn finish(&mut self, output: &mut Vec<f32>) {
        self.unmatched.clear();
        self.band.finish(&mut self.unmatched);
        self.unmatched.extend([Complex32::ZERO; MATCHED_HALF_LENGTH as usize]);
        self.matched.process(bytemuck::cast_slice(&self.unmatched), output);
    }
}
