//! Any RDS input, as a stream of receptions.

use std::io::{self, BufRead};

use anyhow::{Context, Result};

use crate::io::format::{Signal, TextFormat};
use crate::io::group_log::GroupLog;
use crate::io::note::note;
use crate::io::source::Source;
use crate::io::text;
use crate::pipeline::inspect::explain;
use crate::rds::log::Entry;
use crate::rds::rx::BitReceiver;
use crate::rds::{Options, RawGroup, Receiver, Reception};

/// A live input that has given nothing for this long says why.
const EXPLAIN_AFTER_S: f64 = 5.0;
/// Raw input above this rate is more often IQ than MPX.
const MAX_USUAL_MPX_RATE_HZ: f64 = 400e3;

enum Decoder {
    Samples { source: Box<dyn Source>, receivers: Vec<Receiver>, channel: Vec<f32> },
    Bits { reader: Box<dyn BufRead + Send>, receiver: Box<BitReceiver>, count: u64 },
    Log(GroupLog),
}

pub(crate) struct GroupStream {
    decoder: Decoder,
    pub(super) is_live: bool,
    has_ended: bool,
    has_heard: bool,
    has_explained: bool,
}

impl GroupStream {
    /// Of MPX, or of the station `offset_hz` above the middle of IQ.
    pub(crate) fn samples(
        source: Box<dyn Source>,
        offset_hz: f64,
        options: Options,
    ) -> Result<Self> {
        let info = source.info().clone();
        let receivers = match info.signal {
            Signal::Iq => vec![Receiver::iq(info.rate_hz, offset_hz, options)?],
            Signal::Mpx { channels } => vec![Receiver::mpx(info.rate_hz, options)?; channels],
        };
        Ok(Self::new(Decoder::Samples { source, receivers, channel: Vec::new() }, info.live))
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
            _ => Decoder::Log(GroupLog::new(reader, format == TextFormat::Tef)),
        };
        Self::new(decoder, is_live)
    }

    fn new(decoder: Decoder, is_live: bool) -> Self {
        Self { decoder, is_live, has_ended: false, has_heard: false, has_explained: false }
    }

    pub(crate) fn channels(&self) -> usize {
        match &self.decoder {
            Decoder::Samples { receivers, .. } => receivers.len(),
            _ => 1,
        }
    }

    /// What the next piece of input gives, with the channel of each; `None` after the end.
    /// With `stop`, the input ends here.
    pub(super) fn next(&mut self, stop: bool) -> Result<Option<Vec<(usize, Reception)>>> {
        if self.has_ended {
            return Ok(None);
        }
        let mut channels = vec![Vec::new(); self.channels()];
        self.has_ended =
            stop || !self.decoder.read(&mut channels).context("cannot read the input")?;
        if self.has_ended {
            self.decoder.finish(&mut channels);
        }
        let mut heard = Vec::new();
        for (channel, receptions) in channels.into_iter().enumerate() {
            for reception in receptions {
                self.has_heard |= reception.group != RawGroup::default();
                heard.push((channel, reception));
            }
        }
        Ok(Some(heard))
    }

    /// Why nothing has come, while nothing has.
    pub(super) fn diagnosis(&self) -> Option<String> {
        if self.has_heard {
            return None;
        }
        Some(match &self.decoder {
            Decoder::Samples { source, receivers, .. } => {
                let reasons: Vec<String> =
                    receivers.iter().map(|receiver| explain(&receiver.diagnosis())).collect();
                let mut reason = reasons.join("; next channel: ");
                let info = source.info();
                if info.signal != Signal::Iq && info.rate_hz > MAX_USUAL_MPX_RATE_HZ {
                    reason += ". It was read as MPX; for IQ, give -i cu8 or the like";
                }
                reason
            }
            Decoder::Bits { count, .. } => format!("no groups in {count} bits"),
            Decoder::Log(_) => "no line holds a group".into(),
        })
    }

    /// Says once, and early, why a live signal gives nothing.
    pub(super) fn explain_if_quiet(&mut self) {
        if let Decoder::Samples { receivers, .. } = &self.decoder
            && self.is_live
            && !self.has_explained
            && receivers[0].diagnosis().seconds() > EXPLAIN_AFTER_S
        {
            self.has_explained = true;
            if let Some(reason) = self.diagnosis() {
                note!("biphase: no RDS yet: {reason}");
            }
        }
    }

    /// About the lines of a log that could not be read.
    pub(super) fn warning(&self) -> Option<String> {
        match &self.decoder {
            Decoder::Log(log) => log.complaint(),
            _ => None,
        }
    }
}

impl Decoder {
    /// False at the end.
    fn read(&mut self, heard: &mut [Vec<Reception>]) -> io::Result<bool> {
        match self {
            Self::Samples { source, receivers, channel } => {
                let Some(samples) = source.read()? else { return Ok(false) };
                if let [receiver] = &mut receivers[..] {
                    receiver.process(samples, &mut heard[0]);
                    return Ok(true);
                }
                for (index, receiver) in receivers.iter_mut().enumerate() {
                    channel.clear();
                    channel.extend(samples.chunks_exact(heard.len()).map(|frame| frame[index]));
                    receiver.process(channel, &mut heard[index]);
                }
                Ok(true)
            }
            Self::Bits { reader, receiver, count } => {
                let text = reader.fill_buf()?;
                let digits = text.iter().filter(|byte| matches!(byte, b'0' | b'1'));
                *count += digits.clone().count() as u64;
                receiver.process(digits.map(|digit| *digit == b'1'), &mut heard[0]);
                let length = text.len();
                reader.consume(length);
                Ok(length > 0)
            }
            Self::Log(log) => {
                let entry = log.next_entry()?;
                if let Some(Entry::Group { group, stream: 0, .. }) = entry {
                    heard[0].push(group.into());
                }
                Ok(entry.is_some())
            }
        }
    }

    fn finish(&mut self, heard: &mut [Vec<Reception>]) {
        match self {
            Self::Samples { receivers, .. } => {
                for (receiver, heard) in receivers.iter_mut().zip(heard) {
                    receiver.finish(heard);
                }
            }
            Self::Bits { receiver, .. } => receiver.finish(&mut heard[0]),
            Self::Log(_) => {}
        }
    }
}
