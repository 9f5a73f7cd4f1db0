//! The formats as values of `-i` and `-o`.

use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::io::format::{SignalFormat, TextFormat};

impl ValueEnum for SignalFormat {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let value = PossibleValue::new(self.name());
        Some(match self {
            Self::Wav => value.help("WAV, RF64 or Wave64"),
            Self::Flac => value.help("FLAC (read only)"),
            Self::Mpx => value.help("Raw MPX, signed 16-bit little-endian").alias("s16"),
            Self::F32 => value.help("Raw MPX, 32-bit float"),
            Self::Cu8 => value.help("Raw IQ, unsigned 8-bit, as from rtl_sdr"),
            Self::Cs8 => value.help("Raw IQ, signed 8-bit, as for a HackRF"),
            Self::Cs16 => value.help("Raw IQ, signed 16-bit"),
            Self::Cf32 => value.help("Raw IQ, 32-bit float"),
            Self::IqWav => value.help("IQ in a two-channel WAV"),
            Self::Sigmf => value.help("A SigMF recording or archive"),
            Self::Sdriq => value.help("IQ from SDRangel (read only)"),
        })
    }
}

impl ValueEnum for TextFormat {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Bits, Self::Hex, Self::Tef]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Bits => PossibleValue::new("bits").help("Unsynchronised bits as 0 and 1"),
            Self::Hex => PossibleValue::new("hex").help("One group a line, as from RDS Spy"),
            Self::Tef => PossibleValue::new("tef").help("The serial output of a TEF6686 tuner"),
        })
    }
}

/// Any format that can hold RDS.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RdsFormat {
    Signal(SignalFormat),
    Text(TextFormat),
}

impl ValueEnum for RdsFormat {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<RdsFormat>> = LazyLock::new(|| {
            let texts = TextFormat::value_variants().iter().copied().map(RdsFormat::Text);
            SignalFormat::ALL.map(RdsFormat::Signal).into_iter().chain(texts).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Signal(format) => format.to_possible_value(),
            Self::Text(format) => format.to_possible_value(),
        }
    }
}
