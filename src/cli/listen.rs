//! Any RDS input, as a stream of receptions.

use std::io::BufRead;

use anyhow::{Context, Result};

use super::exit::note;
use super::input::Input;
use super::reception::OffsetArgs;
use crate::io::format::{Signal, TextFormat};
use crate::io::group_log::GroupLog;
use crate::io::source::Source;
use crate::io::text;
use crate::rds::rx::BitReceiver;
use crate::rds::{Options, RawGroup, Receiver, Reception};

/// A live input that has given nothing for this long says why.
const QUIET_S: f64 = 5.0;
const HIGHEST_USUAL_MPX_HZ: f64 = 400e3;

enum Stream {
    Samples { source: Box<dyn Source>, receivers: Vec<Receiver>, channel: Vec<f32> },
    Bits { reader: Box<dyn BufRead + Send>, receiver: Box<BitReceiver>, count: u64 },
    Log(GroupLog),
}

pub(super) struct Listener {
    stream: Stream,
    pub(super) is_live: bool,
    has_ended: bool,
    has_heard: bool,
    has_explained: bool,
}

impl Listener {
    pub(super) fn new(input: Input, options: Options, offset: &OffsetArgs) -> Result<Self> {
        let (stream, is_live) = match input {
            Input::Samples(source) => {
                let (info, offset_hz) = (source.info().clone(), offset.hertz(&*source)?);
                let receivers = match info.signal {
                    Signal::Iq => vec![Receiver::iq(info.rate_hz, offset_hz, options)?],
                    Signal::Mpx { channels } => {
                        vec![Receiver::mpx(info.rate_hz, options)?; channels]
                    }
                };
                (Stream::Samples { source, receivers, channel: Vec::new() }, info.live)
            }
            Input::Text { format: TextFormat::Bits, reader, live } => {
                let (reader, receiver) =
                    (Box::new(text::decoded(reader)), BitReceiver::new(options).into());
                (Stream::Bits { reader, receiver, count: 0 }, live)
            }
            Input::Text { format, reader, live } => {
                (Stream::Log(GroupLog::new(reader, format == TextFormat::Tef)), live)
            }
        };
        Ok(Self { stream, is_live, has_ended: false, has_heard: false, has_explained: false })
    }

    pub(super) fn channels(&self) -> usize {
        if let Stream::Samples { receivers, .. } = &self.stream { receivers.len() } else { 1 }
    }

    /// What the next piece of input gives, with the channel of each; `None` after the end.
    /// With `stop`, the input ends here.
    pub(super) fn next(&mut self, stop: bool) -> Result<Option<Vec<(usize, Reception)>>> {
        if self.has_ended {
            return Ok(None);
        }
        let mut heard = vec![Vec::new(); self.channels()];
        self.has_ended = stop || !self.stream.read(&mut heard).context("cannot read the input")?;
        if self.has_ended {
            self.stream.finish(&mut heard);
        }
        let numbered =
            |(channel, heard): (usize, Vec<_>)| heard.into_iter().map(move |it| (channel, it));
        let heard: Vec<(usize, Reception)> =
            heard.into_iter().enumerate().flat_map(numbered).collect();
        self.has_heard |= heard.iter().any(|(_, reception)| reception.group != RawGroup::default());
        Ok(Some(heard))
    }

    /// Why nothing has come, while nothing has.
    pub(super) fn diagnosis(&self) -> Option<String> {
        (!self.has_heard).then(|| match &self.stream {
            Stream::Samples { source, receivers, .. } => {
                let reasons: Vec<String> =
                    receivers.iter().map(|it| it.diagnosis().to_string()).collect();
                let may_be_iq = source.info().signal != Signal::Iq
                    && source.info().rate_hz > HIGHEST_USUAL_MPX_HZ;
                reasons.join("; next channel: ")
                    + if may_be_iq {
                        ". It was read as MPX; for IQ, give -i cu8 or the like"
                    } else {
                        ""
                    }
            }
            Stream::Bits { count, .. } => format!("no groups in {count} bits"),
            Stream::Log(_) => "no line holds a group".into(),
        })
    }

    /// Says once, and early, why a live signal gives nothing.
    pub(super) fn explain_if_quiet(&mut self) {
        if let Stream::Samples { receivers, .. } = &self.stream
            && self.is_live
            && !self.has_explained
            && receivers[0].diagnosis().seconds() > QUIET_S
        {
            self.has_explained = true;
            self.diagnosis().inspect(|reason| note!("biphase: no RDS yet: {reason}"));
        }
    }

    pub(super) fn complaint(&self) -> Option<String> {
        if let Stream::Log(log) = &self.stream { log.complaint() } else { None }
    }
}

impl Stream {
    /// False at the end.
    fn read(&mut self, heard: &mut [Vec<Reception>]) -> std::io::Result<bool> {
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
                receiver.process(
                    digits.inspect(|_| *count += 1).map(|digit| *digit == b'1'),
                    &mut heard[0],
                );
                let length = text.len();
                reader.consume(length);
                Ok(length > 0)
            }
            Self::Log(log) => {
                heard[0].extend(log.next()?.map(Reception::from));
                Ok(!heard[0].is_empty())
            }
        }
    }

    fn finish(&mut self, heard: &mut [Vec<Reception>]) {
        match self {
            Self::Samples { receivers, .. } => {
                receivers
                    .iter_mut()
                    .zip(heard)
                    .for_each(|(receiver, heard)| receiver.finish(heard));
            }
            Self::Bits { receiver, .. } => receiver.finish(&mut heard[0]),
            Self::Log(_) => {}
        }
    }
}
