//! Any RDS input, as a stream of receptions.

use std::io::BufRead;

use anyhow::{Context, Result};

use super::fanout::Fanout;
use super::feed::Feed;
use super::outlet::Tuner;
use super::pacer::Pacer;
use super::signal::SignalReceiver;
use crate::fm::front_end::FrontEndMode;
use crate::io::format::{Signal, TextFormat};
use crate::io::group_log::GroupLog;
use crate::io::source::Source;
use crate::io::text;
use crate::rds::block::GROUP_BITS;
use crate::rds::log::Entry;
use crate::rds::rx::BitReceiver;
use crate::rds::station::CalendarTime;
use crate::rds::waveform::{BIT_RATE_HZ, GROUP_S};
use crate::rds::{Options, Reception};

enum Decoder {
    Samples(Box<SignalReceiver>),
    Bits {
        reader: Box<dyn BufRead + Send>,
        receiver: Box<BitReceiver>,
        count: u64,
    },
    /// `dropped_streams` has a bit for each stream of RDS2 that has come and is not wanted.
    Log {
        log: GroupLog,
        count: u64,
        wants_streams: bool,
        dropped_streams: u8,
    },
}

pub(super) enum Item {
    /// `recorded` is when it was on the air, if a recording or a log tells.
    Group { channel: usize, reception: Reception, recorded: Option<CalendarTime> },
    /// A log says that what follows is from another frequency.
    Retune,
}

pub(crate) struct GroupStream {
    decoder: Decoder,
    is_live: bool,
    /// Of bits and logs. Samples are paced by their feed.
    pacer: Option<Pacer>,
    heard: Vec<Vec<Reception>>,
}

impl GroupStream {
    /// Of MPX, or of the station `offset_hz` above the middle of IQ.
    pub(crate) fn samples(
        source: Box<dyn Source>,
        is_radio: bool,
        offset_hz: f64,
        options: Options,
    ) -> Result<Self> {
        let is_live = source.info().live;
        let can_shed =
            source.info().signal == Signal::Iq && options.front_end != FrontEndMode::Plain;
        let feed = Feed::new(source, is_radio, can_shed);
        let signal = SignalReceiver::new(feed, offset_hz, options)?;
        let heard = vec![Vec::new(); signal.receivers.len()];
        Ok(Self { decoder: Decoder::Samples(Box::new(signal)), is_live, pacer: None, heard })
    }

    /// Of bits, or of a log of groups.
    pub(crate) fn text(
        format: TextFormat,
        reader: Box<dyn BufRead + Send>,
        is_live: bool,
        options: Options,
    ) -> Self {
        let decoder = match format {
            TextFormat::Bits => Decoder::Bits {
                reader: Box::new(text::decoded(reader)),
                receiver: Box::new(BitReceiver::new(options)),
                count: 0,
            },
            _ => Decoder::Log {
                log: GroupLog::new(reader, format == TextFormat::Tef),
                count: 0,
                wants_streams: options.streams,
                dropped_streams: 0,
            },
        };
        Self { decoder, is_live, pacer: None, heard: vec![Vec::new()] }
    }

    pub(crate) fn channels(&self) -> usize {
        self.heard.len()
    }

    pub(crate) fn is_live(&self) -> bool {
        self.is_live
    }

    pub(crate) fn has_samples(&self) -> bool {
        self.signal().is_some()
    }

    /// See [`Feed::start`].
    pub(super) fn start(&mut self, real_time: bool) {
        match &mut self.decoder {
            Decoder::Samples(signal) => signal.feed.start(real_time),
            _ => self.pacer = real_time.then(|| Pacer::new(self.is_live)),
        }
    }

    pub(super) fn signal(&self) -> Option<&SignalReceiver> {
        match &self.decoder {
            Decoder::Samples(signal) => Some(signal),
            _ => None,
        }
    }

    pub(super) fn signal_mut(&mut self) -> Option<&mut SignalReceiver> {
        match &mut self.decoder {
            Decoder::Samples(signal) => Some(signal),
            _ => None,
        }
    }

    pub(super) fn tuner(&self) -> Tuner {
        self.signal().map(SignalReceiver::tuner).unwrap_or_default()
    }

    /// How long the input so far took on the air.
    pub(super) fn time_s(&self) -> f64 {
        match &self.decoder {
            Decoder::Samples(signal) => signal.feed.time_s(),
            Decoder::Bits { count, .. } => *count as f64 / BIT_RATE_HZ,
            Decoder::Log { count, .. } => *count as f64 * GROUP_S,
        }
    }

    /// Appends what the next piece of input gives. False at the end.
    pub(super) fn read(&mut self, fanout: &mut Fanout, items: &mut Vec<Item>) -> Result<bool> {
        let before_s = self.time_s();
        let has_more = match &mut self.decoder {
            Decoder::Samples(signal) => signal.read(fanout, &mut self.heard)?,
            Decoder::Bits { reader, receiver, count } => {
                let mut text = reader.fill_buf().context("cannot read the input")?;
                if self.pacer.is_some() {
                    text = &text[..text.len().min(GROUP_BITS)];
                }
                let digits = text.iter().filter(|byte| matches!(byte, b'0' | b'1'));
                *count += digits.clone().count() as u64;
                receiver.process(digits.map(|digit| *digit == b'1'), &mut self.heard[0]);
                let length = text.len();
                reader.consume(length);
                length > 0
            }
            Decoder::Log { log, count, wants_streams, dropped_streams } => {
                let entry = log.next_entry().context("cannot read the input")?;
                match entry {
                    Some(Entry::Group { stream: stream @ 1.., .. }) if !*wants_streams => {
                        *dropped_streams |= 1 << stream;
                    }
                    Some(Entry::Group { group, stream, time }) => {
                        *count += u64::from(stream == 0);
                        let reception =
                            Reception { stream, other_streams: *dropped_streams, ..group.into() };
                        items.push(Item::Group { channel: 0, reception, recorded: time });
                    }
                    Some(Entry::Retune) => items.push(Item::Retune),
                    None => {}
                }
                entry.is_some()
            }
        };
        let seconds = self.time_s() - before_s;
        if let Some(pacer) = &mut self.pacer {
            pacer.wait_for(seconds);
        }
        self.collect(items);
        Ok(has_more)
    }

    /// Appends what was waiting for more input.
    pub(super) fn finish(&mut self, fanout: &mut Fanout, items: &mut Vec<Item>) {
        match &mut self.decoder {
            Decoder::Samples(signal) => signal.finish(fanout, &mut self.heard),
            Decoder::Bits { receiver, .. } => receiver.finish(&mut self.heard[0]),
            Decoder::Log { .. } => {}
        }
        self.collect(items);
    }

    /// Why no group has come.
    pub(super) fn diagnosis(&self) -> String {
        match &self.decoder {
            Decoder::Samples(signal) => signal.diagnosis(),
            Decoder::Bits { count, .. } => format!("no groups in {count} bits"),
            Decoder::Log { .. } => "no line holds a group".into(),
        }
    }

    /// About the lines of a log that could not be read.
    pub(super) fn warning(&self) -> Option<String> {
        match &self.decoder {
            Decoder::Log { log, .. } => log.complaint(),
            _ => None,
        }
    }

    fn collect(&mut self, items: &mut Vec<Item>) {
        let info = match &self.decoder {
            Decoder::Samples(signal) => Some(signal.feed.info()),
            _ => None,
        };
        for (channel, receptions) in self.heard.iter_mut().enumerate() {
            for reception in receptions.drain(..) {
                let time = info.zip(reception.time_s).and_then(|(info, s)| info.time_at(s));
                items.push(Item::Group {
                    channel,
                    reception,
                    recorded: time.map(CalendarTime::Utc),
                });
            }
        }
    }
}
