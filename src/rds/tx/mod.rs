//! From a station's settings to its signal.
//!
//! ```text
//! settings -> content -> scheduler -> shaper -> multiplex <- programme <- audio
//! ```

mod command;
mod content;
mod multiplex;
mod programme;
mod scheduler;
pub(crate) mod seam;
pub(crate) mod sequence;
pub(crate) mod settings;
mod shaper;
#[cfg(test)]
mod tests;
mod transmitter;

pub(crate) use command::Desk;
pub(crate) use multiplex::{Levels, Multiplex};
pub(crate) use programme::Programme;
pub(crate) use scheduler::Scheduler;
pub use settings::Station;
pub use transmitter::Transmitter;
