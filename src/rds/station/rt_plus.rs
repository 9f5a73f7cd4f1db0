//! Pairing the tags of RadioText+ with the text that they were sent for.
//!
//! A new item changes both text and tags, but not at one instant, and either may come first. So
//! tags wait while only one of the two has changed, or while they would cut a word in two.

use crate::rds::group::{Tag, TextTags};

/// Some stations alternate a few groups of tags for one text.
const MAX_TAG_GROUPS: usize = 8;
/// For each of the two doubts, the text must come round this often before the tags are believed
/// to be its own. More cuts fewer tags from the wrong text, and misses more of a short item.
const PASSES_TO_SETTLE: u32 = 2;
/// The same, with both doubts at once.
const PASSES_TO_SETTLE_BOTH: u32 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct RtPlusMatcher {
    /// The last text that had groups of tags, and those. A group may say that there are no tags.
    text: String,
    paired: Vec<TextTags>,
    /// Tags that wait for a text, each with the passes that the text has made since.
    waiting: Vec<(TextTags, u32)>,
    latest_text: String,
}

impl RtPlusMatcher {
    pub(super) fn text_passed(&mut self, text: &str) {
        if self.latest_text != text {
            self.latest_text = text.into();
            self.waiting.clear();
        }
        for (_, passes) in &mut self.waiting {
            *passes = passes.saturating_add(1);
        }
    }

    /// The class and text of each tag, if the tags belong to `text`.
    pub(super) fn cut(&mut self, tags: TextTags, text: &str) -> Vec<(u8, String)> {
        if !self.belongs(tags, text) {
            return Vec::new();
        }
        used(tags).filter_map(|tag| cut_one(tag, text)).collect()
    }

    fn belongs(&mut self, tags: TextTags, text: &str) -> bool {
        let is_old_text = self.text == text;
        let are_old_tags = self.paired.iter().any(|old| are_alike(*old, tags));
        let has_one_changed = is_old_text != are_old_tags;
        let cuts_a_word = used(tags).any(|tag| !fits_words(tag, text));
        let passes_needed = match (has_one_changed, cuts_a_word) {
            _ if is_old_text && are_old_tags => 0,
            (false, false) => 0,
            (true, true) => PASSES_TO_SETTLE_BOTH,
            _ => PASSES_TO_SETTLE,
        };
        if passes_needed > 0 && self.passes_waited(tags) < passes_needed {
            return false;
        }
        if !is_old_text {
            self.text = text.into();
            self.paired.clear();
        }
        if !self.paired.contains(&tags) {
            self.paired.truncate(MAX_TAG_GROUPS - 1);
            self.paired.insert(0, tags);
        }
        true
    }

    fn passes_waited(&mut self, tags: TextTags) -> u32 {
        if let Some((_, passes)) = self.waiting.iter().find(|(old, _)| are_alike(*old, tags)) {
            return *passes;
        }
        self.waiting.truncate(MAX_TAG_GROUPS - 1);
        self.waiting.insert(0, (tags, 0));
        0
    }
}

/// The tags that mark something.
pub(super) fn used(tags: TextTags) -> impl Iterator<Item = Tag> {
    tags.tags().into_iter().filter(|tag| tag.class != 0)
}

/// A group that lost its last block has only the first tag.
fn are_alike(one: TextTags, other: TextTags) -> bool {
    let has_tags = |tags| used(tags).next().is_some();
    has_tags(one) == has_tags(other) && (one.is_part_of(other) || other.is_part_of(one))
}

/// Whether the tag starts and ends between words. Some encoders count one character too many.
fn fits_words(tag: Tag, text: &str) -> bool {
    let letters: Vec<bool> = text.chars().map(char::is_alphanumeric).collect();
    let is_letter = |at: usize| letters.get(at) == Some(&true);
    let is_inside_word = |at: usize| at > 0 && is_letter(at - 1) && is_letter(at);
    let start = usize::from(tag.start);
    let end = start + usize::from(tag.extra) + 1;
    end <= letters.len() + 1 && !is_inside_word(start) && !is_inside_word(end)
}

fn cut_one(tag: Tag, text: &str) -> Option<(u8, String)> {
    let length = usize::from(tag.extra) + 1;
    let stretch: String = text.chars().skip(tag.start.into()).take(length).collect();
    // The one character too many may fall on the end mark.
    let fits = stretch.chars().count() + 1 >= length;
    (fits && !stretch.trim().is_empty()).then(|| (tag.class, stretch.trim_end().into()))
}
