//! Changes to a station: one typed [`Command`], and the ways in which people and programs spell it.
//!
//! ```text
//! station file, keys ------------------------------------+
//! bytes -> framer -+-> words, assignments -> fitter -----+-> Command -> apply
//!                  +-> uecp -----------------------------+
//! ```

mod apply;
mod assignments;
mod command;
mod fitter;
mod framer;
mod interpreter;
mod keys;
mod now_playing;
mod request;
mod station_file;
#[cfg(test)]
mod tests;
mod uecp;
mod words;
mod xcmd;

pub use command::Command;
pub(crate) use framer::{Framer, Message};
pub(crate) use interpreter::{Interpreter, Outcome};
pub(crate) use station_file::{Setting, StationFile};
#[cfg(any(test, fuzzing))]
pub(crate) use uecp::frame::Frame;
pub(crate) use uecp::{ReplyMode, UecpSettings};

pub use super::tx::config::tags::TagSetting;
