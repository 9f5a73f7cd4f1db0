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

/// How one value lies in a file: an [`Encoding`], and the ways in which it departs from that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Storage {
    pub(crate) encoding: Encoding,
    pub(crate) is_big_endian: bool,
    /// Unsigned where the encoding is signed, with zero at half the range.
    pub(crate) is_offset_binary: bool,
    /// Full scale lies this many bits below the encoding's.
    pub(crate) unused_high_bits: u8,
}

impl From<Encoding> for Storage {
    fn from(encoding: Encoding) -> Self {
        Self { encoding, is_big_endian: false, is_offset_binary: false, unused_high_bits: 0 }
    }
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
    Sdriq,
}

impl SignalFormat {
    pub(crate) const ALL: [Self; 11] = [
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
        Self::Sdriq,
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
            Self::Sdriq => "sdriq",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    pub(crate) fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "sigmf-data" | "sigmf-meta" => Some(Self::Sigmf),
            "cfile" | "fc32" | "complex" => Some(Self::Cf32),
            // Universal Radio Hacker counts the bits of I and Q together.
            "complex16u" => Some(Self::Cu8),
            "complex16s" | "sc8" => Some(Self::Cs8),
            "complex32s" | "sc16" => Some(Self::Cs16),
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
            Self::Wav | Self::Flac | Self::IqWav | Self::Sigmf | Self::Sdriq => None,
        }
    }
}
