//! The air interface of DO-282B: sync words, payloads, parity and interleaving.

use std::sync::LazyLock;

use biphase_dsp::fsk::SYNC_BITS;

use crate::fec::reed_solomon::ReedSolomon;

pub(crate) const CHANNEL_HZ: f64 = 978e6;
pub(super) const BIT_RATE_HZ: f64 = 1_041_667.0;
pub(crate) const SAMPLE_RATE_HZ: f64 = 2.0 * BIT_RATE_HZ;
/// The tones lie 312.5 kHz from the carrier.
pub(crate) const NOMINAL_INDEX: f64 = 0.6;

const ADSB_SYNC: u64 = 0xE_ACDD_A4E2;
const FIRST_ROOT: usize = 120;

pub(super) const UPLINK_BLOCKS: usize = 6;
pub(super) static SHORT: LazyLock<ReedSolomon> = LazyLock::new(|| code(18, 12));
pub(super) static LONG: LazyLock<ReedSolomon> = LazyLock::new(|| code(34, 14));
pub(super) static UPLINK: LazyLock<ReedSolomon> = LazyLock::new(|| code(72, 20));

fn code(data_len: usize, parity_len: usize) -> ReedSolomon {
    ReedSolomon::new(data_len, parity_len, FIRST_ROOT)
}

/// Which of the two sync words a burst starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Adsb,
    Fisb,
}

impl Link {
    pub(super) fn sync_word(self) -> [bool; SYNC_BITS] {
        let word = if self == Self::Adsb { ADSB_SYNC } else { !ADSB_SYNC };
        std::array::from_fn(|n| word >> (SYNC_BITS - 1 - n) & 1 == 1)
    }

    /// How many Reed-Solomon blocks a message has.
    pub(crate) fn blocks(self) -> usize {
        if self == Self::Adsb { 1 } else { UPLINK_BLOCKS }
    }

    /// The fewest bits that follow the sync word.
    pub(crate) fn min_bits(self) -> usize {
        if self == Self::Adsb { 8 * SHORT.word_len() } else { self.max_bits() }
    }

    /// The most bits that follow the sync word.
    pub(crate) fn max_bits(self) -> usize {
        8 * if self == Self::Adsb { LONG.word_len() } else { UPLINK_BLOCKS * UPLINK.word_len() }
    }
}

/// The three lengths that a message may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MessageKind {
    Uplink,
    ShortAdsb,
    LongAdsb,
}

/// Why bytes cannot be sent as a message.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum PayloadError {
    #[error("an uplink has 432 bytes, and this has {0}")]
    UplinkLength(usize),
    #[error("ADS-B of payload type {payload_type} has {wanted} bytes, and this has {found}")]
    AdsbLength { payload_type: u8, wanted: usize, found: usize },
    /// What silence and a bare carrier decode to.
    #[error("it starts with nothing but zeros, which no transmitter sends")]
    Blank,
}

/// A message without its parity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Payload {
    link: Link,
    bytes: Vec<u8>,
}

impl Payload {
    pub(crate) fn new(link: Link, bytes: Vec<u8>) -> Result<Self, PayloadError> {
        let payload = Self { link, bytes };
        let wanted = payload.code().data_len();
        let found = payload.bytes.len();
        match link {
            Link::Fisb if found != UPLINK_BLOCKS * wanted => Err(PayloadError::UplinkLength(found)),
            Link::Adsb if found != wanted => {
                Err(PayloadError::AdsbLength { payload_type: payload.adsb_type(), wanted, found })
            }
            _ if payload.bytes[..wanted].iter().all(|byte| *byte == 0) => Err(PayloadError::Blank),
            _ => Ok(payload),
        }
    }

    pub(crate) fn link(&self) -> Link {
        self.link
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn kind(&self) -> MessageKind {
        match self.link {
            Link::Fisb => MessageKind::Uplink,
            Link::Adsb if self.adsb_type() == 0 => MessageKind::ShortAdsb,
            Link::Adsb => MessageKind::LongAdsb,
        }
    }

    pub(crate) fn is_short(&self) -> bool {
        self.kind() == MessageKind::ShortAdsb
    }

    /// How many bits follow the sync word.
    pub(super) fn coded_bits(&self) -> usize {
        if self.is_short() { self.link.min_bits() } else { self.link.max_bits() }
    }

    /// Everything that is sent, from the sync word on.
    pub(crate) fn frame_bits(&self) -> Vec<bool> {
        let code = self.code();
        let words: Vec<_> = self.bytes.chunks(code.data_len()).map(|b| code.encode(b)).collect();
        let interleaved = (0..code.word_len()).flat_map(|n| words.iter().map(move |word| word[n]));
        self.link.sync_word().into_iter().chain(interleaved.flat_map(bits_of)).collect()
    }

    fn adsb_type(&self) -> u8 {
        self.bytes.first().map_or(0, |byte| byte >> 3)
    }

    fn code(&self) -> &'static ReedSolomon {
        match self.kind() {
            MessageKind::Uplink => &UPLINK,
            MessageKind::ShortAdsb => &SHORT,
            MessageKind::LongAdsb => &LONG,
        }
    }
}

/// In the order in which they are sent.
pub(super) fn bits_of(byte: u8) -> [bool; 8] {
    std::array::from_fn(|n| byte << n & 0x80 != 0)
}
