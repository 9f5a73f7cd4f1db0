//! The metadata of a SigMF recording, as read and as written.

use std::io;
use std::path::{Path, PathBuf};

use biphase_dsp::pcm::Encoding;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::format::{Signal, Storage};
use super::source::stream::{MAX_CHANNELS, StreamInfo};

const VERSION: &str = "1.2.0";
/// Without the leading `c` for complex or `r` for real, and without the byte order.
const DATATYPES: [(&str, Encoding); 8] = [
    ("u8", Encoding::U8),
    ("i8", Encoding::S8),
    ("i16", Encoding::S16),
    ("i32", Encoding::S32),
    ("f32", Encoding::F32),
    ("f64", Encoding::F64),
    ("u16", Encoding::S16),
    ("u32", Encoding::S32),
];

/// The two files of a recording.
pub(crate) struct Paths {
    pub(crate) meta: PathBuf,
    pub(crate) data: PathBuf,
}

impl Paths {
    /// From the name of either, or from the name that they share.
    pub(crate) fn of(path: &Path) -> Self {
        let is_ours =
            |extension| ["sigmf", "sigmf-meta", "sigmf-data"].iter().any(|ours| extension == *ours);
        let base = if path.extension().is_some_and(is_ours) {
            path.with_extension("")
        } else {
            path.into()
        };
        Self {
            meta: base.with_added_extension("sigmf-meta"),
            data: base.with_added_extension("sigmf-data"),
        }
    }
}

#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Metadata {
    pub(crate) global: Global,
    #[serde(default)]
    pub(crate) captures: Vec<Capture>,
    #[serde(skip_deserializing)]
    annotations: [(); 0],
}

#[derive(Debug, Default, Deserialize, Serialize)]
pub(crate) struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:sample_rate")]
    pub(crate) rate_hz: Option<f64>,
    #[serde(rename = "core:num_channels", skip_serializing)]
    channels: Option<usize>,
    /// The name of a data file that is not called `.sigmf-data`.
    #[serde(rename = "core:dataset", skip_serializing)]
    pub(crate) dataset: Option<PathBuf>,
    #[serde(rename = "core:version", skip_deserializing)]
    version: String,
    #[serde(rename = "core:recorder", skip_deserializing)]
    recorder: String,
    #[serde(rename = "core:extensions", skip_deserializing)]
    extensions: Value,
    /// How far above the middle the station lies that the radio was tuned for.
    #[serde(rename = "biphase:station_offset", default)]
    pub(crate) station_offset_hz: f64,
}

/// A run of samples without a gap or a retune.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Capture {
    #[serde(rename = "core:sample_start", default)]
    pub(crate) first_frame: u64,
    #[serde(rename = "core:frequency", skip_serializing_if = "Option::is_none")]
    pub(crate) center_hz: Option<f64>,
    /// Of any type, since a time that cannot be read is no reason to refuse the samples.
    #[serde(rename = "core:datetime", default, skip_serializing_if = "Value::is_null")]
    time: Value,
    /// What the first frame's number would be, had none been lost.
    #[serde(rename = "core:global_index", skip_deserializing)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) global_index: Option<u64>,
    #[serde(rename = "core:header_bytes", default, skip_serializing)]
    pub(crate) header_bytes: u64,
}

impl Capture {
    pub(crate) fn new(first_frame: u64, center_hz: Option<f64>, time: Option<Timestamp>) -> Self {
        let time = time.map(|time| format!("{time:.3}")).into();
        Self { first_frame, center_hz, time, ..Self::default() }
    }

    /// SigMF's times are in UTC, also where a recorder has left the `Z` out.
    pub(crate) fn time(&self) -> Option<Timestamp> {
        let text = self.time.as_str()?;
        let without_zone = || Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok();
        text.parse().ok().or_else(without_zone)
    }
}

impl Metadata {
    /// Of IQ that starts now. Only what is live gets a time.
    pub(crate) fn new(encoding: Encoding, info: &StreamInfo) -> Self {
        let known = DATATYPES.iter().find(|(_, known)| *known == encoding);
        let (name, _) = known.expect("SigMF has this encoding");
        let order = if encoding.bytes() > 1 { "_le" } else { "" };
        let release = env!("CARGO_PKG_VERSION");
        let extension =
            serde_json::json!({ "name": "biphase", "version": release, "optional": true });
        let global = Global {
            datatype: format!("c{name}{order}"),
            rate_hz: Some(info.rate_hz),
            version: VERSION.into(),
            recorder: format!("biphase {release}"),
            extensions: vec![extension].into(),
            station_offset_hz: info.station_offset_hz,
            ..Global::default()
        };
        let captures = vec![Capture::new(0, info.center_hz, info.live.then(Timestamp::now))];
        Self { global, captures, annotations: [] }
    }

    /// Replaces a capture that has no samples yet.
    pub(crate) fn add_capture(&mut self, capture: Capture) {
        self.captures.pop_if(|last| last.first_frame == capture.first_frame);
        self.captures.push(capture);
    }

    pub(crate) fn to_json(&self) -> io::Result<String> {
        Ok(serde_json::to_string_pretty(self)? + "\n")
    }

    /// The error describes what cannot be read.
    pub(crate) fn layout(&self) -> Result<(Signal, Storage), String> {
        let datatype = &self.global.datatype;
        let channels = self.global.channels.unwrap_or(1);
        let shown: String = datatype.chars().take(20).collect();
        let unsupported = || format!("SigMF of type {shown:?} with {channels} channel(s)");
        let (kind, rest) = datatype.split_at_checked(1).ok_or_else(unsupported)?;
        let signal = match (kind, channels) {
            ("c", 1) => Signal::Iq,
            ("r", 1..=MAX_CHANNELS) => Signal::Mpx { channels },
            _ => return Err(unsupported()),
        };
        // Some recorders give single bytes an order, and some give none to wider types.
        let (name, order) = rest.split_once('_').unwrap_or((rest, "le"));
        let known = DATATYPES.iter().find(|(known, _)| *known == name);
        let (Some(&(_, encoding)), "le" | "be") = (known, order) else { return Err(unsupported()) };
        let is_big_endian = order == "be";
        let is_offset_binary = matches!(name, "u16" | "u32");
        Ok((signal, Storage { is_big_endian, is_offset_binary, ..encoding.into() }))
    }
}
