//! Groups of type C: a header byte in place of the PI's high byte, then seven bytes.
//!
//! | Block A | Group |
//! |---|---|
//! | `0000 0000 0000 0000` | A tunnelled group of type A or B |
//! | `0010 pppp taaa aaaa` | File data: pipe, toggle, and the top of the address |
//! | `01cc cccc dddd dddd` | Data of the application on a channel |
//! | `1000 0000 mmcc cccc` | A channel's assignment to an application, by method m + 1 |

use super::file::{CrcMode, FileInfo, PIPES, SEGMENT_BYTES};
use crate::rds::block::{self, Offset, VERSION_B};
use crate::rds::raw_group::RawGroup;

const TUNNEL: u16 = 0x0000;
const FILE_DATA: u8 = 0x20;
const CHANNEL_DATA: u8 = 0x40;
const ASSIGNMENT: u8 = 0x80;
const CHANNEL_MASK: u8 = 0x3F;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GroupC {
    /// Blocks B to D are as on stream 0. Block A is `None`.
    Tunnelled(RawGroup),
    /// The bytes of a file from 5 times `address` on. Those of a lost block are `None`.
    FileData {
        pipe: u8,
        toggle: bool,
        address: u16,
        bytes: [Option<u8>; SEGMENT_BYTES],
    },
    ChannelData {
        channel: u8,
        bytes: [u8; 7],
    },
    /// By method 1. Either part may have been lost.
    Assignment {
        channel: u8,
        aid: Option<u16>,
        data: Option<AssignmentData>,
    },
    /// By methods 2 to 4, which assign this channel and the next one or two.
    MultipleAssignment {
        channel: u8,
        method: u8,
        words: [u16; 3],
    },
    Reserved([u16; 4]),
}

/// Blocks C and D of an assignment. On a channel with a pipe they are a variant and 28 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AssignmentData {
    /// Variant 0.
    FileInfo(FileInfo),
    /// Variant 1.
    Crc { mode: CrcMode, chunk: u16, crc: u16 },
    /// The application's own: variants 2 to 7 are about the file, and 8 to 15 are not.
    Variant { variant: u8, bits: u32 },
    /// On a channel without a pipe.
    Bytes([u8; 4]),
}

impl GroupC {
    /// `None` if too much was lost to say anything.
    pub(crate) fn parse(raw: &RawGroup) -> Option<Self> {
        let [a, b, c, d] = raw.0;
        if a? == TUNNEL {
            return Some(Self::Tunnelled(RawGroup([None, b, c, d])));
        }
        let [header, second] = a?.to_be_bytes();
        Some(if header & 0xF0 == FILE_DATA {
            let [address_low, first_byte] = b?.to_be_bytes();
            let [c_high, c_low] = bytes_of(c);
            let [d_high, d_low] = bytes_of(d);
            Self::FileData {
                pipe: header & 0x0F,
                toggle: second & 0x80 != 0,
                address: u16::from_be_bytes([second & 0x7F, address_low]),
                bytes: [Some(first_byte), c_high, c_low, d_high, d_low],
            }
        } else if header & !CHANNEL_MASK == CHANNEL_DATA {
            let [_, bytes @ ..] = to_bytes(raw.whole()?);
            Self::ChannelData { channel: header & CHANNEL_MASK, bytes }
        } else if header == ASSIGNMENT {
            let channel = second & CHANNEL_MASK;
            match (second >> 6) + 1 {
                1 => {
                    let data = c.zip(d).map(|(c, d)| AssignmentData::parse(channel, c, d));
                    Self::Assignment { channel, aid: b, data }
                }
                method => Self::MultipleAssignment { channel, method, words: [b?, c?, d?] },
            }
        } else {
            Self::Reserved(raw.whole()?)
        })
    }

    /// What is `None` is sent as zeros.
    pub(crate) fn build(&self) -> [u16; 4] {
        match *self {
            Self::Tunnelled(group) => {
                let [_, b, c, d] = group.0.map(Option::unwrap_or_default);
                [TUNNEL, b, c, d]
            }
            Self::FileData { pipe, toggle, address, bytes } => {
                let [high, low] = ((u16::from(toggle) << 15) | address).to_be_bytes();
                let [b0, b1, b2, b3, b4] = bytes.map(Option::unwrap_or_default);
                to_words([FILE_DATA | pipe, high, low, b0, b1, b2, b3, b4])
            }
            Self::ChannelData { channel, bytes } => {
                let mut all = [CHANNEL_DATA | channel; 8];
                all[1..].copy_from_slice(&bytes);
                to_words(all)
            }
            Self::Assignment { channel, aid, data } => {
                let bits = data.map_or(0, AssignmentData::build);
                let a = u16::from_be_bytes([ASSIGNMENT, channel]);
                [a, aid.unwrap_or_default(), (bits >> 16) as u16, bits as u16]
            }
            Self::MultipleAssignment { channel, method, words: [b, c, d] } => {
                [u16::from_be_bytes([ASSIGNMENT, ((method - 1) << 6) | channel]), b, c, d]
            }
            Self::Reserved(words) => words,
        }
    }

    /// Each channel that the group assigns, with its application.
    pub(crate) fn assignments(&self) -> Vec<(u8, u16)> {
        let (first, aids) = match *self {
            Self::Assignment { channel, aid: Some(aid), .. } => (channel, vec![aid]),
            Self::MultipleAssignment { channel, method, words: [b, c, d] } => match method {
                2 => (channel, vec![b, d]),
                3 => (channel, vec![b, c]),
                _ => (channel, vec![b, c, d]),
            },
            _ => return Vec::new(),
        };
        (first..=CHANNEL_MASK).zip(aids).collect()
    }
}

impl AssignmentData {
    fn parse(channel: u8, c: u16, d: u16) -> Self {
        let bits = (u32::from(c) << 16) | u32::from(d);
        let field = |lowest: u32, width: u32| (bits >> lowest) & ((1 << width) - 1);
        if channel >= PIPES {
            return Self::Bytes(bits.to_be_bytes());
        }
        match field(28, 4) as u8 {
            0 => Self::FileInfo(FileInfo {
                has_crc: field(27, 1) == 1,
                version: field(24, 3) as u8,
                id: field(18, 6) as u8,
                size: field(0, 18) as usize,
            }),
            1 => {
                Self::Crc { mode: CrcMode(field(25, 3) as u8), chunk: field(16, 9) as u16, crc: d }
            }
            variant => Self::Variant { variant, bits: field(0, 28) },
        }
    }

    fn build(self) -> u32 {
        match self {
            Self::FileInfo(FileInfo { has_crc, version, id, size }) => {
                (u32::from(has_crc) << 27)
                    | (u32::from(version) << 24)
                    | (u32::from(id) << 18)
                    | size as u32
            }
            Self::Crc { mode, chunk, crc } => {
                (1 << 28) | (u32::from(mode.0) << 25) | (u32::from(chunk) << 16) | u32::from(crc)
            }
            Self::Variant { variant, bits } => (u32::from(variant) << 28) | bits,
            Self::Bytes(bytes) => u32::from_be_bytes(bytes),
        }
    }
}

/// The bits of a group of type C in the order of transmission. Block B is data here, so only a
/// tunnelled group of version B has offset C'.
pub(crate) fn group_bits(words: [u16; 4]) -> impl Iterator<Item = bool> {
    let is_version_b = words[0] == TUNNEL && words[1] & VERSION_B != 0;
    block::group_bits_with(words, if is_version_b { Offset::CPrime } else { Offset::C })
}

fn bytes_of(word: Option<u16>) -> [Option<u8>; 2] {
    word.map_or([None; 2], |word| word.to_be_bytes().map(Some))
}

fn to_bytes(words: [u16; 4]) -> [u8; 8] {
    std::array::from_fn(|index| words[index / 2].to_be_bytes()[index % 2])
}

fn to_words(bytes: [u8; 8]) -> [u16; 4] {
    std::array::from_fn(|index| u16::from_be_bytes([bytes[2 * index], bytes[2 * index + 1]]))
}
