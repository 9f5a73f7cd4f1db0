//! From a station's settings to its signal.
//!
//! ```text
//! settings -> content -> scheduler -> shaper -> multiplex <- programme <- audio
//! ```

pub(crate) mod config;
mod content;
pub(crate) mod looping;
mod multiplex;
mod scheduler;
pub(crate) mod sequence;
mod shaper;
#[cfg(test)]
mod tests;
mod transmitter;

pub use config::Station;
pub(crate) use multiplex::{Levels, Multiplex};
pub(crate) use scheduler::Scheduler;
pub use transmitter::Transmitter;
