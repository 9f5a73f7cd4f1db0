//! From the soft bits of a burst to its payload, over as many attempts as it takes.

use std::f32::consts::LN_2;

use super::block::{Effort, SoftBlock, SoftByte};
use super::frame::{LONG, Link, Payload, SHORT, UPLINK, UPLINK_BLOCKS, bits_of};
use super::packet::Packet;
use super::reception::{Arrival, BlockOutcome, Reception};
use super::uplink;

/// Bits that ground stations always send alike, as `(position, mask, value)`: UTC coupled, data
/// valid, and the reserved bits of the header and the first frame.
const FIXED_BITS: [(usize, u8, u8); 3] = [(6, 0xE0, 0xA0), (7, 0x0F, 0), (9, 0x70, 0)];
/// Half of the parity bits of a block with any content are ones: six deviations more than this.
const MAX_ONES_IN_UNUSED_PARITY: usize = 40;
/// Fewer zero bytes than this do not help enough to try again.
const MIN_TRAILING_ZEROS: usize = 4;

/// What may be assumed about an uplink that does not decode as it is.
#[derive(Clone, Debug)]
pub(crate) struct Aids {
    pub(crate) fixed_bits: bool,
    pub(crate) trailing_zeros: bool,
    /// The first six bytes of the uplinks of stations nearby.
    pub(crate) stations: Vec<[u8; 6]>,
}

impl Default for Aids {
    fn default() -> Self {
        Self { fixed_bits: true, trailing_zeros: true, stations: Vec::new() }
    }
}

/// Keeps the blocks that have decoded, so that each may come from a different attempt.
pub(super) struct Corrector<'a> {
    link: Link,
    aids: &'a Aids,
    words: [Option<Vec<u8>>; UPLINK_BLOCKS],
    outcomes: Vec<BlockOutcome>,
    payload: Option<Payload>,
}

impl<'a> Corrector<'a> {
    pub(super) fn new(link: Link, aids: &'a Aids) -> Self {
        let outcomes = vec![BlockOutcome::Failed; link.blocks()];
        Self { link, aids, words: Default::default(), outcomes, payload: None }
    }

    /// Tries the soft bits that follow the sync word, and says whether the payload is now whole.
    pub(super) fn attempt(&mut self, soft: &[f32], effort: Effort) -> bool {
        match self.link {
            Link::Adsb => self.attempt_adsb(soft.as_chunks().0, effort),
            Link::Fisb => self.attempt_uplink(soft.as_chunks().0, effort),
        }
        self.payload.is_some()
    }

    pub(super) fn decoded_blocks(&self) -> usize {
        self.words.iter().flatten().count()
    }

    /// Every bit from the sync word on, where it is settled.
    pub(super) fn known_bits(&self) -> Vec<Option<bool>> {
        let byte = |n: usize| self.words[n % UPLINK_BLOCKS].as_ref().map(|w| w[n / UPLINK_BLOCKS]);
        let mut known = self.link.sync_word().map(Some).to_vec();
        for n in 0..self.link.max_bits() / 8 {
            known.extend(byte(n).map_or([None; 8], |byte| bits_of(byte).map(Some)));
        }
        known
    }

    pub(super) fn finish(self, arrival: Arrival, packet: Option<Packet>) -> Reception {
        Reception { link: self.link, arrival, payload: self.payload, blocks: self.outcomes, packet }
    }

    fn attempt_adsb(&mut self, soft: &[SoftByte], effort: Effort) {
        for code in [&*LONG, &*SHORT] {
            let block = SoftBlock::new(code, soft.iter().copied());
            let Some(word) = block.decode(effort) else { continue };
            if let Ok(payload) = Payload::new(Link::Adsb, word[..code.data_len()].to_vec()) {
                self.outcomes[0] = BlockOutcome::Corrected(block.changes(&word));
                self.payload = Some(payload);
                return;
            }
        }
    }

    fn attempt_uplink(&mut self, soft: &[SoftByte], effort: Effort) {
        let mut content = Vec::new();
        for number in 0..UPLINK_BLOCKS {
            let follows_content = content.len() == number * UPLINK.data_len();
            if self.words[number].is_none() {
                let interleaved = soft[number..].iter().step_by(UPLINK_BLOCKS).copied();
                let block = SoftBlock::new(&UPLINK, interleaved);
                if follows_content && uplink::has_ended(&content) && looks_unused(&block) {
                    let zeros = vec![0; UPLINK.word_len()];
                    self.outcomes[number] = match block.changes(&zeros) {
                        changes if usize::from(changes) <= UPLINK.parity_len() / 2 => {
                            BlockOutcome::Corrected(changes)
                        }
                        _ => BlockOutcome::Unused,
                    };
                    self.words[number] = Some(zeros);
                } else if let Some(word) = self.decode_block(&block, number, effort) {
                    self.outcomes[number] = BlockOutcome::Corrected(block.changes(&word));
                    self.words[number] = Some(word);
                }
            }
            if follows_content && let Some(word) = &self.words[number] {
                content.extend(&word[..UPLINK.data_len()]);
            }
        }
        self.payload = Payload::new(Link::Fisb, content).ok();
    }

    fn decode_block(&self, block: &SoftBlock, number: usize, effort: Effort) -> Option<Vec<u8>> {
        // A burst that is cut short ends in what reads as zeros, so zeros must prove themselves.
        let is_real = |word: &Vec<u8>| {
            word.iter().any(|byte| *byte != 0) || (number > 0 && block.supports(word))
        };
        let plain = block.decode(effort).filter(is_real);
        if plain.is_some() || effort == Effort::Quick {
            return plain;
        }
        let mut known = Vec::new();
        if self.aids.trailing_zeros {
            known.extend(trailing_zeros(block).map(|position| (position, 0xFF, 0)));
        }
        if number == 0 && self.aids.fixed_bits {
            known.extend(FIXED_BITS);
        }
        let aided = |station: &[u8]| {
            let station = station.iter().enumerate().map(|(n, byte)| (n, 0xFF, *byte));
            block
                .with_known_bits(known.iter().copied().chain(station))
                .decode(effort)
                .filter(is_real)
        };
        let stations = if number == 0 { &self.aids.stations[..] } else { &[] };
        let from_station = stations.iter().find_map(|station| aided(station));
        if from_station.is_some() || known.is_empty() {
            return from_station;
        }
        aided(&[])
    }
}

fn looks_unused(block: &SoftBlock) -> bool {
    let parity = block.soft()[UPLINK.data_len()..].as_flattened();
    parity.iter().filter(|bit| **bit >= 0.0).count() <= MAX_ONES_IN_UNUSED_PARITY
}

/// The run at the end of the data that is most likely zeros rather than random bytes. A soft
/// bit L adds about `ln 2 - max(L, 0)` to the logarithm of that ratio.
fn trailing_zeros(block: &SoftBlock) -> std::ops::Range<usize> {
    let end = UPLINK.data_len();
    let mut log_ratio = 0.0;
    let mut best = 0.0;
    let mut start = end;
    for (position, bits) in block.soft()[..end].iter().enumerate().rev() {
        log_ratio += bits.iter().map(|bit| LN_2 - bit.max(0.0)).sum::<f32>();
        if log_ratio > best {
            best = log_ratio;
            start = position;
        }
    }
    if end - start >= MIN_TRAILING_ZEROS { start..end } else { end..end }
}
