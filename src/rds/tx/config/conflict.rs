//! Keys that are each sound, and cannot be sent together.

pub(crate) struct Conflict {
    pub(crate) key: &'static str,
    pub(crate) part: Part,
    pub(crate) reason: String,
}

/// What is at fault under a key, counted in the order of the file.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Whole,
    Section(usize),
    InnerKey(usize),
}

impl Conflict {
    pub(crate) fn new(key: &'static str, reason: String) -> Self {
        Self { key, part: Part::Whole, reason }
    }
}
