//! Measurements of a signal, as a modulation monitor makes them.

mod detector;
mod pictures;
mod pilot;
mod subcarrier;

use biphase_dsp::taps::{LowPass, sinc};
pub(crate) use detector::{DETECTOR_PIECE_S, MpxPresence, detect_mpx};
use pictures::Collector;
pub(crate) use pictures::{Pictures, TRACE_POINTS};
use pilot::Pilot;
use subcarrier::Subcarrier;
pub(crate) use subcarrier::SubcarrierReading;

use super::group::{Group, GroupType};
use super::rx::Demodulator;
use super::waveform::{PILOT_HZ, SUBCARRIER_HZ};
use super::{BlockState, Error, Options, Receiver, Reception};
use crate::fm::front_end::FrontEnd;

/// Wider than the receiver's channel, which would shave the sidebands that are being measured.
const CHANNEL: LowPass = LowPass { pass_hz: 125e3, stop_hz: 165e3, attenuation_db: 50.0 };
const CHANNEL_RATE_HZ: f64 = 330e3;
/// The channel filter's start and the discriminator's first sample are no part of the peak.
const SETTLING_SAMPLES: u64 = 256;

/// Amplitudes are shares of full scale, which for IQ is 75 kHz of deviation.
#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub(crate) seconds: f64,
    /// The amplitude, and the error of the frequency in hertz.
    pub(crate) pilot: Option<(f64, f64)>,
    pub(crate) subcarrier: Option<SubcarrierReading>,
    pub(crate) peak: f64,
    /// The mean, which for IQ is the error of the tuning.
    pub(crate) mean: f64,
    pub(crate) pi: Option<u16>,
    pub(crate) group_counts: [u64; GroupType::COUNT],
    /// Those that were clean, and all in the groups that were heard.
    pub(crate) blocks: (u64, u64),
    pub(crate) pictures: Pictures,
    /// Why there were no groups, if there were none.
    pub(crate) silence: Option<String>,
}

pub(crate) struct Meter {
    tuner: Option<FrontEnd>,
    rate_hz: f64,
    pilot: Pilot,
    demodulator: Demodulator,
    subcarrier: Subcarrier,
    receiver: Receiver,
    collector: Collector,
    samples: u64,
    sum: f64,
    extremes: [f32; 2],
    pi: Option<u16>,
    group_counts: [u64; GroupType::COUNT],
    blocks: (u64, u64),
}

impl Meter {
    /// With `iq_offset_hz` the input is IQ, else MPX.
    pub(crate) fn new(rate_hz: f64, iq_offset_hz: Option<f64>) -> Result<Self, Error> {
        let tuner = iq_offset_hz
            .map(|offset_hz| FrontEnd::with_channel(CHANNEL, CHANNEL_RATE_HZ, rate_hz, offset_hz));
        let tuner = tuner.transpose()?;
        let rate_hz = tuner.as_ref().map_or(rate_hz, FrontEnd::mpx_rate_hz);
        Ok(Self {
            demodulator: Demodulator::new(rate_hz)?,
            receiver: Receiver::mpx(rate_hz, Options::default())?,
            tuner,
            rate_hz,
            pilot: Pilot::new(rate_hz),
            subcarrier: Subcarrier::default(),
            collector: Collector::new(rate_hz),
            samples: 0,
            sum: 0.0,
            extremes: [f32::MAX, f32::MIN],
            pi: None,
            group_counts: [0; _],
            blocks: (0, 0),
        })
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.samples as f64 / self.rate_hz
    }

    pub(crate) fn process(&mut self, samples: &[f32]) {
        let (mut demodulated, mut heard) = (Vec::new(), Vec::new());
        self.tuner.iter_mut().for_each(|tuner| tuner.process(samples, &mut demodulated));
        let mpx = if self.tuner.is_some() { &demodulated } else { samples };
        for value in mpx.iter().skip(SETTLING_SAMPLES.saturating_sub(self.samples) as usize) {
            self.extremes = [self.extremes[0].min(*value), self.extremes[1].max(*value)];
            self.sum += f64::from(*value);
        }
        self.samples += mpx.len() as u64;
        self.pilot.process(mpx);
        self.collector.add_mpx(mpx);
        self.demodulator.process(mpx, |hop| {
            self.subcarrier.add(hop, &self.pilot);
            self.collector.add_hop(hop);
        });
        self.receiver.process(mpx, &mut heard);
        self.count(&heard);
    }

    pub(crate) fn finish(mut self) -> Measurement {
        let mut heard = Vec::new();
        self.receiver.finish(&mut heard);
        self.count(&heard);
        // A discriminator takes the mean frequency between two samples, which droops like a hold.
        let droop = |hz: f64| if self.tuner.is_some() { sinc(hz / self.rate_hz) } else { 1.0 };
        let pilot =
            self.pilot.tone().map(|(amplitude, error_hz)| (amplitude / droop(PILOT_HZ), error_hz));
        let subcarrier = self.subcarrier.reading().map(|it| SubcarrierReading {
            amplitude: it.amplitude / droop(SUBCARRIER_HZ),
            phase_degrees: it.phase_degrees.filter(|_| pilot.is_some()),
            ..it
        });
        let mean = self.sum / self.samples.max(1) as f64;
        let [lowest, highest] = self.extremes.map(f64::from);
        Measurement {
            seconds: self.seconds(),
            pilot,
            subcarrier,
            peak: (highest - mean).max(mean - lowest).max(0.0),
            mean,
            pi: self.pi,
            group_counts: self.group_counts,
            blocks: self.blocks,
            silence: (self.blocks.1 == 0).then(|| self.receiver.diagnosis().to_string()),
            pictures: self.collector.finish(),
        }
    }

    fn count(&mut self, heard: &[Reception]) {
        for reception in heard {
            self.pi = reception.group.0[0].or(self.pi);
            self.blocks.0 +=
                reception.states.iter().filter(|state| **state == BlockState::Clean).count() as u64;
            self.blocks.1 += 4;
            if let Some(group) = Group::parse(&reception.group, |_| None) {
                self.group_counts[group.kind.index()] += 1;
            }
        }
    }
}
