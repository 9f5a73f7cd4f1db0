//! The latest value of each of a station's fields.

use std::collections::BTreeMap;

use super::event::Event;
use super::key::Key;
use crate::rds::group::frequency::Frequency;

/// Past this, the oldest traffic message or field of another network makes room.
const MAX_FIELDS: usize = 1000;
/// The lists of frequencies that one transmitter may have at once.
const LIST_SLOTS: u8 = 8;
/// A list is taken to be withdrawn when this many others for its transmitter have come since it did.
/// More keeps a list through more losses, and shows an old one for longer.
const MAX_LIST_MISSES: u32 = 16;

/// A field that is new, or has changed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Update {
    pub(crate) event: Event,
    pub(crate) previous: Option<Event>,
}

#[derive(Clone, Debug)]
struct Field {
    event: Event,
    /// Counts up with each field that is set.
    serial: u64,
    /// Another value, which has come once. It may be a wrong block.
    challenger: Option<Event>,
    /// For a list of frequencies: the others for its transmitter that have come since.
    misses: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fields {
    fields: BTreeMap<Key, Field>,
    serial: u64,
}

impl Fields {
    pub(super) fn set(&mut self, event: &Event) -> Option<Update> {
        let mut key = Key::of(event)?;
        match key {
            Key::Frequencies { tuned, .. } => {
                self.fields.remove(&Key::PartialFrequencies);
                key = self.slot_for_list(tuned, event);
            }
            Key::Text(kind) => drop(self.fields.remove(&Key::PartialText(kind))),
            Key::PartialText(_) | Key::PartialFrequencies if !self.is_news(event) => return None,
            _ => {}
        }
        if let Some(field) = self.fields.get_mut(&key) {
            let challenger = field.challenger.take();
            if field.event == *event {
                return None;
            }
            if key.is_repeated() && challenger.as_ref() != Some(event) {
                field.challenger = Some(event.clone());
                return None;
            }
        } else if self.fields.len() >= MAX_FIELDS {
            self.make_room();
        }
        self.serial += 1;
        let field =
            Field { event: event.clone(), serial: self.serial, challenger: None, misses: 0 };
        let previous = self.fields.insert(key, field);
        Some(Update { event: event.clone(), previous: previous.map(|field| field.event) })
    }

    /// The slot that holds this list; or else a free one, or the one that has gone unheard longest.
    fn slot_for_list(&mut self, tuned: Option<Frequency>, list: &Event) -> Key {
        let mut best = (0, Key::Frequencies { tuned, slot: 0 });
        for slot in (0..LIST_SLOTS).rev() {
            let key = Key::Frequencies { tuned, slot };
            let merit = match self.fields.get_mut(&key) {
                Some(field) if field.event == *list => {
                    field.misses = 0;
                    u32::MAX
                }
                Some(field) if field.misses < MAX_LIST_MISSES => {
                    field.misses += 1;
                    field.misses
                }
                _ => {
                    self.fields.remove(&key);
                    u32::MAX - 1
                }
            };
            if merit >= best.0 {
                best = (merit, key);
            }
        }
        best.1
    }

    /// Whether a part of a text or a list says anything that is not known.
    fn is_news(&self, part: &Event) -> bool {
        match part {
            Event::PartialText(kind, part) => match self.get(Key::Text(*kind)) {
                Some(Event::Text(_, whole)) => {
                    let whole = whole.chars().chain(std::iter::repeat(' '));
                    part.chars().zip(whole).any(|(part, whole)| part != ' ' && part != whole)
                }
                _ => !part.trim().is_empty(),
            },
            Event::PartialFrequencies(part) => match self.get(Key::PartialFrequencies) {
                Some(Event::PartialFrequencies(longest)) => part.len() > longest.len(),
                _ => !self.fields.keys().any(|key| matches!(key, Key::Frequencies { .. })),
            },
            _ => true,
        }
    }

    /// Drops the oldest expendable field. With none, a flood of wrong blocks has filled the room,
    /// and the newest field is the likeliest to be one of them.
    fn make_room(&mut self) {
        let serials = || self.fields.iter().map(|(key, field)| (field.serial, *key));
        let oldest = serials().filter(|(_, key)| key.is_expendable()).min();
        if let Some((_, key)) = oldest.or_else(|| serials().max()) {
            self.fields.remove(&key);
        }
    }

    pub(super) fn get(&self, key: Key) -> Option<&Event> {
        self.fields.get(&key).map(|field| &field.event)
    }

    /// The list of method A that came last.
    pub(super) fn last_plain_list(&self) -> Option<&Event> {
        let keys = (0..LIST_SLOTS).map(|slot| Key::Frequencies { tuned: None, slot });
        let lists = keys.filter_map(|key| self.fields.get(&key));
        lists.min_by_key(|field| field.misses).map(|field| &field.event)
    }

    /// All of them, in the order in which they last changed.
    pub(super) fn in_order(&self) -> Vec<&Event> {
        let mut fields: Vec<&Field> = self.fields.values().collect();
        fields.sort_by_key(|field| field.serial);
        fields.into_iter().map(|field| &field.event).collect()
    }
}
