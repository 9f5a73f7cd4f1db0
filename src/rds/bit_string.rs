//! The fixed interface of `rds_encoder` and `rds_decoder`: whole messages as strings of bits.

use std::fmt;

use super::block::{self, BLOCK_BITS, GROUP_BITS, Offset};
use super::charset;
use super::group::frequency::Frequency;
use super::group::{Group, GroupType, Payload, Segment, Switches};
use super::raw_group::RawGroup;

pub(crate) enum Message {
    Name { ta: bool, is_music: bool, frequencies: [Frequency; 2], codes: Vec<u8> },
    RadioText { flag: bool, codes: Vec<u8> },
}

/// Always four groups 0A or sixteen groups 2A, padded with spaces.
pub(crate) fn encode(pi: u16, tp: bool, pty: u8, message: &Message) -> Vec<bool> {
    let pair = |codes: &[u8], index: u8| {
        Some([0, 1].map(|at| codes.get(2 * usize::from(index) + at).copied().unwrap_or(b' ')))
    };
    let (number, payloads): (u8, Vec<Payload>) = match *message {
        Message::Name { ta, is_music, frequencies, ref codes } => {
            let payload = |segment| Payload::Basic {
                switches: Switches { ta, is_music, di: false, segment },
                frequencies: (segment == 0).then(|| frequencies.map(Frequency::code)),
                name: pair(codes, segment),
            };
            (0, (0..4).map(payload).collect())
        }
        Message::RadioText { flag, ref codes } => {
            let segment = |address| Segment {
                flag,
                address,
                pairs: [0, 1].map(|at| pair(codes, 2 * address + at)),
            };
            (2, (0..16).map(segment).map(Payload::RadioText).collect())
        }
    };
    let groups =
        payloads.into_iter().map(|payload| Group { kind: GroupType::a(number), tp, pty, payload });
    groups.flat_map(|group| block::group_bits(group.build(pi))).collect()
}

/// What has come of one message. It prints as the decoder's output.
#[derive(Default)]
pub(crate) struct Record {
    header: Option<(u16, Group)>,
    di: u8,
    frequencies: Vec<Frequency>,
    pairs: [Option<[u8; 2]>; 32],
}

/// The record of 0A, then that of 2A, or why the bits fail their check.
pub(crate) fn decode(bits: &[bool]) -> Result<[Record; 2], String> {
    let mut name = Record::default();
    let mut text = Record::default();
    for (bits, number) in bits.chunks(GROUP_BITS).zip(1..) {
        let words = place_blocks(bits).map_err(|reason| format!("group {number}: {reason}"))?;
        let group =
            Group::parse(&words.into(), |_| None).filter(|group| !group.kind.is_version_b());
        match group.map(|group| (group, group.payload)) {
            Some((group, Payload::Basic { switches, frequencies, name: pair })) => {
                name.header = Some((words[0], group));
                name.di |= u8::from(switches.di) * Switches::di_mask(switches.segment);
                name.pairs[usize::from(switches.segment)] = pair;
                if switches.segment == 0 {
                    name.frequencies =
                        frequencies.into_iter().flatten().filter_map(Frequency::fm).collect();
                }
            }
            Some((group, Payload::RadioText(segment))) => {
                text.header = Some((words[0], group));
                text.pairs[2 * usize::from(segment.address)..][..2].copy_from_slice(&segment.pairs);
            }
            _ => return Err(format!("group {number} is neither 0A nor 2A")),
        }
    }
    Ok([name, text])
}

fn place_blocks(bits: &[bool]) -> Result<[u16; 4], String> {
    let mut words = [None; 4];
    for (bits, number) in bits.chunks(BLOCK_BITS).zip(1..) {
        let block = bits.iter().fold(0, |block, bit| block << 1 | u32::from(*bit));
        let offset = Offset::of(block).ok_or(format!("block {number} fails its check"))?;
        if offset == Offset::CPrime {
            return Err("offset C' belongs to version B".into());
        } else if words[offset.block_index()].replace(block::word(block)).is_some() {
            return Err(format!("offset {offset:?} comes twice"));
        }
    }
    RawGroup(words).whole().ok_or("an offset is missing".into())
}

impl Record {
    fn text(&self, pairs: usize) -> String {
        let codes = self.pairs[..pairs].iter().flat_map(|pair| pair.unwrap_or(*b"__"));
        let text =
            charset::decode(&codes.take_while(|code| *code != charset::END).collect::<Vec<_>>());
        text.replace('\n', " ").trim_end_matches(' ').into()
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((pi, group)) = self.header else { return Ok(()) };
        writeln!(
            f,
            "PI: {pi}\nGT: {}\nTP: {}\nPTY: {}",
            group.kind,
            u8::from(group.tp),
            group.pty
        )?;
        match group.payload {
            Payload::Basic { switches, .. } => {
                writeln!(f, "TA: {}", if switches.ta { "Active" } else { "Inactive" })?;
                writeln!(
                    f,
                    "MS: {}\nDI: {}",
                    if switches.is_music { "Music" } else { "Speech" },
                    self.di
                )?;
                let megahertz =
                    |frequency: &Frequency| format!("{:.1}", f64::from(frequency.khz()) / 1e3);
                if !self.frequencies.is_empty() {
                    writeln!(
                        f,
                        "AF: {}",
                        self.frequencies.iter().map(megahertz).collect::<Vec<_>>().join(", ")
                    )?;
                }
                writeln!(f, "PS: \"{}\"", self.text(4))
            }
            Payload::RadioText(segment) => {
                writeln!(f, "A/B: {}\nRT: \"{}\"", u8::from(segment.flag), self.text(32))
            }
            _ => Ok(()),
        }
    }
}
