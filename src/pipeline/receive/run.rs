//! The loop of `decode`: from a stream of groups to the printed report and the outlets.

use std::io::{self, BufWriter, Write};

use anyhow::{Result, ensure};

use super::fanout::{Fanout, Snapshot};
use super::outlet::Outlets;
use super::remote::Request;
use super::stations::StationList;
use super::stream::{GroupStream, Item};
use super::timestamp::TimestampFormat;
use crate::io::interrupt;
use crate::io::logos::LogoFolder;
use crate::io::note::note;
use crate::pipeline::Outcome;
use crate::rds::station::{CalendarTime, Decoded, StationDecoder};
use crate::rds::{Options, RawGroup, Reception};
use crate::report::rds::{Details, Format, Heard, Reporter};

const NO_PI: &str = "groups came, but none with a PI to say whose they are; -o hex shows them";
/// A live input that has given nothing for this long says why.
const EXPLAIN_AFTER_S: f64 = 5.0;

pub(crate) struct DecodeSettings {
    pub(crate) options: Options,
    pub(crate) format: Format,
    pub(crate) details: Details,
    pub(crate) timestamp: Option<TimestampFormat>,
    pub(crate) destination: Destination,
    pub(crate) deemphasis_us: f64,
}

/// Where the report goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    Stdout,
    /// Standard output carries samples or sound.
    Stderr,
    /// The monitor has the terminal.
    Nowhere,
}

struct Run<'a> {
    settings: &'a DecodeSettings,
    stream: GroupStream,
    decoders: Vec<StationDecoder>,
    reporter: Reporter<BufWriter<Box<dyn Write>>>,
    fanout: Fanout,
    stations: StationList,
    logos: Option<LogoFolder>,
    has_group: bool,
    has_station: bool,
    has_explained: bool,
}

/// Runs until the input ends or the user stops it. If no RDS comes, it says why.
pub(crate) fn decode(
    mut stream: GroupStream,
    settings: &DecodeSettings,
    outlets: Outlets,
    logos: Option<LogoFolder>,
) -> Result<Outcome> {
    ensure!(
        outlets.is_empty() || stream.channels() == 1,
        "ports follow one station, and this input has several channels"
    );
    let real_time = outlets.wants().real_time;
    stream.start(real_time);
    if let Some(signal) = stream.signal_mut() {
        signal.feed.is_quiet = settings.destination == Destination::Nowhere;
    }
    let flushes = stream.is_live() || real_time || settings.format == Format::Text;
    let mut run = Run::new(stream, settings, outlets, logos);
    let result = run.read_all(flushes);
    // The sound and the log are saved even after an error.
    run.fanout.end_sound();
    let has_sound = run.fanout.has_made_sound;
    let mut messages = Vec::from_iter(run.stream.warning());
    let failure = run.failure();
    if let Some(reason) = &failure {
        messages.push(format!("no RDS: {reason}"));
        messages.extend(run.hint());
    }
    let finished = run.fanout.finish();
    result.and(finished)?;
    for message in messages {
        note!("biphase: {message}");
    }
    Ok(if failure.is_none() || has_sound { Outcome::Done } else { Outcome::Invalid })
}

impl<'a> Run<'a> {
    fn new(
        stream: GroupStream,
        settings: &'a DecodeSettings,
        outlets: Outlets,
        logos: Option<LogoFolder>,
    ) -> Self {
        let out: Box<dyn Write> = match settings.destination {
            Destination::Stdout => Box::new(io::stdout()),
            Destination::Stderr => Box::new(io::stderr()),
            Destination::Nowhere => Box::new(io::sink()),
        };
        let channels = stream.channels();
        let details = settings.details.clone();
        Self {
            settings,
            stream,
            decoders: vec![StationDecoder::new().with_partial(details.show_partial); channels],
            reporter: Reporter::new(BufWriter::new(out), settings.format, details, channels),
            fanout: Fanout::new(outlets, settings.deemphasis_us),
            stations: StationList::default(),
            logos,
            has_group: false,
            has_station: false,
            has_explained: false,
        }
    }

    fn read_all(&mut self, flushes: bool) -> Result<()> {
        self.fanout.tuned(&self.stream.tuner());
        let mut items = Vec::new();
        while !interrupt::requested() && self.stream.read(&mut self.fanout, &mut items)? {
            self.take_items(&mut items)?;
            if !self.fanout.outlets.is_empty() {
                self.serve_outlets()?;
            }
            if flushes {
                self.reporter.out.flush()?;
                self.explain_if_quiet();
            }
        }
        self.stream.finish(&mut self.fanout, &mut items);
        self.take_items(&mut items)?;
        self.tick()?;
        self.leave_stations()?;
        Ok(self.reporter.out.flush()?)
    }

    fn take_items(&mut self, items: &mut Vec<Item>) -> Result<()> {
        for item in items.drain(..) {
            match item {
                Item::Group { channel, reception, recorded } => {
                    self.take_group(channel, &reception, recorded)?;
                }
                Item::Retune => {
                    self.leave_stations()?;
                    self.fanout.tuned(&self.stream.tuner());
                }
            }
        }
        Ok(())
    }

    fn take_group(
        &mut self,
        channel: usize,
        reception: &Reception,
        recorded: Option<CalendarTime>,
    ) -> Result<()> {
        if !self.has_group && reception.group != RawGroup::default() {
            self.has_group = true;
            if let Some(signal) = self.stream.signal_mut() {
                signal.hint = None;
            }
        }
        let has_outlets = !self.fanout.outlets.is_empty();
        let decoder = &mut self.decoders[channel];
        let mut decoded = Decoded::default();
        if self.settings.format != Format::Hex || has_outlets || self.logos.is_some() {
            decoded = decoder.read_at(reception, recorded);
        }
        self.has_station |= !decoded.events.is_empty();
        if let Some(file) = decoded.rds2.as_ref().and_then(|rds2| rds2.file.as_ref())
            && let Some(station) = decoder.station()
        {
            let pi = station.pi();
            if let Some(logos) = &mut self.logos {
                logos.save(pi, file)?;
            }
            if let Some(image) = file.logo_type() {
                self.fanout.outlets.each(|outlet| outlet.logo(pi, image.media_type(), &file.bytes));
            }
        }
        if has_outlets && reception.stream == 0 {
            let now_s = self.stream.time_s();
            self.stations.note(&decoded, reception.time_s.unwrap_or(now_s), recorded);
            self.fanout.group(reception, &decoded, decoder.station(), now_s);
        }
        let stamp = self.settings.timestamp.as_ref().map(TimestampFormat::now).transpose()?;
        let heard = Heard { channel, reception, stamp: stamp.as_deref(), recorded };
        Ok(self.reporter.group(&heard, &decoded)?)
    }

    fn serve_outlets(&mut self) -> Result<()> {
        let now_s = self.stream.time_s();
        if self.stations.is_due(now_s) {
            self.stations.publish(&mut self.stream, &self.decoders[0], &mut self.fanout);
        }
        let is_stalled = self.stream.signal().is_some_and(|signal| signal.is_stalled);
        if self.fanout.is_tick_due(now_s) || is_stalled {
            self.tick()?;
        }
        // One at a time, so that no flood of requests holds up the input.
        match self.fanout.next_request() {
            Some(Request::Tune { frequency_hz, reply }) => {
                let _ = reply.try_send(self.tune(frequency_hz)?);
            }
            Some(Request::Levels { sweep, reply }) => match self.stream.signal_mut() {
                Some(signal) => signal.measure(sweep, reply)?,
                None => drop(reply.try_send(Err("only IQ can be swept".into()))),
            },
            _ => {}
        }
        Ok(())
    }

    /// The inner error is for whoever asked.
    fn tune(&mut self, frequency_hz: f64) -> Result<Result<(), String>> {
        if let Err(reason) = self.stream.tuner().check(frequency_hz) {
            return Ok(Err(reason));
        }
        // What was heard belongs to the old frequency.
        self.stations.publish(&mut self.stream, &self.decoders[0], &mut self.fanout);
        if let Some(Err(reason)) = self.stream.signal_mut().map(|signal| signal.tune(frequency_hz))
        {
            return Ok(Err(reason));
        }
        self.leave_stations()?;
        self.fanout.tuned(&self.stream.tuner());
        Ok(Ok(()))
    }

    fn tick(&mut self) -> Result<()> {
        let signal = self.stream.signal();
        let station = self.decoders[0].station();
        let snapshot = Snapshot {
            receiver: signal.map(|signal| &signal.receivers[0]),
            station,
            diagnosis: station.is_none().then(|| self.stream.diagnosis()),
            effort: signal.map(|signal| signal.feed.effort()).unwrap_or_default(),
            is_stalled: signal.is_some_and(|signal| signal.is_stalled),
        };
        self.fanout.tick(self.stream.time_s(), snapshot)
    }

    /// Sums up the stations heard so far, and forgets them.
    fn leave_stations(&mut self) -> Result<()> {
        if !self.fanout.outlets.is_empty() {
            self.stations.publish(&mut self.stream, &self.decoders[0], &mut self.fanout);
            self.stations.retune();
        }
        for (channel, decoder) in self.decoders.iter_mut().enumerate() {
            self.reporter.summaries(channel, &decoder.take_stations())?;
        }
        Ok(())
    }

    /// Says once, and early, why a live signal gives nothing.
    fn explain_if_quiet(&mut self) {
        if !self.has_group
            && !self.has_explained
            && self.stream.is_live()
            && self.stream.has_samples()
            && self.stream.time_s() > EXPLAIN_AFTER_S
            && self.settings.destination != Destination::Nowhere
        {
            self.has_explained = true;
            note!("biphase: no RDS yet: {}", self.stream.diagnosis());
            if let Some(hint) = self.hint() {
                note!("biphase: {hint}");
            }
        }
    }

    fn hint(&self) -> Option<String> {
        self.stream.signal()?.hint()
    }

    fn failure(&self) -> Option<String> {
        if !self.has_group {
            Some(self.stream.diagnosis())
        } else if !self.has_station && self.settings.format != Format::Hex {
            Some(NO_PI.into())
        } else {
            None
        }
    }
}
