//! From a signal to groups.
//!
//! ```text
//! IQ -> tuner -> MPX -> baseband -> demodulator (carrier, clock) -> soft
//!    -> framer (search, judge (reader, evidence, memory)) -> groups
//! ```

mod alphabet;
mod baseband;
mod bits;
mod carrier;
mod clock;
mod demodulator;
mod diagnosis;
mod echo;
mod evidence;
mod framer;
mod judge;
mod memory;
mod options;
mod prior;
mod reader;
mod receiver;
mod reception;
mod search;
mod soft;
#[cfg(test)]
mod tests;

pub(crate) use bits::BitReceiver;
pub(crate) use demodulator::{Demodulator, Hop, Strobe, Track};
pub(crate) use diagnosis::Diagnosis;
pub use options::{Fec, Options};
pub use receiver::Receiver;
pub use reception::{BlockState, Reception};
