//! From symbols to groups: keeps the recent past, searches it when the alignment is in doubt, and
//! goes back over it once one is found, so that acquisition loses nothing.

use super::echo::Echo;
use super::evidence::{BLOCK_SYMBOLS, Evidence};
use super::judge::{JUDGED_SYMBOLS, Judge};
use super::reader::Hazards;
use super::search::{Found, Search};
use super::soft::SoftSymbol;
use super::{Options, Reception};
use crate::rds::block::{BLOCK_BITS, GROUP_BITS};
use crate::rds::waveform::BIT_RATE_HZ;

const GROUP: u64 = GROUP_BITS as u64;
const BLOCK: u64 = BLOCK_BITS as u64;
/// How far back a new lock can reach: about four seconds.
const HISTORY: u64 = 48 * GROUP;
/// The search may start a few groups back, and reach the history from there.
const KEPT: usize = HISTORY as usize + 4 * GROUP_BITS;
/// After this long with no block, two seconds, the alignment and the station are given up.
const PATIENCE: u64 = 24 * GROUP;
/// Blocks are not worth searching when their symbols are this doubtful on average.
const HOPELESS_DOUBT: f32 = 0.6;

/// Positions count symbols; a block's position is that of the symbol before its first bit.
#[derive(Clone, Debug)]
pub(super) struct Framer {
    symbols: Vec<SoftSymbol>,
    /// The position of `symbols[0]`.
    oldest: u64,
    judge: Judge,
    polarity_doubt: f32,
    next_group: Option<u64>,
    search: Search,
    echo: Echo,
    /// It never goes back, so two alignments cannot take turns over the same symbols for ever.
    next_search: u64,
    /// False while the alignment is beyond doubt.
    is_searching: bool,
    /// The end of the last block that was accepted.
    delivered: u64,
    /// Where the last lock was found.
    locked: u64,
}

impl Framer {
    pub(super) fn new(options: Options, hazards: Hazards) -> Self {
        Self {
            // The input may begin in the middle of a group.
            symbols: vec![SoftSymbol::UNKNOWN; KEPT],
            oldest: 0,
            judge: Judge::new(options, hazards),
            polarity_doubt: hazards.polarity,
            next_group: None,
            search: Search::new(),
            echo: Echo::new(),
            next_search: (KEPT - GROUP_BITS) as u64,
            is_searching: true,
            delivered: 0,
            locked: 0,
        }
    }

    pub(super) fn process(&mut self, symbols: &[SoftSymbol], groups: &mut Vec<Reception>) {
        self.symbols.extend_from_slice(symbols);
        let end = self.oldest + self.symbols.len() as u64;
        // Work is taken in the order that its last symbol came, whatever the chunks were.
        loop {
            let group = self.next_group.filter(|at| at + JUDGED_SYMBOLS as u64 <= end);
            let horizon = group.map_or(end, |at| at + JUDGED_SYMBOLS as u64);
            if self.is_searching && self.next_search + BLOCK_SYMBOLS as u64 <= horizon {
                self.search_at(self.next_search);
            } else if let Some(position) = group {
                groups.extend(self.judge_at(position));
            } else {
                break;
            }
        }
        if self.symbols.len() > KEPT + 8 * GROUP_BITS {
            let spent = self.symbols.len() - KEPT;
            self.symbols.drain(..spent);
            self.oldest += spent as u64;
        }
    }

    pub(super) fn finish(&mut self, groups: &mut Vec<Reception>) {
        self.process(&[SoftSymbol::UNKNOWN; JUDGED_SYMBOLS], groups);
    }

    fn search_at(&mut self, position: u64) {
        self.next_search = position + 1;
        let Some(block) =
            self.symbols[(position - self.oldest) as usize..].first_chunk::<BLOCK_SYMBOLS>()
        else {
            return;
        };
        self.echo.add(position, [&block[0], &block[1]]);
        if block.iter().map(|symbol| symbol.doubt).sum::<f32>()
            > HOPELESS_DOUBT * BLOCK_SYMBOLS as f32
        {
            return;
        }
        let pi = self.echo.hint.map(|hint| hint.pi).or(self.judge.pi());
        if let Some(found) =
            self.search.test(position, &Evidence::new(block, self.polarity_doubt), pi)
        {
            self.lock(&found, position);
        }
    }

    fn lock(&mut self, found: &Found, now: u64) {
        (self.is_searching, self.locked) = (false, now);
        if let Some(hint) = self.echo.hint.filter(|hint| hint.alignment == found.alignment % GROUP)
        {
            self.judge.expect_pi(hint.pi);
        }
        if self.next_group.is_some_and(|next| next % GROUP == found.alignment % GROUP) {
            return;
        }
        // Weak blocks before the evidence began may still be good. A slip may cut a group short,
        // and the rest of that group is then judged again.
        let earliest = (found.since.saturating_sub(2 * GROUP))
            .max(self.delivered.saturating_sub(3 * BLOCK + BLOCK / 2))
            .max(now.saturating_sub(HISTORY));
        self.next_group = Some(earliest + (found.alignment - earliest) % GROUP);
        self.judge.realign();
    }

    fn judge_at(&mut self, position: u64) -> Option<Reception> {
        let symbols = &self.symbols[(position - self.oldest) as usize..][..JUDGED_SYMBOLS];
        let mut reception = self.judge.judge(symbols);
        for (place, start) in (position..).step_by(BLOCK_BITS).take(4).enumerate() {
            if start + BLOCK / 2 < self.delivered {
                reception.lose(place);
            } else if reception.group.0[place].is_some() {
                self.delivered = start + BLOCK;
            }
        }
        self.next_group = Some(position + GROUP);
        if self.judge.is_aligned() {
            self.is_searching = false;
        } else if !self.is_searching {
            (self.search, self.echo, self.is_searching) = (Search::new(), Echo::new(), true);
            let doubtful_from = position.saturating_sub(GROUP).max(self.delivered.min(position));
            self.next_search = self.next_search.max(doubtful_from);
        } else if position > self.delivered.max(self.locked) + PATIENCE {
            self.next_group = None;
            self.judge.forget();
        }

        let first = reception.group.0.iter().position(Option::is_some)?;
        let bits_in = first * BLOCK_BITS + BLOCK_BITS / 2;
        let (known, middle) = (symbols[bits_in], symbols[GROUP_BITS / 2]);
        reception.time_s = Some((known.time_s - (bits_in as f64 - 0.5) / BIT_RATE_HZ).max(0.0));
        reception.ebn0_db = (middle.ebn0 > 0.0).then(|| 10.0 * middle.ebn0.log10());
        Some(reception)
    }
}
