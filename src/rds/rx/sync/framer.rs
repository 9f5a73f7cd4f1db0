//! From symbols to groups: flywheel sync with look-back.
//!
//! Once an alignment is found, a group is decoded every 104 symbols. When the decoder doubts the
//! alignment, decoding goes on and the search runs beside it. A new lock goes back over the
//! symbols that are kept, so acquisition loses nothing.

use super::cusum::{CusumSync, Lock};
use super::pi_accumulator::PiAccumulator;
use crate::rds::block::{BLOCK_BITS, GROUP_BITS};
use crate::rds::rx::decode::{BLOCK_SYMBOLS, GROUP_SYMBOLS, GroupDecoder};
use crate::rds::rx::reception::Reception;
use crate::rds::rx::soft_symbol::SoftSymbol;
use crate::rds::waveform::BIT_RATE_HZ;

const GROUP: u64 = GROUP_BITS as u64;
const BLOCK: u64 = BLOCK_BITS as u64;
/// How far back a new lock can reach: about four seconds. More saves the start of a weaker signal,
/// and prints it later.
const MAX_LOOK_BACK: u64 = 48 * GROUP;
/// Weak blocks from this long before the search's evidence began may still be good.
const LOOK_BACK_MARGIN: u64 = 2 * GROUP;
/// A slip may cut a group short, so a new lock may decode that much of a group again.
const MAX_OVERLAP: u64 = 3 * BLOCK + BLOCK / 2;
/// The search may start a few groups back, and look back from there.
pub(crate) const KEPT_SYMBOLS: usize = MAX_LOOK_BACK as usize + 4 * GROUP_BITS;
/// Old symbols are dropped this many at a time, which spares copying.
const DROPPED_AT_ONCE: usize = 8 * GROUP_BITS;
/// After this long with no block, two seconds, the alignment and the station are given up. Longer
/// rides out a longer fade, and spends time decoding noise.
const SYNC_TIMEOUT: u64 = 24 * GROUP;
/// Blocks whose symbols have these error odds on average are not searched. Lower saves time on an
/// empty channel, and misses the weakest stations.
const MAX_MEAN_ERROR_ODDS: f32 = 0.6;

#[derive(Clone, Debug)]
pub(crate) struct Framer {
    symbols: Vec<SoftSymbol>,
    /// The position of `symbols[0]`.
    oldest: u64,
    decoder: GroupDecoder,
    /// The position of the next group to decode, while there is an alignment.
    next_group: Option<u64>,
    /// False while the alignment is beyond doubt.
    is_searching: bool,
    cusum: CusumSync,
    pi_accumulator: PiAccumulator,
    /// It never goes back, so two alignments cannot take turns over the same symbols for ever.
    next_search: u64,
    /// The end of the last block that was accepted.
    delivered_until: u64,
    /// Where the last lock was found.
    locked_at: u64,
}

impl Framer {
    pub(crate) fn new(decoder: GroupDecoder) -> Self {
        Self {
            // The input may begin in the middle of a group.
            symbols: vec![SoftSymbol::ERASED; KEPT_SYMBOLS],
            oldest: 0,
            decoder,
            next_group: None,
            is_searching: true,
            cusum: CusumSync::new(),
            pi_accumulator: PiAccumulator::new(),
            next_search: (KEPT_SYMBOLS - GROUP_BITS) as u64,
            delivered_until: 0,
            locked_at: 0,
        }
    }

    pub(crate) fn process(&mut self, symbols: &[SoftSymbol], groups: &mut Vec<Reception>) {
        self.symbols.extend_from_slice(symbols);
        let end = self.oldest + self.symbols.len() as u64;
        // Work is taken in the order that its last symbol came, whatever the chunks were.
        loop {
            let ready_group = self.next_group.filter(|at| at + GROUP_SYMBOLS as u64 <= end);
            let horizon = ready_group.map_or(end, |at| at + GROUP_SYMBOLS as u64);
            if self.is_searching && self.next_search + BLOCK_SYMBOLS as u64 <= horizon {
                self.search_at(self.next_search);
            } else if let Some(position) = ready_group {
                groups.extend(self.decode_at(position));
            } else {
                break;
            }
        }
        if self.symbols.len() > KEPT_SYMBOLS + DROPPED_AT_ONCE {
            let spent = self.symbols.len() - KEPT_SYMBOLS;
            self.symbols.drain(..spent);
            self.oldest += spent as u64;
        }
    }

    pub(crate) fn finish(&mut self, groups: &mut Vec<Reception>) {
        self.process(&[SoftSymbol::ERASED; GROUP_SYMBOLS], groups);
    }

    fn search_at(&mut self, position: u64) {
        self.next_search = position + 1;
        let from_here = &self.symbols[(position - self.oldest) as usize..];
        let Some(block) = from_here.first_chunk::<BLOCK_SYMBOLS>() else { return };
        self.pi_accumulator.add(position, &block[0], &block[1]);
        let error_odds: f32 = block.iter().map(|symbol| symbol.error_odds).sum();
        if error_odds > MAX_MEAN_ERROR_ODDS * BLOCK_SYMBOLS as f32 {
            return;
        }
        let candidate = self.pi_accumulator.candidate().map(|candidate| candidate.pi);
        let expected_a = candidate.or(self.decoder.expected_block_a());
        if let Some(lock) = self.cusum.test(position, &self.decoder.likelihood(block), expected_a) {
            self.lock(&lock, position);
        }
    }

    fn lock(&mut self, lock: &Lock, now: u64) {
        self.is_searching = false;
        self.locked_at = now;
        let alignment = lock.group_position % GROUP;
        if let Some(candidate) = self.pi_accumulator.candidate()
            && candidate.alignment == alignment
        {
            self.decoder.suggest_block_a(candidate.pi);
        }
        if self.next_group.is_some_and(|next| next % GROUP == alignment) {
            return;
        }
        let earliest = (lock.since.saturating_sub(LOOK_BACK_MARGIN))
            .max(self.delivered_until.saturating_sub(MAX_OVERLAP))
            .max(now.saturating_sub(MAX_LOOK_BACK));
        self.next_group = Some(earliest + (lock.group_position - earliest) % GROUP);
        self.decoder.realign();
    }

    /// The group at `position`, unless all its blocks are lost.
    fn decode_at(&mut self, position: u64) -> Option<Reception> {
        let start = (position - self.oldest) as usize;
        let mut reception = self.decoder.decode(&self.symbols[start..][..GROUP_SYMBOLS]);
        self.drop_repeated_blocks(position, &mut reception);
        self.next_group = Some(position + GROUP);
        self.check_alignment(position);

        // The time is taken from within a block that came, since the rest may be noise.
        let symbols = &self.symbols[start..];
        let first_block = reception.group.0.iter().position(Option::is_some)?;
        let bits_in = first_block * BLOCK_BITS + BLOCK_BITS / 2;
        let time_s = symbols[bits_in].time_s - (bits_in as f64 - 0.5) / BIT_RATE_HZ;
        reception.time_s = Some(time_s.max(0.0));
        let ebn0 = symbols[GROUP_BITS / 2].ebn0;
        reception.ebn0_db = (ebn0 > 0.0).then(|| 10.0 * ebn0.log10());
        Some(reception)
    }

    /// Symbols that gave a block under the last alignment give none under this one.
    fn drop_repeated_blocks(&mut self, position: u64, reception: &mut Reception) {
        for block_index in 0..4 {
            let block_position = position + block_index as u64 * BLOCK;
            if block_position + BLOCK / 2 < self.delivered_until {
                reception.lose(block_index);
            } else if reception.group.0[block_index].is_some() {
                self.delivered_until = block_position + BLOCK;
            }
        }
    }

    /// Ends the search, starts it or gives up, after the group at `position`.
    fn check_alignment(&mut self, position: u64) {
        if self.decoder.is_in_sync() {
            self.is_searching = false;
        } else if !self.is_searching {
            self.is_searching = true;
            self.cusum = CusumSync::new();
            self.pi_accumulator = PiAccumulator::new();
            let last_good = self.delivered_until.min(position);
            let uncertain_from = position.saturating_sub(GROUP).max(last_good);
            self.next_search = self.next_search.max(uncertain_from);
        } else if position > self.delivered_until.max(self.locked_at) + SYNC_TIMEOUT {
            self.next_group = None;
            self.decoder.lose_station();
        }
    }
}
