//! From the multiplex to FM as IQ.
//!
//! Between two samples the phase moves by the integral of the multiplex. A plain sum of samples
//! overstates that by 1 / sinc(f / rate): at 250 kS/s, by 9% for the RDS. So at low rates a filter
//! first takes the mean of the band-limited signal over each sample's time.

use biphase_dsp::fir::Fir;
use biphase_dsp::fm;
use biphase_dsp::taps::{kaiser, sinc};

use crate::fm::FULL_DEVIATION_HZ;

/// Leaves room for the filters of a radio.
const AMPLITUDE: f32 = 0.9;
/// From here up, the plain sum errs by less than 0.15% at 57 kHz.
const EXACT_ENOUGH_RATE_HZ: f64 = 2e6;
/// The filter's reach to each side, in samples, and its window. It is true to 0.1% up to 0.41 of
/// the rate.
const REACH: i32 = 14;
const WINDOW_DB: f64 = 65.0;
/// Points of the integral over one sample.
const POINTS: i32 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Modulator {
    mean_filter: Option<Fir>,
    means: Vec<f32>,
    modulator: fm::Modulator,
}

impl Modulator {
    /// The station lies `offset_hz` above the middle.
    pub(crate) fn new(offset_hz: f64, rate_hz: f64) -> Self {
        Self {
            mean_filter: (rate_hz < EXACT_ENOUGH_RATE_HZ).then(mean_filter),
            means: Vec::new(),
            modulator: fm::Modulator::new(offset_hz, FULL_DEVIATION_HZ, rate_hz),
        }
    }

    /// Appends I and Q for each sample.
    pub(crate) fn process(&mut self, mpx: &[f32], iq: &mut Vec<f32>) {
        let Some(filter) = &mut self.mean_filter else {
            return self.modulator.process(mpx, AMPLITUDE, iq);
        };
        self.means.clear();
        filter.process(mpx, &mut self.means);
        self.modulator.process(&self.means, AMPLITUDE, iq);
    }
}

fn mean_filter() -> Fir {
    let pulse = |at: f64| sinc(at) * kaiser(at / (f64::from(REACH) + 0.5), WINDOW_DB);
    let mean = |tap: i32| {
        let at = |point: i32| f64::from(tap) - 0.5 + (f64::from(point) + 0.5) / f64::from(POINTS);
        (0..POINTS).map(|point| pulse(at(point))).sum::<f64>() / f64::from(POINTS)
    };
    let mut filter = Fir::new((-REACH..=REACH).map(|tap| mean(tap) as f32).collect(), 1);
    // From here on it gives one output for each input.
    filter.process(&[0.0; REACH as usize], &mut Vec::new());
    filter
}
