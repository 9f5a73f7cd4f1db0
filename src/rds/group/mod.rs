//! Typed groups. Each feature has one definition here, which both parses and builds.

mod application;
mod clock;
mod content;
mod dab;
pub(crate) mod frequency;
mod kind;
mod layout;
mod payload;
#[cfg(test)]
mod tests;
pub(crate) mod tmc;
mod tuning;

pub(crate) use application::{Announcement, Tag, TextTags, aid};
pub(crate) use clock::Clock;
pub use clock::ClockTime;
pub use content::Content;
pub(crate) use dab::DabEnsemble;
pub use kind::GroupType;
pub(crate) use layout::{Bits, Body};
pub use payload::Group;
pub(crate) use payload::{Payload, Segment};
pub(crate) use tuning::{EonItem, EonProgramme, EonTraffic, Linkage, Pin, SlowLabel, Switches};
