//! A set that forgets what it has not seen for longest, in two generations of hashes.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Far more reports than the stations within reach repeat, in about half a megabyte.
pub(super) const GENERATION_SIZE: usize = 50_000;

#[derive(Default)]
pub(super) struct RecentSet {
    young: HashSet<u64>,
    old: HashSet<u64>,
}

impl RecentSet {
    /// Whether `item` is new.
    pub(super) fn insert(&mut self, item: impl Hash) -> bool {
        let mut hasher = DefaultHasher::new();
        item.hash(&mut hasher);
        let hash = hasher.finish();
        let is_new = self.young.insert(hash) && !self.old.contains(&hash);
        if self.young.len() >= GENERATION_SIZE {
            self.old = std::mem::take(&mut self.young);
        }
        is_new
    }
}
