//! From a station's settings to its signal.
//!
//! ```text
//! station -> content -> scheduler -> shaper -+-> multiplex -> FM
//!                   audio -> audio processor -+
//! ```

pub(crate) mod config;
pub(crate) mod content;
mod levels;
pub(crate) mod looping;
mod multiplex;
mod options;
mod scheduler;
pub(crate) mod sequence;
mod shaper;
mod source;
#[cfg(test)]
mod tests;
mod transmitter;
mod upper_streams;

pub use config::Station;
pub use levels::Levels;
#[cfg(test)]
pub(crate) use multiplex::Multiplex;
pub use options::TransmitOptions;
pub(crate) use options::{TestNoise, USUAL_PREEMPHASIS_US};
pub(crate) use scheduler::Scheduler;
pub(crate) use source::GroupSource;
pub use transmitter::Transmitter;
