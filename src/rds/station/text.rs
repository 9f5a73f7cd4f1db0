//! Putting a text together from its segments, without mixing two texts.
//!
//! A text counts as sent in one of two cases. Its pairs of bytes came in order from the start, in a
//! pass that did not turn from old to new on the way. Or every pair has come since the text last
//! changed, and most of them twice unless the flag vouches for it.
//!
//! A turn of the A/B flag starts a new text. But some stations turn it on every pass, and then the
//! pairs are kept across the turn until one of them is contradicted.

use super::encoding::Encoding;
use super::near_duplicates::NearDuplicateFilter;
use super::pair::{Pair, are_one_text};
use super::unmarked::ShortPasses;

/// A text with no end mark is whole once this many passes have stopped at the same place.
const WRAPS_TO_CONFIRM: usize = 2;
/// The same for a text of one segment, since some stations send each segment several times in a row.
const WRAPS_TO_CONFIRM_ONE_SEGMENT: usize = 8;
const PAIRS_PER_SEGMENT: usize = 2;
/// Where groups get lost, blocks also go wrong. So for this many pairs after a loss, an unusual pair
/// must come twice. More prints fewer wrong letters, and texts with accents later.
const WARY_PAIRS: usize = 32;
/// In a text that is pieced together from broken passes and has never changed, one pair in this many may have come only
/// once. Lower prints more texts, and more mixes (the `texts` rows of the truth measure).
const PAIRS_PER_SINGLE: usize = 4;

/// The pairs that have come in order from the start.
#[derive(Clone, Copy, Debug, Default)]
struct Pass {
    length: usize,
    /// The pass so far only repeats what was there.
    is_repeat: bool,
}

#[derive(Clone, Debug)]
pub(super) struct TextBuffer {
    pub(super) encoding: Encoding,
    pairs: Vec<Option<Pair>>,
    flag: Option<bool>,
    /// The flag was seen to turn and nothing has changed since, so what came under it is one text.
    is_flagged: bool,
    /// A pair has changed since the flag last turned, so that a mix is likelier.
    has_changed: bool,
    /// The pairs as they were when the flag last turned.
    before_turn: Vec<Option<Pair>>,
    /// The text has begun again since then.
    has_restarted: bool,
    /// The pass that a turn has just ended, if it had no end mark.
    ended_by_turn: Option<Vec<[u8; 2]>>,
    short_passes: ShortPasses,
    pass: Option<Pass>,
    /// Groups lost since the last pair.
    lost: usize,
    pairs_since_loss: usize,
    last_index: Option<usize>,
    /// Where the last passes of a text with no end mark stopped, and how many did so.
    last_wrap: Option<(usize, usize)>,
    /// The text, while nothing has contradicted it.
    whole: Option<String>,
    near_duplicates: NearDuplicateFilter<u8>,
}

impl TextBuffer {
    pub(super) fn name() -> Self {
        Self::up_to(8, Encoding::Name)
    }

    pub(super) fn up_to(bytes: usize, encoding: Encoding) -> Self {
        Self {
            encoding,
            pairs: vec![None; bytes / 2],
            flag: None,
            is_flagged: false,
            has_changed: false,
            before_turn: Vec::new(),
            has_restarted: false,
            ended_by_turn: None,
            short_passes: ShortPasses::default(),
            pass: None,
            lost: 0,
            pairs_since_loss: usize::MAX,
            last_index: None,
            last_wrap: None,
            whole: None,
            near_duplicates: NearDuplicateFilter::default(),
        }
    }

    pub(super) fn whole(&self) -> Option<&str> {
        self.whole.as_deref()
    }

    /// Takes the flag and the size that the next segment comes with.
    pub(super) fn expect(&mut self, flag: bool, bytes: usize) {
        if self.pairs.len() != bytes / 2 {
            *self = Self { is_flagged: self.flag.is_some(), ..Self::up_to(bytes, self.encoding) };
        } else if self.flag == Some(!flag) {
            self.turn();
        }
        self.flag = Some(flag);
    }

    fn turn(&mut self) {
        self.ended_by_turn = self.short_pass();
        let is_idle = !self.has_restarted && are_one_text(&self.pairs, &self.before_turn);
        self.before_turn.clone_from(&self.pairs);
        self.has_restarted = false;
        for pair in self.pairs.iter_mut().flatten() {
            pair.is_since_turn = false;
        }
        if is_idle {
            self.is_flagged = false;
        } else {
            self.forget_before_turn();
            self.pass = None;
            self.last_index = None;
        }
    }

    /// The last turn did start a new text.
    fn forget_before_turn(&mut self) {
        for pair in &mut self.pairs {
            *pair = pair.filter(|pair| pair.is_since_turn);
        }
        self.is_flagged = true;
        self.has_changed = false;
        self.whole = None;
        self.last_wrap = None;
        self.near_duplicates = NearDuplicateFilter::default();
    }

    /// The pairs so far, if they came in one pass that is all there is, and make no text yet.
    fn short_pass(&self) -> Option<Vec<[u8; 2]>> {
        let length = self.pass?.length;
        let is_all = self.lost == 0 && self.pairs[length..].iter().all(Option::is_none);
        let is_open = self.whole.is_none() && self.end_mark().is_none() && !self.is_name();
        (is_all && is_open).then(|| self.bytes(length))
    }

    fn repeated_short_pass(&mut self, pairs: Vec<[u8; 2]>) -> Option<String> {
        self.short_passes.add_pass(&pairs);
        self.short_passes.is_text(&pairs).then(|| self.encoding.decode(pairs.into_iter().map(Some)))
    }

    /// Groups went by that may have been of this text.
    pub(super) fn lose(&mut self, groups: usize) {
        self.lost = self.lost.saturating_add(groups);
        if groups > 0 {
            self.pairs_since_loss = 0;
        }
    }

    /// Takes the pairs of the segment that starts at pair `first`. Returns the text once each time
    /// that it has been sent.
    pub(super) fn receive(&mut self, first: usize, pairs: &[Option<[u8; 2]>]) -> Option<String> {
        let ended_by_turn = self.ended_by_turn.take();
        let mut text = None;
        if first == 0 {
            text = self.wrap().or_else(|| self.repeated_short_pass(ended_by_turn?));
        }
        let is_earlier = |pair: &Option<Pair>| pair.is_some_and(|pair| pair.is_since_turn);
        self.has_restarted |= self.pairs.iter().skip(first + pairs.len()).any(is_earlier);
        for (index, pair) in (first..self.pairs.len()).zip(pairs) {
            match pair {
                Some(bytes) => text = self.store(index, *bytes, pairs.len()).or(text),
                None => self.lose(1),
            }
        }
        text
    }

    /// What has come of the text, with spaces for the rest.
    pub(super) fn partial(&self) -> String {
        let in_pass = self.pass.map_or(0, |pass| pass.length);
        let fresh = |at: usize| self.pairs[at].filter(|pair| pair.is_current || at < in_pass);
        self.encoding.decode(
            (0..self.end_mark().unwrap_or(self.pairs.len())).map(|at| Some(fresh(at)?.bytes)),
        )
    }

    /// Some stations send no end mark and just start again. Two such passes give the length.
    fn wrap(&mut self) -> Option<String> {
        let length = self.last_index? + 1;
        let is_longest = self.pairs[length..].iter().flatten().all(|pair| !pair.is_current);
        if self.is_name() || length == self.pairs.len() || self.lost > 0 {
            return None;
        }
        let wraps = self
            .last_wrap
            .filter(|(last, _)| *last == length)
            .map_or(1, |(_, wraps)| wraps.saturating_add(1));
        self.last_wrap = Some((length, wraps));
        let wraps_needed = if length <= PAIRS_PER_SEGMENT {
            WRAPS_TO_CONFIRM_ONE_SEGMENT
        } else {
            WRAPS_TO_CONFIRM
        };
        let is_confirmed = is_longest && wraps >= wraps_needed;
        let is_marked = self.end_mark().is_some_and(|end| end <= length);
        if is_confirmed && !is_marked { self.complete(length) } else { None }
    }

    fn store(&mut self, index: usize, bytes: [u8; 2], per_segment: usize) -> Option<String> {
        // What follows the end mark is padding, and some encoders leave rubbish there.
        let is_padding = self.end_mark().is_some_and(|end| index >= end && self.is_sent(end));
        let is_contradicted = |old: Pair| !old.is_since_turn && old.bytes != bytes;
        if !is_padding && self.pairs[index].is_some_and(is_contradicted) {
            self.forget_before_turn();
        }
        let before = self.pairs[index].map(|pair| pair.bytes);
        let is_same = before == Some(bytes);
        let is_expected = is_same || (before.is_none() && self.is_flagged);
        if !is_expected && !is_padding {
            // A pair left from the text before is bound to differ, and shows no further change.
            // Names follow each other too fast to count on that.
            if self.pairs[index].is_some_and(|pair| pair.is_current || self.is_name()) {
                self.start_over();
            }
            self.whole = None;
            self.last_wrap = None;
        }
        self.pairs[index] =
            Some(Pair { bytes, is_current: true, is_repeated: is_same, is_since_turn: true });

        // So many lost groups could hide a whole pass, and with it a change of text.
        let is_unbroken = std::mem::take(&mut self.lost) < self.pairs.len() / per_segment;
        self.pass = match self.pass.filter(|_| is_unbroken) {
            Some(pass) if is_same && index < pass.length && index + per_segment >= pass.length => {
                Some(pass)
            }
            _ if index == 0 => Some(Pass { length: 1, is_repeat: is_same }),
            Some(pass)
                if index == pass.length && (is_same || before.is_none() || !pass.is_repeat) =>
            {
                Some(Pass { length: index + 1, ..pass })
            }
            _ => None,
        };
        self.last_index = Some(index);
        self.pairs_since_loss = self.pairs_since_loss.saturating_add(1);

        let length = self.end_mark().or_else(|| self.known_length()).unwrap_or(self.pairs.len());
        let is_due = index + 1 == length || self.whole.is_none();
        if is_due { self.complete(length) } else { None }
    }

    /// The length of the pass so far, if it is a text that is known to stop there.
    fn known_length(&self) -> Option<usize> {
        let length = Some(self.pass?.length).filter(|it| self.short_passes.has_length(*it))?;
        self.short_passes.is_text(&self.bytes(length)).then_some(length)
    }

    fn start_over(&mut self) {
        for pair in self.pairs.iter_mut().flatten() {
            pair.is_current = false;
        }
        self.has_changed = true;
        self.is_flagged = false;
    }

    fn is_sent(&self, length: usize) -> bool {
        let is_wary = self.pairs_since_loss < WARY_PAIRS;
        if is_wary && !self.all(length, |pair| pair.is_repeated || pair.is_ordinary()) {
            return false;
        }
        if self.pass.is_some_and(|pass| pass.length >= length) {
            return true;
        }
        self.all(length, |pair| pair.is_current) && (self.is_flagged || self.is_repeated(length))
    }

    /// Whether enough of the pairs have come twice. Names change too fast for any to be spared.
    fn is_repeated(&self, length: usize) -> bool {
        if self.is_name() {
            return self.all(length, |pair| pair.is_repeated);
        }
        // Most of a short RadioText may be spaces, which would take long to come twice each.
        let written = self.pairs[..length].iter().flatten().filter(|pair| !pair.is_blank());
        let singles = written.clone().filter(|pair| !pair.is_repeated).count();
        let allowed = if self.has_changed { 0 } else { written.count() / PAIRS_PER_SINGLE };
        singles <= allowed
    }

    fn bytes(&self, length: usize) -> Vec<[u8; 2]> {
        self.pairs[..length].iter().flatten().map(|pair| pair.bytes).collect()
    }

    fn all(&self, length: usize, holds: impl Fn(Pair) -> bool) -> bool {
        self.pairs[..length].iter().all(|pair| pair.is_some_and(&holds))
    }

    /// The first `length` pairs as a text, if that was sent.
    fn complete(&mut self, length: usize) -> Option<String> {
        if !self.is_sent(length) {
            return None;
        }
        let pairs = self.bytes(length);
        if !self.near_duplicates.admit(pairs.as_flattened())
            && !self.all(length, |pair| pair.is_repeated)
        {
            self.pass = None;
            self.start_over();
            return None;
        }
        for pair in self.pairs[..length].iter_mut().flatten() {
            pair.is_current = true;
        }
        self.short_passes.add_text(&pairs);
        self.whole = Some(self.encoding.decode(pairs.into_iter().map(Some)));
        self.whole.clone()
    }

    /// The number of pairs up to and with the first end mark.
    fn end_mark(&self) -> Option<usize> {
        let is_end = |pair: &Option<Pair>| pair.is_some_and(|it| self.encoding.is_end(it.bytes));
        self.pairs.iter().position(is_end).map(|index| index + 1)
    }

    fn is_name(&self) -> bool {
        self.encoding == Encoding::Name
    }
}
