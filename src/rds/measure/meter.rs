//! Runs a signal through every measurement at once.

use biphase_dsp::taps::sinc;

use super::measurement::{GroupCounts, Measurement};
use super::pictures::Collector;
use super::pilot::PilotMeter;
use super::subcarrier::SubcarrierMeter;
use crate::error::Error;
use crate::fm::front_end::{FrontEnd, FrontEndMode, Width};
use crate::rds::rx::{Demodulator, Options, Receiver};
use crate::rds::waveform::{FULL_DEVIATION_HZ, PILOT_HZ, SUBCARRIER_HZ};

/// The channel filter's start and the discriminator's first sample are no part of the peak.
const SETTLING_SAMPLES: u64 = 256;

/// What the samples are, which says how they map to deviation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scale {
    /// It shows its own deviation. The station lies `offset_hz` above the middle.
    Iq { offset_hz: f64 },
    /// It has no scale, unless the deviation at full scale is given.
    Mpx { full_scale_hz: Option<f64> },
}

pub(crate) struct Meter {
    scale: Scale,
    /// For IQ: plain, and wider than a receiver's, which would shave the sidebands being measured.
    front_end: Option<FrontEnd>,
    mpx_rate_hz: f64,
    swing: Swing,
    pilot: PilotMeter,
    demodulator: Demodulator,
    subcarrier: SubcarrierMeter,
    collector: Collector,
    receiver: Receiver,
    groups: GroupCounts,
}

impl Meter {
    pub(crate) fn new(rate_hz: f64, scale: Scale) -> Result<Self, Error> {
        let front_end = match scale {
            Scale::Iq { offset_hz } => {
                Some(FrontEnd::tuned(rate_hz, offset_hz, FrontEndMode::Plain, Width::Full)?)
            }
            Scale::Mpx { .. } => None,
        };
        let mpx_rate_hz = front_end.as_ref().map_or(rate_hz, FrontEnd::mpx_rate_hz);
        // These two check the rate, so they come first.
        let demodulator = Demodulator::new(mpx_rate_hz, SUBCARRIER_HZ)?;
        let receiver = Receiver::mpx(mpx_rate_hz, Options::default())?;
        Ok(Self {
            scale,
            front_end,
            mpx_rate_hz,
            swing: Swing::new(),
            pilot: PilotMeter::new(mpx_rate_hz),
            demodulator,
            subcarrier: SubcarrierMeter::default(),
            collector: Collector::new(mpx_rate_hz),
            receiver,
            groups: GroupCounts::default(),
        })
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.swing.count as f64 / self.mpx_rate_hz
    }

    pub(crate) fn process(&mut self, samples: &[f32]) {
        let mut demodulated = Vec::new();
        let mpx = match &mut self.front_end {
            Some(front_end) => {
                front_end.process(samples, &mut demodulated);
                &demodulated
            }
            None => samples,
        };
        self.swing.process(mpx);
        self.pilot.process(mpx);
        self.collector.add_mpx(mpx);
        self.demodulator.process(mpx, |hop| {
            self.subcarrier.add(hop, &self.pilot);
            self.collector.add_hop(hop);
        });
        let mut heard = Vec::new();
        self.receiver.process(mpx, &mut heard);
        for reception in &heard {
            self.groups.add(reception);
        }
    }

    pub(crate) fn finish(mut self) -> Measurement {
        let mut heard = Vec::new();
        self.receiver.finish(&mut heard);
        for reception in &heard {
            self.groups.add(reception);
        }
        let mut pilot = self.pilot.reading();
        if let Some(pilot) = &mut pilot {
            pilot.amplitude /= self.droop(PILOT_HZ);
        }
        let mut subcarrier = self.subcarrier.reading();
        if let Some(subcarrier) = &mut subcarrier {
            subcarrier.amplitude /= self.droop(SUBCARRIER_HZ);
            subcarrier.phase_degrees = subcarrier.phase_degrees.filter(|_| pilot.is_some());
        }
        let (full_scale_hz, tuning_error_hz) = match self.scale {
            Scale::Iq { .. } => {
                (Some(FULL_DEVIATION_HZ), Some(self.swing.mean() * FULL_DEVIATION_HZ))
            }
            Scale::Mpx { full_scale_hz } => (full_scale_hz, None),
        };
        Measurement {
            seconds: self.seconds(),
            full_scale_hz,
            tuning_error_hz,
            peak: self.swing.peak(),
            pilot,
            subcarrier,
            diagnosis: self.groups.is_empty().then(|| self.receiver.diagnosis()),
            groups: self.groups,
            pictures: self.collector.finish(),
        }
    }

    /// A discriminator takes the mean frequency between two samples, which droops like a hold.
    fn droop(&self, frequency_hz: f64) -> f64 {
        if self.front_end.is_some() { sinc(frequency_hz / self.mpx_rate_hz) } else { 1.0 }
    }
}

/// The mean and the extremes of the multiplex.
struct Swing {
    count: u64,
    sum: f64,
    lowest: f32,
    highest: f32,
}

impl Swing {
    fn new() -> Self {
        Self { count: 0, sum: 0.0, lowest: f32::MAX, highest: f32::MIN }
    }

    fn process(&mut self, mpx: &[f32]) {
        for value in mpx.iter().skip(SETTLING_SAMPLES.saturating_sub(self.count) as usize) {
            self.lowest = self.lowest.min(*value);
            self.highest = self.highest.max(*value);
            self.sum += f64::from(*value);
        }
        self.count += mpx.len() as u64;
    }

    fn mean(&self) -> f64 {
        self.sum / self.count.max(1) as f64
    }

    /// From the mean, so that an error of tuning does not count.
    fn peak(&self) -> f64 {
        let above = f64::from(self.highest) - self.mean();
        let below = self.mean() - f64::from(self.lowest);
        above.max(below).max(0.0)
    }
}
