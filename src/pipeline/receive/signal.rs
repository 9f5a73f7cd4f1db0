//! Receives samples: one station out of IQ, or one from each channel of MPX.

use std::ops::RangeInclusive;

use anyhow::Result;

use super::fanout::Fanout;
use super::feed::Feed;
use super::levels::{self, LevelJob};
use super::outlet::{Capture, Tuner};
use super::remote::{Level, LevelSweep, Reply};
use super::survey::Survey;
use crate::fm::stereo_decoder::Origin;
use crate::io::format::Signal;
use crate::pipeline::inspect::explain;
use crate::rds::scan::{ScanResult, SpectrumMeter, reach};
use crate::rds::{Options, Receiver, Reception};

/// Raw input above this rate is more often IQ than MPX.
const MAX_USUAL_MPX_RATE_HZ: f64 = 400e3;
/// Where FM is broadcast, from the OIRT band up.
const FM_BAND_HZ: RangeInclusive<f64> = 64e6..=108e6;
/// Half the width of a channel. A radio's own edges and its DC spike are kept this far away.
const CLEARANCE_HZ: f64 = 125e3;
/// While nothing is heard, a spectrum is taken this often, to say where the stations are.
const HINT_INTERVAL_S: f64 = 0.01;
/// Fewer spectra show stations in noise.
const MIN_HINT_SPECTRA: usize = 8;
const MAX_HINTS: usize = 8;
/// The step to which their frequencies are rounded, and their offsets.
const HINT_RASTER_HZ: f64 = 50e3;
const HINT_OFFSET_STEP_HZ: f64 = 10e3;

pub(super) struct SignalReceiver {
    pub(super) feed: Feed,
    pub(super) receivers: Vec<Receiver>,
    offset_hz: f64,
    /// Where a radio puts a station that it is tuned for.
    radio_offset_hz: f64,
    /// One channel of the MPX, or the MPX of the IQ.
    mpx: Vec<f32>,
    /// Until a group has been heard.
    pub(super) hint: Option<SpectrumMeter>,
    level_jobs: Vec<(LevelJob, Reply<Vec<Level>>)>,
    survey: Survey,
    /// The last piece was empty: a live input has fallen silent.
    pub(super) is_stalled: bool,
}

impl SignalReceiver {
    pub(super) fn new(feed: Feed, offset_hz: f64, options: Options) -> Result<Self> {
        let info = feed.info();
        let receivers = match info.signal {
            Signal::Iq => vec![Receiver::iq(info.rate_hz, offset_hz, options)?],
            Signal::Mpx { channels } => vec![Receiver::mpx(info.rate_hz, options)?; channels],
        };
        let is_iq = info.signal == Signal::Iq;
        Ok(Self {
            hint: is_iq.then(|| SpectrumMeter::new(info.rate_hz, HINT_INTERVAL_S)),
            radio_offset_hz: info.station_offset_hz,
            feed,
            receivers,
            offset_hz,
            mpx: Vec::new(),
            level_jobs: Vec::new(),
            survey: Survey::default(),
            is_stalled: false,
        })
    }

    /// `None` for MPX.
    fn capture(&self) -> Option<Capture> {
        let info = self.feed.info();
        let center_hz = info.center_hz.unwrap_or(0.0);
        (info.signal == Signal::Iq).then_some(Capture { center_hz, rate_hz: info.rate_hz })
    }

    pub(super) fn tuner(&self) -> Tuner {
        let Some(capture) = self.capture() else { return Tuner::default() };
        let frequency_hz = capture.center_hz + self.offset_hz;
        let is_radio = self.feed.is_radio();
        let range_hz =
            if is_radio { FM_BAND_HZ } else { reach(capture.center_hz, capture.rate_hz) };
        Tuner {
            frequency_hz: Some(frequency_hz),
            range_hz: Some(range_hz.start().min(frequency_hz)..=range_hz.end().max(frequency_hz)),
            is_relative: self.feed.info().center_hz.is_none(),
            is_radio,
            is_sweeping: false,
        }
    }

    /// Receives the next piece into each channel's list. False at the end.
    pub(super) fn read(
        &mut self,
        fanout: &mut Fanout,
        heard: &mut [Vec<Reception>],
    ) -> Result<bool> {
        let capture = self.capture();
        let start_s = self.feed.time_s();
        self.receivers[0].set_effort(self.feed.effort());
        let Some(samples) = self.feed.read()? else { return Ok(false) };
        self.is_stalled = samples.is_empty();
        if let Some(hint) = &mut self.hint {
            hint.process(samples);
        }
        match &mut self.receivers[..] {
            [receiver] if fanout.outlets.is_empty() => receiver.process(samples, &mut heard[0]),
            [receiver] => {
                self.mpx.clear();
                receiver.process_with_mpx(samples, &mut heard[0], &mut self.mpx);
                fanout.mpx(&self.mpx, receiver.mpx_rate_hz(), origin(capture));
            }
            receivers => {
                for (index, receiver) in receivers.iter_mut().enumerate() {
                    self.mpx.clear();
                    self.mpx.extend(samples.chunks_exact(heard.len()).map(|frame| frame[index]));
                    receiver.process(&self.mpx, &mut heard[index]);
                }
            }
        }
        if let Some(capture) = capture {
            fanout.outlets.each(|outlet| outlet.iq(samples, capture));
            if fanout.outlets.wants().band {
                self.survey.process(samples, capture, start_s);
            }
            self.level_jobs.retain_mut(|(job, reply)| {
                let Some(levels) = job.process(samples) else { return true };
                let _ = reply.try_send(Ok(levels));
                false
            });
        }
        Ok(true)
    }

    pub(super) fn finish(&mut self, fanout: &mut Fanout, heard: &mut [Vec<Reception>]) {
        let origin = origin(self.capture());
        for (receiver, heard) in self.receivers.iter_mut().zip(heard) {
            self.mpx.clear();
            receiver.finish_with_mpx(heard, &mut self.mpx);
            if !fanout.outlets.is_empty() {
                fanout.mpx(&self.mpx, receiver.mpx_rate_hz(), origin);
            }
        }
    }

    /// A radio moves only if the station does not lie well within its IQ.
    pub(super) fn tune(&mut self, frequency_hz: f64) -> Result<(), String> {
        self.tuner().check(frequency_hz)?;
        let info = self.feed.info();
        let mut offset_hz = frequency_hz - info.center_hz.unwrap_or(0.0);
        let clear_hz = CLEARANCE_HZ..=info.usable_bandwidth_hz() / 2.0 - CLEARANCE_HZ;
        let is_clear = clear_hz.contains(&offset_hz.abs()) || offset_hz == self.radio_offset_hz;
        if self.feed.is_radio() && !is_clear {
            offset_hz = self.radio_offset_hz;
            self.feed.retune(frequency_hz - offset_hz).map_err(|error| format!("{error:#}"))?;
            self.survey = Survey::default();
            self.level_jobs.clear();
        }
        self.receivers[0].retune_to(offset_hz).map_err(|error| error.to_string())?;
        self.offset_hz = offset_hz;
        self.hint = None;
        Ok(())
    }

    pub(super) fn measure(&mut self, sweep: LevelSweep, reply: Reply<Vec<Level>>) -> Result<()> {
        let checked = self.capture().ok_or("only IQ can be swept".into()).and_then(|capture| {
            sweep.frequencies_hz().map(|frequencies_hz| (capture, frequencies_hz))
        });
        let (capture, frequencies_hz) = match checked {
            Ok(checked) => checked,
            Err(reason) => {
                let _ = reply.try_send(Err(reason));
                return Ok(());
            }
        };
        let flat_hz = self.feed.info().usable_bandwidth_hz() / 2.0;
        let is_within = frequencies_hz.iter().all(|hz| (hz - capture.center_hz).abs() <= flat_hz);
        if self.feed.is_radio() && !is_within {
            return levels::sweep_radio(
                &mut self.feed,
                &frequencies_hz,
                sweep.bandwidth_hz,
                &reply,
            );
        }
        let job = LevelJob::new(&self.feed, &frequencies_hz, sweep.bandwidth_hz);
        self.level_jobs.push((job, reply));
        Ok(())
    }

    /// The other stations that have been heard since the last call.
    pub(super) fn take_surveyed(&mut self) -> Vec<ScanResult> {
        self.survey.take_results(self.feed.time_s())
    }

    /// Why no group has come.
    pub(super) fn diagnosis(&self) -> String {
        let reasons: Vec<String> =
            self.receivers.iter().map(|receiver| explain(&receiver.diagnosis())).collect();
        let mut reason = reasons.join("; next channel: ");
        let info = self.feed.info();
        if info.signal != Signal::Iq && info.rate_hz > MAX_USUAL_MPX_RATE_HZ {
            reason += ". It was read as MPX; for IQ, give -i cu8 or the like";
        }
        reason
    }

    /// Where else the IQ has stations, and how to pick one.
    pub(super) fn hint(&self) -> Option<String> {
        let meter = self.hint.as_ref().filter(|meter| meter.count() >= MIN_HINT_SPECTRA)?;
        let mut offsets_hz = meter.stations_hz();
        offsets_hz.retain(|hz| (hz - self.offset_hz).abs() > HINT_RASTER_HZ / 2.0);
        offsets_hz.truncate(MAX_HINTS);
        let info = self.feed.info();
        let rounded = |hz: f64, step_hz: f64| (hz / step_hz).round() * step_hz + 0.0;
        let name = |offset_hz: &f64| match info.center_hz {
            Some(center_hz) => format!("{}", rounded(center_hz + offset_hz, HINT_RASTER_HZ) / 1e6),
            None => {
                let offset_hz = rounded(offset_hz - info.station_offset_hz, HINT_OFFSET_STEP_HZ);
                format!("{}k", offset_hz / 1e3)
            }
        };
        let names: Vec<String> = offsets_hz.iter().map(name).collect();
        let strongest = names.first()?;
        let list = names.join(", ");
        let places = match info.center_hz {
            Some(_) => format!("at {list} MHz. Pick one, as in --freq {strongest}"),
            None => format!("at {list} from its middle. Pick one, as in --offset {strongest}"),
        };
        Some(format!("the IQ has stations {places}, or list them with biphase scan"))
    }
}

fn origin(capture: Option<Capture>) -> Origin {
    if capture.is_some() { Origin::Discriminator } else { Origin::Recording }
}
