//! The metadata of a SigMF recording, as read and as written.

use std::path::{Path, PathBuf};

use biphase_dsp::pcm::Encoding;
use serde::{Deserialize, Serialize};

use super::format::Signal;
use super::source::stream::{MAX_CHANNELS, StreamInfo};

const VERSION: &str = "1.2.0";
/// Without the leading `c` for complex or `r` for real.
const DATATYPES: [(&str, Encoding); 6] = [
    ("u8", Encoding::U8),
    ("i8", Encoding::S8),
    ("i16_le", Encoding::S16),
    ("i32_le", Encoding::S32),
    ("f32_le", Encoding::F32),
    ("f64_le", Encoding::F64),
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
    extensions: serde_json::Value,
    /// How far above the middle the station lies that the radio was tuned for.
    #[serde(rename = "biphase:station_offset", default)]
    pub(crate) station_offset_hz: f64,
}

#[derive(Debug, Default, Deserialize, Serialize)]
pub(crate) struct Capture {
    #[serde(rename = "core:sample_start", default)]
    pub(crate) first_frame: u64,
    #[serde(rename = "core:frequency", skip_serializing_if = "Option::is_none")]
    pub(crate) center_hz: Option<f64>,
    #[serde(rename = "core:datetime", skip_deserializing, skip_serializing_if = "Option::is_none")]
    time: Option<String>,
    #[serde(rename = "core:header_bytes", default, skip_serializing)]
    pub(crate) header_bytes: u64,
}

impl Metadata {
    /// Of IQ that starts now.
    pub(crate) fn new(encoding: Encoding, info: &StreamInfo) -> Self {
        let name = DATATYPES.iter().find(|(_, known)| *known == encoding).map(|(name, _)| name);
        let release = env!("CARGO_PKG_VERSION");
        let global = Global {
            datatype: format!("c{}", name.expect("SigMF has this encoding")),
            rate_hz: Some(info.rate_hz),
            version: VERSION.into(),
            recorder: format!("biphase {release}"),
            extensions: serde_json::json!([{ "name": "biphase", "version": release, "optional": true }]),
            station_offset_hz: info.station_offset_hz,
            ..Global::default()
        };
        let mut metadata = Self { global, captures: Vec::new(), annotations: [] };
        metadata.start_capture(0, info.center_hz, info.live);
        metadata
    }

    /// Replaces a capture that has no samples yet. Only what is `live` gets a time.
    pub(crate) fn start_capture(&mut self, first_frame: u64, center_hz: Option<f64>, live: bool) {
        self.captures.pop_if(|last| last.first_frame == first_frame);
        let time = live.then(|| format!("{:.3}", jiff::Timestamp::now()));
        self.captures.push(Capture { first_frame, center_hz, time, header_bytes: 0 });
    }

    /// The error describes what cannot be read.
    pub(crate) fn layout(&self) -> Result<(Signal, Encoding), String> {
        let (datatype, channels) = (&self.global.datatype, self.global.channels.unwrap_or(1));
        let unsupported = || format!("SigMF of type {datatype:.20?} with {channels} channel(s)");
        let (kind, name) = datatype.split_at_checked(1).ok_or_else(unsupported)?;
        let signal = match (kind, channels) {
            ("c", 1) => Signal::Iq,
            ("r", 1..=MAX_CHANNELS) => Signal::Mpx { channels },
            _ => return Err(unsupported()),
        };
        // Some recorders give single bytes an order, and some give none to wider types.
        let is_named = |known: &str| known.trim_end_matches("_le") == name.trim_end_matches("_le");
        let known = DATATYPES.iter().find(|(known, _)| is_named(known)).ok_or_else(unsupported)?;
        Ok((signal, known.1))
    }
}
