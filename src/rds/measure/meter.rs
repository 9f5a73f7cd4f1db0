//! Runs a signal through every measurement at once.
//!
//! Levels, frequencies and noise are measured on the signal as it was received. Groups come from
//! a receiver beside that, whose front end removes what interference it can.

use biphase_dsp::taps::sinc;

use super::interference::InterferenceLog;
use super::measurement::{GroupCounts, Measurement, StreamReading};
use super::pictures::{Collector, Pictures};
use super::pilot::PilotMeter;
use super::subcarrier::{SubcarrierMeter, SubcarrierReading};
use crate::error::Error;
use crate::fm::front_end::{FrontEnd, FrontEndMode, Width};
use crate::rds::rx::{Demodulator, Options, Receiver, Reception};
use crate::rds::waveform::{FULL_DEVIATION_HZ, PILOT_HZ, STREAM_CARRIERS_HZ, SUBCARRIER_HZ};

/// The channel filter's start and the discriminator's first sample are no part of the peak.
const SETTLING_SAMPLES: u64 = 256;
/// How often the front end is asked what it has found.
const FINDINGS_INTERVAL_S: f64 = 0.5;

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
    mode: FrontEndMode,
    /// For IQ: plain, and wider than a receiver's, which would shave the sidebands being measured.
    front_end: Option<FrontEnd>,
    mpx_rate_hz: f64,
    swing: Swing,
    pilot: PilotMeter,
    demodulator: Demodulator,
    subcarrier: SubcarrierMeter,
    streams: Vec<StreamMeter>,
    collector: Collector,
    receiver: Receiver,
    /// It has a front end of its own, and does not take the measured MPX.
    receiver_takes_iq: bool,
    groups: GroupCounts,
    interference: InterferenceLog,
    next_findings_s: f64,
}

/// For a stream of RDS2, from when the receiver has found it.
struct StreamMeter {
    stream: u8,
    demodulator: Demodulator,
    subcarrier: SubcarrierMeter,
}

impl Meter {
    pub(crate) fn new(rate_hz: f64, scale: Scale, mode: FrontEndMode) -> Result<Self, Error> {
        let front_end = match scale {
            Scale::Iq { offset_hz } => {
                Some(FrontEnd::tuned(rate_hz, offset_hz, FrontEndMode::Plain, Width::Full)?)
            }
            Scale::Mpx { .. } => None,
        };
        let mpx_rate_hz = front_end.as_ref().map_or(rate_hz, FrontEnd::mpx_rate_hz);
        // This checks the rate, so it comes first.
        let demodulator = Demodulator::new(mpx_rate_hz, SUBCARRIER_HZ)?;
        let options = Options { front_end: mode, detect_streams: true, ..Options::default() };
        let receiver_takes_iq = front_end.is_some() && mode != FrontEndMode::Plain;
        let mut receiver = match scale {
            Scale::Iq { offset_hz } if receiver_takes_iq => {
                Receiver::iq(rate_hz, offset_hz, options)?
            }
            _ => Receiver::mpx(mpx_rate_hz, options)?,
        };
        receiver.keep_spectra();
        Ok(Self {
            scale,
            mode,
            front_end,
            mpx_rate_hz,
            swing: Swing::new(),
            pilot: PilotMeter::new(mpx_rate_hz),
            demodulator,
            subcarrier: SubcarrierMeter::default(),
            collector: Collector::new(mpx_rate_hz),
            streams: Vec::new(),
            receiver,
            receiver_takes_iq,
            groups: GroupCounts::default(),
            interference: InterferenceLog::default(),
            next_findings_s: FINDINGS_INTERVAL_S,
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
            self.subcarrier.add(hop, Some(&self.pilot));
            self.collector.add_hop(hop);
        });
        for meter in &mut self.streams {
            meter.demodulator.process(mpx, |hop| meter.subcarrier.add(hop, None));
        }

        let mut heard = Vec::new();
        self.receiver.process(if self.receiver_takes_iq { samples } else { mpx }, &mut heard);
        self.count(&heard);
        if self.seconds() >= self.next_findings_s {
            self.next_findings_s += FINDINGS_INTERVAL_S;
            self.interference.add(self.receiver.findings());
        }
    }

    pub(crate) fn finish(mut self) -> Measurement {
        let mut heard = Vec::new();
        self.receiver.finish(&mut heard);
        self.count(&heard);
        self.interference.add(self.receiver.findings());
        let mut pilot = self.pilot.reading();
        if let Some(pilot) = &mut pilot {
            pilot.amplitude /= self.droop(PILOT_HZ);
        }
        let mut subcarrier = self.reading(&self.subcarrier, SUBCARRIER_HZ);
        if let Some(subcarrier) = &mut subcarrier {
            subcarrier.phase_degrees = subcarrier.phase_degrees.filter(|_| pilot.is_some());
        }
        let mut streams = Vec::new();
        for meter in &self.streams {
            let carrier_hz = STREAM_CARRIERS_HZ[usize::from(meter.stream)];
            let subcarrier = self.reading(&meter.subcarrier, carrier_hz);
            streams.push(StreamReading { stream: meter.stream, carrier_hz, subcarrier });
        }
        streams.sort_by_key(|reading| reading.stream);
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
            streams,
            findings: (self.mode != FrontEndMode::Plain).then(|| self.interference.finish()),
            groups: self.groups,
            pictures: Pictures { channel: self.receiver.spectra(), ..self.collector.finish() },
        }
    }

    fn count(&mut self, heard: &[Reception]) {
        for reception in heard {
            self.groups.add(reception);
            for stream in 1..4 {
                if reception.other_streams & (1 << stream) != 0 {
                    self.measure_stream(stream);
                }
            }
        }
    }

    fn measure_stream(&mut self, stream: u8) {
        let carrier_hz = STREAM_CARRIERS_HZ[usize::from(stream)];
        if !self.streams.iter().any(|meter| meter.stream == stream)
            && let Ok(demodulator) = Demodulator::new(self.mpx_rate_hz, carrier_hz)
        {
            let subcarrier = SubcarrierMeter::default();
            self.streams.push(StreamMeter { stream, demodulator, subcarrier });
        }
    }

    fn reading(&self, meter: &SubcarrierMeter, carrier_hz: f64) -> Option<SubcarrierReading> {
        let reading = meter.reading()?;
        Some(SubcarrierReading { amplitude: reading.amplitude / self.droop(carrier_hz), ..reading })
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
