//! Receives stream 0 alone, or with the three streams of RDS2.

use super::crosstalk::{CrosstalkFilter, is_leakage};
use super::options::Options;
use super::reception::Reception;
use super::stream_probe::StreamProbe;
use super::stream_receiver::StreamReceiver;
use crate::error::Error;
use crate::rds::waveform::MIN_RDS2_MPX_RATE_HZ;

/// The streams' groups are merged this often, so that their order does not depend on the chunks.
/// Longer delays them more.
const MERGE_S: f64 = 0.02;

#[derive(Clone, Debug)]
pub(super) enum Streams {
    Basic { receiver: Box<StreamReceiver>, probe: Option<StreamProbe> },
    All(AllStreams),
}

impl Streams {
    pub(super) fn new(rate_hz: f64, options: Options) -> Result<Self, Error> {
        if options.streams {
            return AllStreams::new(rate_hz, options).map(Self::All);
        }
        Ok(Self::Basic {
            receiver: Box::new(StreamReceiver::new(rate_hz, 0, options)?),
            probe: options.detect_streams.then(|| StreamProbe::new(rate_hz)),
        })
    }

    pub(super) fn stream_0(&self) -> &StreamReceiver {
        match self {
            Self::Basic { receiver, .. } => receiver,
            Self::All(all) => &all.streams[0].receiver,
        }
    }

    pub(super) fn process(&mut self, mpx: &[f32], groups: &mut Vec<Reception>) {
        match self {
            Self::Basic { receiver, probe } => {
                let first_new = groups.len();
                receiver.process(mpx, groups);
                if let Some(probe) = probe {
                    probe.process(mpx, receiver, &mut groups[first_new..]);
                }
            }
            Self::All(all) => all.process(mpx, groups),
        }
    }

    pub(super) fn finish(&mut self, groups: &mut Vec<Reception>) {
        match self {
            Self::Basic { receiver, probe } => {
                let first_new = groups.len();
                receiver.finish(groups);
                if let Some(probe) = probe {
                    probe.finish(receiver, &mut groups[first_new..]);
                }
            }
            Self::All(all) => all.finish(groups),
        }
    }
}

#[derive(Clone, Debug)]
struct Stream {
    receiver: StreamReceiver,
    /// Since the last merge.
    heard: Vec<Reception>,
}

#[derive(Clone, Debug)]
pub(super) struct AllStreams {
    streams: Vec<Stream>,
    crosstalk: CrosstalkFilter,
    merge_len: usize,
    /// In samples.
    until_merge: usize,
}

impl AllStreams {
    fn new(rate_hz: f64, options: Options) -> Result<Self, Error> {
        Error::check_min_rate("MPX with RDS2", rate_hz, MIN_RDS2_MPX_RATE_HZ)?;
        let mut streams = Vec::new();
        for stream in 0..4 {
            let receiver = StreamReceiver::new(rate_hz, stream, options)?;
            streams.push(Stream { receiver, heard: Vec::new() });
        }
        let merge_len = (rate_hz * MERGE_S) as usize;
        Ok(Self {
            streams,
            crosstalk: CrosstalkFilter::default(),
            merge_len,
            until_merge: merge_len,
        })
    }

    fn process(&mut self, mut mpx: &[f32], groups: &mut Vec<Reception>) {
        while !mpx.is_empty() {
            let (piece, rest) = mpx.split_at(self.until_merge.min(mpx.len()));
            for stream in &mut self.streams {
                stream.receiver.process(piece, &mut stream.heard);
            }
            self.until_merge -= piece.len();
            if self.until_merge == 0 {
                self.until_merge = self.merge_len;
                self.merge(groups);
            }
            mpx = rest;
        }
    }

    fn finish(&mut self, groups: &mut Vec<Reception>) {
        for stream in &mut self.streams {
            stream.receiver.finish(&mut stream.heard);
        }
        self.merge(groups);
    }

    /// Stream 0 goes first, since it says whose the others are.
    fn merge(&mut self, groups: &mut Vec<Reception>) {
        let powers = self.streams.iter().map(|stream| stream.receiver.power());
        let strongest = powers.fold(0.0, f64::max);
        for reception in self.streams[0].heard.drain(..) {
            self.crosstalk.note_stream_0(&reception);
            groups.push(reception);
        }
        let first_extra = groups.len();
        for stream in &mut self.streams[1..] {
            if is_leakage(stream.receiver.power(), strongest) {
                stream.heard.clear();
            }
            groups.extend(stream.heard.drain(..).filter(|it| !self.crosstalk.is_copy(it)));
        }
        // A new lock brings several groups at once.
        let start_s = |reception: &Reception| reception.time_s.unwrap_or_default();
        groups[first_extra..].sort_by(|a, b| start_s(a).total_cmp(&start_s(b)));
    }
}
