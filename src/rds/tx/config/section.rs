//! Something with keys: the station, or a table in its file.

use super::value::Parsed;

pub(crate) trait Section {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()>;

    /// Most keys take a list as its items with commas between.
    fn set_list(&mut self, key: &str, items: &[String]) -> Parsed<()> {
        self.set(key, &items.join(", "))
    }

    /// The section under `key`; a new one, if there may be several.
    fn section(&mut self, _key: &str) -> Option<&mut dyn Section> {
        None
    }

    /// Whether its keys make a whole.
    fn check(&self) -> Parsed<()> {
        Ok(())
    }
}

pub(crate) fn push_section<T: Section>(list: &mut Vec<T>, section: T) -> &mut dyn Section {
    let index = list.len();
    list.push(section);
    &mut list[index]
}

pub(crate) fn unknown_key(known: &str) -> String {
    format!("there is no such key here; the keys are {known}")
}
