//! Group 3A, and the open data applications that it announces.

use super::kind::GroupType;
use super::layout::{Body, layout};

/// Application identifiers.
pub(crate) mod aid {
    pub(crate) const DAB: u16 = 0x0093;
    pub(crate) const RT_PLUS: u16 = 0x4BD7;
    pub(crate) const ERT_PLUS: u16 = 0x4BD8;
    pub(crate) const ERT: u16 = 0x6552;
    pub(crate) const TMC: u16 = 0xCD46;
    pub(crate) const TMC_ALTERNATE: u16 = 0xCD47;

    pub(crate) fn is_understood(aid: u16) -> bool {
        [DAB, RT_PLUS, ERT_PLUS, ERT, TMC, TMC_ALTERNATE].contains(&aid)
    }
}

layout! {
    /// Group 3A.
    struct Announcement {
        /// The group type that carries the application.
        carrier: GroupType = 5,
        message: u16 = 16,
        aid: u16 = 16,
    }
}

impl Announcement {
    /// In the message of enhanced RadioText. Without it the text is UCS-2.
    pub(crate) const ERT_IS_UTF8: u16 = 1;
}

layout! {
    /// A group of RadioText+: two stretches of the text, and what each is.
    struct TextTags {
        /// Turns with each new item of the programme.
        toggle: bool = 1,
        is_running: bool = 1,
        first_class: u8 = 6,
        first_start: u8 = 6,
        first_extra: u8 = 6,
        second_class: u8 = 6,
        second_start: u8 = 6,
        second_extra: u8 = 5,
    }
}

/// A stretch of text: `extra` counts its characters after the first. Class 0 is no tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tag {
    pub(crate) class: u8,
    pub(crate) start: u8,
    pub(crate) extra: u8,
}

impl TextTags {
    pub(crate) fn new(toggle: bool, is_running: bool, [first, second]: [Tag; 2]) -> Self {
        let Tag { class: first_class, start: first_start, extra: first_extra } = first;
        let Tag { class: second_class, start: second_start, extra: second_extra } = second;
        Self {
            toggle,
            is_running,
            first_class,
            first_start,
            first_extra,
            second_class,
            second_start,
            second_extra,
        }
    }

    /// What is left of a group that lost a block: the flags, and with block C the first tag.
    pub(crate) fn remains(body: Body) -> Option<Self> {
        let all: Self = Body { c: body.c.or(Some(0)), d: Some(0), ..body }.whole()?;
        let first = body.c.map_or(Tag::default(), |_| all.tags()[0]);
        Some(Self::new(all.toggle, all.is_running, [first, Tag::default()]))
    }

    /// Whether it has the same flags as `whole`, and no tag that `whole` lacks.
    pub(crate) fn is_part_of(self, whole: Self) -> bool {
        let mut tags = self.tags().into_iter().zip(whole.tags());
        (self.toggle, self.is_running) == (whole.toggle, whole.is_running)
            && tags.all(|(own, other)| own == other || own == Tag::default())
    }

    pub(crate) fn tags(self) -> [Tag; 2] {
        [
            Tag { class: self.first_class, start: self.first_start, extra: self.first_extra },
            Tag { class: self.second_class, start: self.second_start, extra: self.second_extra },
        ]
    }
}
