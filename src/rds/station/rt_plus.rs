//! Pairing the tags of RadioText+ with the text that they were sent for.

use crate::rds::group::{Tag, TextTags};

/// Some stations alternate a few groups of tags for one text.
const MAX_TAG_GROUPS: usize = 8;
/// A new item changes both text and tags, but not at one instant. Where only one has changed, the
/// text must come round this often before they are believed to belong together.
const PASSES_TO_SETTLE: u32 = 2;

#[derive(Clone, Debug, Default)]
pub(super) struct RtPlusMatcher {
    /// The last text that had tags, and those tags.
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
    pub(super) fn cut(&mut self, tags: TextTags, text: Option<&str>) -> Vec<(u8, String)> {
        let has_tags = tags.tags().iter().any(|tag| tag.class != 0);
        let Some(text) = text.filter(|text| has_tags && self.belongs(tags, text)) else {
            return Vec::new();
        };
        tags.tags().into_iter().filter_map(|tag| cut_one(tag, text)).collect()
    }

    fn belongs(&mut self, tags: TextTags, text: &str) -> bool {
        // A group that lost its last block has only the first tag.
        let is_alike = |old: &TextTags| tags.is_part_of(*old) || old.is_part_of(tags);
        let is_old_text = self.text == text;
        let are_old_tags = self.paired.iter().any(is_alike);
        if is_old_text != are_old_tags {
            let waited = self.waiting.iter().find(|(waiting, _)| is_alike(waiting));
            let Some((_, passes)) = waited else {
                self.waiting.truncate(MAX_TAG_GROUPS - 1);
                self.waiting.insert(0, (tags, 0));
                return false;
            };
            if *passes < PASSES_TO_SETTLE {
                return false;
            }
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
}

fn cut_one(tag: Tag, text: &str) -> Option<(u8, String)> {
    let length = usize::from(tag.extra) + 1;
    let stretch: String = text.chars().skip(tag.start.into()).take(length).collect();
    // Some encoders count one character too many, which then falls on the end mark.
    let fits = stretch.chars().count() + 1 >= length;
    if tag.class == 0 || !fits || stretch.trim().is_empty() {
        return None;
    }
    Some((tag.class, stretch.trim_end().into()))
}
