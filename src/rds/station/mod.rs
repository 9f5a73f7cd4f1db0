//! From received groups to what the station says.
//!
//! For each station, an `Assembler` joins groups into events, and a [`StationState`] keeps the
//! latest event of each kind. [`StationDecoder`] decides whose each group is.

mod assembler;
mod calendar;
mod change;
mod decoder;
mod encoding;
mod eon;
mod event;
mod fields;
mod history;
mod near_duplicates;
mod pi;
mod rt_plus;
mod state;
mod statistics;
#[cfg(test)]
mod tests;
mod text;
mod tmc;

pub(crate) use calendar::CalendarTime;
pub use change::{Change, StationEvent};
pub(crate) use decoder::Decoded;
pub use decoder::StationDecoder;
pub use event::TextTag;
pub(crate) use event::{EonEvent, Event, TextKind, TmcEvent};
pub(crate) use fields::Update;
pub(crate) use history::Sighting;
pub use pi::PiConfidence;
pub use state::StationState;
pub(crate) use statistics::Statistics;
