//! Telling a wrong block from a change: a change comes again.

use std::collections::VecDeque;

/// Enough for the names of a dynamic PS, or the frequency lists of a network.
const REMEMBERED: usize = 64;
/// The characters, or the frequencies, that one block holds.
const PER_BLOCK: usize = 2;

/// The texts or lists that came lately, the latest first.
#[derive(Clone, Debug)]
pub(super) struct NearDuplicateFilter<T>(VecDeque<Vec<T>>);

impl<T> Default for NearDuplicateFilter<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T: Clone + PartialEq> NearDuplicateFilter<T> {
    pub(super) fn knows(&self, value: &[T]) -> bool {
        self.0.iter().any(|known| known == value)
    }

    /// Remembers `value`. False if it is new, and one wrong block in a known value would explain it.
    pub(super) fn admit(&mut self, value: &[T]) -> bool {
        let index = self.0.iter().position(|known| known == value);
        let known = index.and_then(|index| self.0.remove(index));
        let is_credible = known.is_some() || !self.0.iter().any(|it| is_one_block_off(it, value));
        self.0.truncate(REMEMBERED - 1);
        self.0.push_front(known.unwrap_or_else(|| value.to_vec()));
        is_credible
    }
}

fn is_one_block_off<T: PartialEq>(one: &[T], other: &[T]) -> bool {
    let mut differences = (0..one.len().min(other.len())).filter(|at| one[*at] != other[*at]);
    let first = differences.next();
    one.len() == other.len()
        && first.is_some_and(|first| differences.all(|at| at < first + PER_BLOCK))
}
