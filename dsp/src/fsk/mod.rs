//! Bursts of binary continuous-phase FSK, received at two samples a bit.
//!
//! [`SyncSearch`] finds where bursts start. Each is a [`Burst`], which measures its transmitter and
//! gives soft bits: log-likelihood ratios in nats, positive for the upper tone.

mod burst;
mod estimate;
mod history;
mod modulator;
mod pulse;
mod search;
mod viterbi;

pub use burst::{Burst, SYNC_BITS};
pub use modulator::Modulator;
pub use search::{Sighting, SyncSearch};

#[cfg(test)]
mod tests;
