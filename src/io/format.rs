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
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TextFormat {
    /// Unsynchronised bits as 0 and 1
    Bits,
    /// One group a line, as from RDS Spy
    Hex,
    /// The serial output of a TEF6686 tuner
    Tef,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum SignalFormat {
    /// WAV or RF64
    Wav,
    /// FLAC (read only)
    Flac,
    /// Raw MPX, signed 16-bit little-endian
    #[value(alias = "s16")]
    Mpx,
    /// Raw MPX, 32-bit float
    F32,
    /// Raw IQ, unsigned 8-bit, as from rtl_sdr
    Cu8,
    /// Raw IQ, signed 8-bit, as for a HackRF
    Cs8,
    /// Raw IQ, signed 16-bit
    Cs16,
    /// Raw IQ, 32-bit float
    Cf32,
    /// IQ in a two-channel WAV
    IqWav,
    /// A SigMF recording
    Sigmf,
}

impl SignalFormat {
    pub(crate) fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "sigmf-data" | "sigmf-meta" => Some(Self::Sigmf),
            "cfile" | "fc32" => Some(Self::Cf32),
            "rf64" => Some(Self::Wav),
            name => clap::ValueEnum::from_str(name, false).ok(),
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
