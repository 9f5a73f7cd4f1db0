//! The RadioTexts and the names that a station sends in turn.

use super::conflict::Conflict;
use super::station::Station;
use super::tags::{ARTIST, TITLE, TagSetting, TaggedText};
use super::template;
use crate::rds::group::GroupType;

pub(crate) const NAME_LENGTH: usize = 8;

impl Station {
    /// The RadioText, made from artist and title if there is no other. Of several, the first.
    pub fn radiotext(&self) -> Option<String> {
        self.radiotexts().into_iter().next().map(|first| first.text)
    }

    pub(crate) fn radiotext_tags(&self) -> Vec<TagSetting> {
        match self.radiotexts().into_iter().next() {
            Some(first) => first.tags,
            None => self.rt_plus.clone(),
        }
    }

    /// Group 2B holds half as much as 2A.
    pub(crate) fn radiotext_room(&self) -> usize {
        if self.sequence.contains(&GroupType::b(2)) { 32 } else { 64 }
    }

    /// A text that was set last stands alone. So does a song, unless the list has a place for it.
    pub(crate) fn radiotexts(&self) -> Vec<TaggedText> {
        let has_place_for_song = self.rt_list.iter().any(|listed| listed.is_template);
        let mut texts = match &self.rt {
            Some(text) => vec![self.with_song_tags(text)],
            None if self.has_song() && !has_place_for_song => {
                let mut song = self.song(self.rt_template.as_deref().unwrap_or(template::DEFAULT));
                song.tags.extend_from_slice(&self.rt_plus);
                vec![song]
            }
            None => self.listed_texts(),
        };
        texts.extend(self.rt2.as_deref().map(TaggedText::plain));
        texts.retain(|text| !text.text.is_empty());
        texts
    }

    /// A song that is too long is cut on the air. One that is set beforehand can be put right.
    pub(crate) fn check_song_fits(&self) -> Result<(), Conflict> {
        let max = self.radiotext_room();
        let Some(long) = self.radiotexts().into_iter().find(|text| text.full_length > max) else {
            return Ok(());
        };
        let reason =
            format!("the text has {} characters, and RDS allows {max} here", long.full_length);
        Err(Conflict::new(if self.title.is_some() { "title" } else { "artist" }, reason))
    }

    /// The pages of the dynamic name, and then the station's own. At least one, which may be blank.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names = pages(&self.dynamic_name());
        if names.is_empty() || self.ps.is_some() {
            names.push(self.ps.clone().unwrap_or_default());
        }
        names
    }

    pub(crate) fn dynamic_name(&self) -> String {
        match self.dynamic_ps.as_deref().unwrap_or_default() {
            text if !template::has_fields(text) => text.into(),
            text if self.has_song() => self.fill(text).into_iter().map(|it| it.text).collect(),
            _ => String::new(),
        }
    }

    fn has_song(&self) -> bool {
        self.artist.is_some() || self.title.is_some()
    }

    fn fill(&self, template: &str) -> Vec<template::Piece> {
        let [artist, title] = [&self.artist, &self.title].map(|it| it.as_deref().unwrap_or(""));
        template::fill(template, artist, title)
    }

    fn song(&self, template: &str) -> TaggedText {
        template::compose(self.fill(template), self.radiotext_room())
    }

    fn with_song_tags(&self, text: &str) -> TaggedText {
        let mut tagged = TaggedText::plain(text);
        for (class, words) in [(ARTIST, &self.artist), (TITLE, &self.title)] {
            if let Some(words) = words.clone() {
                tagged.tags.push(TagSetting::Words { class, words });
            }
        }
        tagged.tags.extend_from_slice(&self.rt_plus);
        tagged
    }

    /// Each gets those of the station's tags whose words it holds.
    fn listed_texts(&self) -> Vec<TaggedText> {
        let mut texts = Vec::new();
        for listed in &self.rt_list {
            if !listed.is_template {
                let is_in_text = |tag: &&TagSetting| match tag {
                    TagSetting::Words { words, .. } => listed.text.contains(words.as_str()),
                    TagSetting::Place { .. } => false,
                };
                let tags = self.rt_plus.iter().filter(is_in_text).cloned().collect();
                let repeats = listed.repeats;
                texts.push(TaggedText { tags, repeats, ..TaggedText::plain(&listed.text) });
            } else if self.has_song() {
                texts.push(self.song(&listed.text));
            }
        }
        texts
    }
}

/// As many whole words on each as fit. Only a word that is longer than a page is split.
fn pages(text: &str) -> Vec<String> {
    let mut pages: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let letters: Vec<char> = word.chars().collect();
        match pages.last_mut() {
            Some(page) if page.chars().count() + 1 + letters.len() <= NAME_LENGTH => {
                page.push(' ');
                page.push_str(word);
            }
            _ => pages.extend(letters.chunks(NAME_LENGTH).map(String::from_iter)),
        }
    }
    pages
}
