//! Putting a text together from its segments, without mixing two texts.
//!
//! A text counts as sent in one of two cases. Its pairs of bytes came in order from the start, in a
//! pass that did not turn from old to new on the way. Or every pair has come since the text last
//! changed, and twice unless the flag vouches for it.

use super::encoding::Encoding;
use super::near_duplicates::NearDuplicateFilter;

#[derive(Clone, Copy, Debug)]
struct Pair {
    bytes: [u8; 2],
    /// It has come since the text last changed.
    is_current: bool,
    /// It has come twice.
    is_repeated: bool,
}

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
    pass: Option<Pass>,
    /// Groups lost since the last pair.
    lost: usize,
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
            pass: None,
            lost: 0,
            last_index: None,
            last_wrap: None,
            whole: None,
            near_duplicates: NearDuplicateFilter::default(),
        }
    }

    pub(super) fn whole(&self) -> Option<&str> {
        self.whole.as_deref()
    }

    /// A turn of the flag, or another size, starts a new text.
    pub(super) fn expect(&mut self, flag: bool, bytes: usize) {
        if self.flag != Some(flag) || self.pairs.len() != bytes / 2 {
            let blank = Self::up_to(bytes, self.encoding);
            let is_flagged = self.flag.is_some();
            *self = Self { flag: Some(flag), is_flagged, ..blank };
        }
    }

    /// Groups went by that may have been of this text.
    pub(super) fn lose(&mut self, groups: usize) {
        self.lost = self.lost.saturating_add(groups);
    }

    /// Takes the pairs of the segment that starts at pair `first`. Returns the text once each time
    /// that it has been sent.
    pub(super) fn receive(&mut self, first: usize, pairs: &[Option<[u8; 2]>]) -> Option<String> {
        let mut text = if first == 0 { self.wrap() } else { None };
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
        // A first segment that is only sent several times in a row is no whole text.
        let is_confirmed = is_longest && wraps >= if length <= 2 { 8 } else { 2 };
        let is_marked = self.end_mark().is_some_and(|end| end <= length);
        if is_confirmed && !is_marked { self.complete(length) } else { None }
    }

    fn store(&mut self, index: usize, bytes: [u8; 2], per_segment: usize) -> Option<String> {
        let before = self.pairs[index].map(|pair| pair.bytes);
        let is_same = before == Some(bytes);
        // What follows the end mark is padding, and some encoders leave rubbish there.
        let is_padding = self.end_mark().is_some_and(|end| index >= end && self.is_sent(end));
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
        self.pairs[index] = Some(Pair { bytes, is_current: true, is_repeated: is_same });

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

        let length = self.end_mark().unwrap_or(self.pairs.len());
        let is_due = index + 1 == length || self.whole.is_none();
        if is_due { self.complete(length) } else { None }
    }

    fn start_over(&mut self) {
        for pair in self.pairs.iter_mut().flatten() {
            pair.is_current = false;
        }
        self.is_flagged = false;
    }

    fn is_sent(&self, length: usize) -> bool {
        // Most of a short RadioText may be spaces, which would take long to come twice each.
        let is_sure = |pair: Pair| {
            pair.is_repeated || self.is_flagged || (!self.is_name() && pair.bytes == [b' '; 2])
        };
        self.pass.is_some_and(|pass| pass.length >= length)
            || self.all(length, |pair| pair.is_current && is_sure(pair))
    }

    fn all(&self, length: usize, holds: impl Fn(Pair) -> bool) -> bool {
        self.pairs[..length].iter().all(|pair| pair.is_some_and(&holds))
    }

    /// The first `length` pairs as a text, if that was sent.
    fn complete(&mut self, length: usize) -> Option<String> {
        if !self.is_sent(length) {
            return None;
        }
        let pairs: Vec<[u8; 2]> =
            self.pairs[..length].iter().flatten().map(|it| it.bytes).collect();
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
