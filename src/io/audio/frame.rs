//! The frame headers of MPEG audio (layers II and III) and of AAC in ADTS. Such a stream has no
//! signature and may be joined anywhere, so it is known by a chain of frames.

/// The longest header, which is that of ADTS without its CRC.
pub(super) const HEADER_BYTES: usize = 7;
/// Fewer could be mimicked by raw samples once in some years.
const CHAIN_FRAMES: usize = 6;
/// AAC has at most 6144 bits for a channel in a frame.
const MAX_AAC_CHANNEL_BYTES: usize = 768;

const AAC_RATES_HZ: [u32; 13] = [
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
    7350,
];
const MPEG1_RATES_HZ: [u32; 3] = [44_100, 48_000, 32_000];
const LAYER2_KILOBITS: [u32; 14] = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const LAYER3_KILOBITS: [u32; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
/// For both layers at half and a quarter of the MPEG-1 rates.
const LOW_RATE_KILOBITS: [u32; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Codec {
    Mp2,
    Mp3,
    Aac,
}

/// What stays the same throughout a track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    pub(super) codec: Codec,
    pub(super) rate_hz: u32,
    pub(super) channels: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) layout: Layout,
    /// With the header.
    pub(super) bytes: usize,
    /// Where the part that a decoder takes begins.
    pub(super) payload_start: usize,
    pub(super) samples: u32,
}

impl Frame {
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let header: &[u8; HEADER_BYTES] = bytes.first_chunk()?;
        match header {
            [0xFF, second, ..] if second & 0xF6 == 0xF0 => Self::adts(header),
            [0xFF, 0xE0..=0xFF, ..] => Self::mpeg(header),
            _ => None,
        }
    }

    fn mpeg(&[_, kind, rates, mode, ..]: &[u8; HEADER_BYTES]) -> Option<Self> {
        let halvings = [Some(2), None, Some(1), Some(0)][usize::from(kind >> 3 & 3)]?;
        let (codec, samples, kilobits) = match (kind >> 1 & 3, halvings) {
            (1, 0) => (Codec::Mp3, 1152, LAYER3_KILOBITS),
            (1, _) => (Codec::Mp3, 576, LOW_RATE_KILOBITS),
            (2, 0) => (Codec::Mp2, 1152, LAYER2_KILOBITS),
            (2, _) => (Codec::Mp2, 1152, LOW_RATE_KILOBITS),
            _ => return None,
        };
        let rate_hz = MPEG1_RATES_HZ.get(usize::from(rates >> 2 & 3))? >> halvings;
        let kilobits = kilobits.get(usize::from(rates >> 4).checked_sub(1)?)?;
        let bytes = (samples * 125 * kilobits / rate_hz) as usize + usize::from(rates >> 1 & 1);
        let channels = if mode >> 6 == 3 { 1 } else { 2 };
        Some(Self { layout: Layout { codec, rate_hz, channels }, bytes, payload_start: 0, samples })
    }

    fn adts(header: &[u8; HEADER_BYTES]) -> Option<Self> {
        let bits = header.iter().fold(0, |bits, byte| bits << 8 | u64::from(*byte));
        let field = |end: u32, width: u32| (bits >> (56 - end) & ((1 << width) - 1)) as usize;
        let payload_start = if field(16, 1) == 1 { HEADER_BYTES } else { HEADER_BYTES + 2 };
        let rate_hz = *AAC_RATES_HZ.get(field(22, 4))?;
        let channels = [8, 1, 2, 3, 4, 5, 6, 8][field(26, 3)];
        let bytes = field(43, 13);
        let layout = Layout { codec: Codec::Aac, rate_hz, channels };
        let payloads = 1..=channels * MAX_AAC_CHANNEL_BYTES;
        let is_possible = payloads.contains(&bytes.checked_sub(payload_start)?);
        is_possible.then_some(Self { layout, bytes, payload_start, samples: 1024 })
    }
}

/// Whether a chain of frames starts here; `None` if that takes more bytes to tell.
pub(super) fn starts_chain(bytes: &[u8]) -> Option<bool> {
    let Some(first) = Frame::parse(bytes.get(..HEADER_BYTES)?) else { return Some(false) };
    let mut at = 0;
    for _ in 0..CHAIN_FRAMES {
        match Frame::parse(bytes.get(at..at + HEADER_BYTES)?) {
            Some(frame) if frame.layout == first.layout => at += frame.bytes,
            _ => return Some(false),
        }
    }
    // A steady tone in raw samples can repeat a likeness of a header, but then it repeats all else.
    let (one, rest) = bytes.split_at(first.bytes);
    Some(!rest.starts_with(one) || one[HEADER_BYTES..].windows(8).any(|run| run == [run[0]; 8]))
}
