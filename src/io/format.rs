//! The names of formats, shared by input and output.

use std::path::Path;

use biphase_dsp::pcm::Encoding;

/// What the samples of a stream mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signal {
    /// The FM multiplex: real samples, one for each channel in turn.
    Mpx { channels: usize },
    /// Complex samples: I, then Q.
    Iq,
}

/// RDS that has been demodulated already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextFormat {
    Bits,
    Hex,
    Tef,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SignalFormat {
    Wav,
    Flac,
    Mpx,
    F32,
    Cu8,
    Cs8,
    Cs16,
    Cf32,
    IqWav,
    Sigmf,
}

impl SignalFormat {
    pub(crate) const ALL: [Self; 10] = [
        Self::Wav,
        Self::Flac,
        Self::Mpx,
        Self::F32,
        Self::Cu8,
        Self::Cs8,
        Self::Cs16,
        Self::Cf32,
        Self::IqWav,
        Self::Sigmf,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
            Self::Mpx => "mpx",
            Self::F32 => "f32",
            Self::Cu8 => "cu8",
            Self::Cs8 => "cs8",
            Self::Cs16 => "cs16",
            Self::Cf32 => "cf32",
            Self::IqWav => "iq-wav",
            Self::Sigmf => "sigmf",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    pub(crate) fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "sigmf-data" | "sigmf-meta" => Some(Self::Sigmf),
            "cfile" | "fc32" => Some(Self::Cf32),
            "rf64" => Some(Self::Wav),
            "s16" => Some(Self::Mpx),
            name => Self::from_name(name),
        }
    }

    /// The layout of a format that has no header.
    pub(crate) fn raw_layout(self) -> Option<(Signal, Encoding)> {
        match self {
            Self::Mpx => Some((Signal::Mpx { channels: 1 }, Encoding::S16)),
            Self::F32 => Some((Signal::Mpx { channels: 1 }, Encoding::F32)),
            Self::Cu8 => Some((Signal::Iq, Encoding::U8)),
            Self::Cs8 => Some((Signal::Iq, Encoding::S8)),
            Self::Cs16 => Some((Signal::Iq, Encoding::S16)),
            Self::Cf32 => Some((Signal::Iq, Encoding::F32)),
            Self::Wav | Self::Flac | Self::IqWav | Self::Sigmf => None,
        }
    }
}
