//! Changes to a station: one typed [`Command`], and the ways in which people and programs spell it.

mod apply;
mod command;
mod keys;
pub(crate) mod now_playing;
mod station_file;
pub(crate) mod words;

pub use command::Command;

pub use super::tx::config::tags::TagSetting;
