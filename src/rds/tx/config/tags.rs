//! The tags of RadioText+ and eRT+.

use unicode_normalization::UnicodeNormalization;

use super::section::Section;
use super::value::Parsed;
use crate::rds::group::Tag;
use crate::rds::tables::Names;

pub(crate) const TITLE: u8 = 1;
pub(crate) const ARTIST: u8 = 4;
/// A tag starts within this many characters, and the first is at most this long.
const REACH: usize = 64;
const MAX_CLASS: u8 = 63;

/// A stretch of a text, and what it is: a tag of RadioText+.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TagSetting {
    /// By its words, which are looked up in the text.
    Words {
        /// The content type, from 0 to 63: 1 is a title, and 4 an artist.
        class: u8,
        /// The stretch itself.
        words: String,
    },
    /// By its place.
    Place {
        /// The content type, from 0 to 63.
        class: u8,
        /// Its first character, counted from 0.
        start: u8,
        /// In characters.
        length: u8,
    },
}

/// A RadioText as it is sent.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TaggedText {
    pub(crate) text: String,
    pub(crate) tags: Vec<TagSetting>,
    /// How often it is sent in its turn. With 0, the turn lasts a fixed time.
    pub(crate) repeats: u8,
    /// Of a song's text, the characters before it was cut.
    pub(crate) full_length: usize,
}

impl TaggedText {
    pub(crate) fn plain(text: &str) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// Content type 0 is no tag.
    pub(crate) fn has_tags(&self) -> bool {
        let class = |tag: &TagSetting| match tag {
            TagSetting::Words { class, .. } | TagSetting::Place { class, .. } => *class,
        };
        self.tags.iter().any(|tag| class(tag) != 0)
    }
}

/// The content type of a name such as `title`, `item.title` or `INFO.NEWS`.
pub(crate) fn class_of(name: &str) -> Option<u8> {
    // The standard gives these no names, and MiniRDS does.
    const UNNAMED: [&str; 5] = ["rfu_1", "rfu_2", "private_1", "private_2", "private_3"];
    const FIRST_UNNAMED: u8 = 54;
    let unnamed = UNNAMED.iter().position(|own| own.eq_ignore_ascii_case(name));
    Names::TAG_CLASSES
        .code(name)
        .or_else(|| Names::TAG_CLASSES.code(&format!("item.{name}")))
        .or(unnamed.map(|place| FIRST_UNNAMED + place as u8))
}

impl Section for Vec<TagSetting> {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        let class = class_of(key)
            .ok_or("it is no content type: those are such as title, artist and \"info.news\"")?;
        self.push(TagSetting::Words { class, words: text.nfc().collect() });
        Ok(())
    }
}

/// Finds the tags in their text, and orders them to fit the group.
pub(crate) fn place(settings: &[TagSetting], text: &str) -> Parsed<[Tag; 2]> {
    let mut tags = [Tag::default(); 2];
    if settings.len() > tags.len() {
        return Err(format!("{} tags, where a text takes two", settings.len()));
    }
    for (index, setting) in settings.iter().enumerate() {
        tags[index] = match setting {
            &TagSetting::Place { class, start, length } => tag(class, start.into(), length.into())?,
            TagSetting::Words { class, words } => find(*class, words, text, tags[0])?,
        };
    }
    // Some encoders' scripts count the end mark too.
    let is_outside =
        |tag: &Tag| tag.class != 0 && usize::from(tag.start + tag.extra) > text.chars().count();
    if tags.iter().any(is_outside) {
        return Err("a tag reaches past the end of the text".into());
    }
    if usize::from(tags[1].extra) >= REACH / 2 {
        tags.swap(0, 1);
    }
    if usize::from(tags[1].extra) >= REACH / 2 {
        return Err(format!("only one tag may be longer than {} characters", REACH / 2));
    }
    Ok(tags)
}

/// Prefers a place outside the other tag: an artist's name may come again in the title.
fn find(class: u8, words: &str, text: &str, other: Tag) -> Parsed<Tag> {
    let starts = || text.match_indices(words).map(|(at, _)| text[..at].chars().count());
    let length = words.chars().count();
    let taken = usize::from(other.start)..=usize::from(other.start + other.extra);
    let is_free =
        |start: &usize| other.class == 0 || start > taken.end() || start + length <= *taken.start();
    match starts().find(is_free).or(starts().next()) {
        Some(start) => tag(class, start, length),
        None => Err(format!("{words:?} is not in the text")),
    }
}

fn tag(class: u8, start: usize, length: usize) -> Parsed<Tag> {
    if class > MAX_CLASS {
        return Err(format!("{class} is no content type: those run from 0 to {MAX_CLASS}"));
    }
    if start >= REACH || !(1..=REACH).contains(&length) {
        return Err(format!(
            "a tag starts within the first {REACH} characters, and has 1 to {REACH}"
        ));
    }
    Ok(Tag { class, start: start as u8, extra: length as u8 - 1 })
}
