//! The tags of RadioText+ and eRT+.

use unicode_normalization::UnicodeNormalization;

use super::value::Parsed;
use super::{Conflict, Part, Section, Station};
use crate::rds::group::Tag;
use crate::rds::tables::Names;

pub(super) const TITLE: u8 = 1;
pub(super) const ARTIST: u8 = 4;
/// A tag starts within this many characters, and the first is at most this long.
const REACH: usize = 64;

/// A tag by its words, or by its place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TagSetting {
    Words(u8, String),
    Place(Tag),
}

impl Section for Vec<TagSetting> {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        let class =
            Names::TAG_CLASSES.code(key).or(Names::TAG_CLASSES.code(&format!("item.{key}")));
        let class = class
            .ok_or("it is no content type: those are such as title, artist and \"info.news\"")?;
        self.push(TagSetting::Words(class, text.nfc().collect()));
        Ok(())
    }
}

/// Tries each tag alone, so that an error can name its key.
pub(crate) fn check_each(station: &Station) -> Result<(), Conflict> {
    let rt = station.radiotext().unwrap_or_default();
    for (key, class, words) in
        [("artist", ARTIST, &station.artist), ("title", TITLE, &station.title)]
    {
        if let Some(words) = words {
            find(class, words, &rt, Tag::default()).map_err(|reason| Conflict::new(key, reason))?;
        }
    }
    let ert = station.ert.as_deref().unwrap_or_default();
    for (key, settings, text) in
        [("rt_plus", &station.rt_plus, &*rt), ("ert_plus", &station.ert_plus, ert)]
    {
        for (index, alone) in settings.chunks(1).enumerate() {
            place(alone, text).map_err(|reason| Conflict {
                key,
                part: Part::InnerKey(index),
                reason,
            })?;
        }
    }
    Ok(())
}

/// Finds the tags in their text, and orders them to fit the group.
pub(crate) fn place(settings: &[TagSetting], text: &str) -> Parsed<[Tag; 2]> {
    let mut tags = [Tag::default(); 2];
    if settings.len() > tags.len() {
        return Err(format!("{} tags, where a text takes two", settings.len()));
    }
    for (index, setting) in settings.iter().enumerate() {
        tags[index] = match setting {
            TagSetting::Place(tag) => *tag,
            TagSetting::Words(class, words) => find(*class, words, text, tags[0])?,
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
    let fits = usize::from(tags[1].extra) < REACH / 2;
    fits.then_some(tags).ok_or(format!("only one tag may be longer than {} characters", REACH / 2))
}

/// Prefers a place outside the other tag: an artist's name may come again in the title.
fn find(class: u8, words: &str, text: &str, other: Tag) -> Parsed<Tag> {
    let starts = || text.match_indices(words).map(|(at, _)| text[..at].chars().count());
    let length = words.chars().count();
    let taken = usize::from(other.start)..=usize::from(other.start + other.extra);
    let is_free =
        |start: &usize| other.class == 0 || start > taken.end() || start + length <= *taken.start();
    match starts().find(is_free).or(starts().next()) {
        Some(start) if start < REACH && (1..=REACH).contains(&length) => {
            Ok(Tag { class, start: start as u8, extra: length as u8 - 1 })
        }
        Some(_) => {
            Err(format!("a tag starts within the first {REACH} characters, and has 1 to {REACH}"))
        }
        None => Err(format!("{words:?} is not in the text")),
    }
}
