//! From received groups to what the station says.
//!
//! For each station, an `Assembler` joins groups into events, and a [`StationState`] keeps the
//! latest event of each kind. [`StationDecoder`] decides whose each group is.

mod af;
mod assembler;
mod calendar;
mod change;
mod decoded;
mod decoder;
mod encoding;
mod eon;
mod event;
mod fields;
mod history;
mod identity;
mod key;
mod near_duplicates;
mod pair;
mod pi;
mod rt_plus;
mod state;
mod statistics;
mod steady;
#[cfg(test)]
mod tests;
mod text;
mod tmc;
mod tracked;
mod unmarked;

pub(crate) use calendar::CalendarTime;
pub use change::{Change, StationEvent};
pub(crate) use decoded::Decoded;
pub use decoder::StationDecoder;
pub use event::TextTag;
pub(crate) use event::{EonEvent, Event, TextKind, TmcEvent};
pub(crate) use history::Sighting;
pub use pi::PiConfidence;
pub use state::StationState;
