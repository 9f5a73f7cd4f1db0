//! The library's view of what a group carries.

use super::clock::ClockTime;
use super::kind::GroupType;
use super::payload::{Group, Payload, Segment};

/// What a [`Group`] carries. A part is `None` where its block was lost.
///
/// A text's bytes are as sent: in the RDS character set, which is close to ASCII, or for the long
/// name in UTF-8.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Groups 0A and 0B: two characters of the name, and what a radio switches by.
    #[non_exhaustive]
    Name {
        /// Where in the name the bytes go, from 0.
        position: usize,
        /// Two bytes of the name.
        bytes: Vec<Option<u8>>,
        /// The traffic announcement flag.
        ta: bool,
        /// Music, or else speech.
        is_music: bool,
    },
    /// Groups 2A and 2B.
    #[non_exhaustive]
    RadioText {
        /// Where in the text the bytes go, from 0.
        position: usize,
        /// Four bytes, or two in version B.
        bytes: Vec<Option<u8>>,
        /// The A/B flag, which turns with each new text.
        flag: bool,
    },
    /// Group 3A: an open data application is announced.
    #[non_exhaustive]
    Application {
        /// The application's identifier (AID).
        id: u16,
        /// The type of the groups that carry it.
        carrier: GroupType,
        /// Sixteen bits that the application defines.
        message: u16,
    },
    /// Group 4A, with a time that can be.
    Clock(ClockTime),
    /// Group 10A.
    #[non_exhaustive]
    ProgrammeTypeName {
        /// Where in the name the bytes go, from 0.
        position: usize,
        /// Four bytes.
        bytes: Vec<Option<u8>>,
        /// The A/B flag, which turns with each new name.
        flag: bool,
    },
    /// Group 15A.
    #[non_exhaustive]
    LongName {
        /// Where in the name the bytes go, from 0.
        position: usize,
        /// Four bytes.
        bytes: Vec<Option<u8>>,
    },
    /// Any other group. A later release may give it a variant of its own, so to read one, go by
    /// [`Group::kind`] and the words of the [`RawGroup`](crate::rds::RawGroup).
    #[non_exhaustive]
    Other,
}

impl Group {
    /// What the group carries beside its type, TP and PTY.
    pub fn content(&self) -> Content {
        match self.payload {
            Payload::Basic { switches, name, .. } => {
                let (position, bytes) = place(switches.segment, &[name]);
                Content::Name { position, bytes, ta: switches.ta, is_music: switches.is_music }
            }
            Payload::RadioText(Segment { flag, address, pairs }) => {
                let pairs = if self.kind.is_version_b() { &pairs[1..] } else { &pairs[..] };
                let (position, bytes) = place(address, pairs);
                Content::RadioText { position, bytes, flag }
            }
            Payload::Announcement(it) => {
                Content::Application { id: it.aid, carrier: it.carrier, message: it.message }
            }
            Payload::Clock(clock) => clock.time().map_or(Content::Other, Content::Clock),
            Payload::PtyName(Segment { flag, address, pairs }) => {
                let (position, bytes) = place(address, &pairs);
                Content::ProgrammeTypeName { position, bytes, flag }
            }
            Payload::LongName(Segment { address, pairs, .. }) => {
                let (position, bytes) = place(address, &pairs);
                Content::LongName { position, bytes }
            }
            _ => Content::Other,
        }
    }
}

/// The position of a segment in its text, and its bytes.
fn place(address: u8, pairs: &[Option<[u8; 2]>]) -> (usize, Vec<Option<u8>>) {
    let mut bytes = Vec::new();
    for pair in pairs {
        bytes.extend(pair.map_or([None; 2], |pair| pair.map(Some)));
    }
    (usize::from(address) * bytes.len(), bytes)
}
