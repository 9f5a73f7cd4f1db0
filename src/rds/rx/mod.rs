//! From a signal to groups. `docs/receiver.md` explains the method.
//!
//! ```text
//! IQ -> fm::front_end -+-> demod -> soft symbols -> sync -> decode -> groups
//! MPX -> blanker ------+             ^ bits enter here
//! ```
//!
//! [`demod`] recovers the channel symbols and the odds that each is wrong. [`sync`] finds where
//! groups begin. [`decode`] decides the words of each group. A [`stream_receiver`] is those
//! three for one subcarrier, and [`streams`] runs one of them, or four for RDS2.
//!
//! A *stream* is the data on one subcarrier. Stream 0, at 57 kHz, is plain RDS, whose block A is the
//! PI. Streams 1 to 3 carry groups of *type C*, whose block A is a *header* that says what the other
//! blocks hold: part of a file, say, or a *tunnelled* group of plain RDS.

mod bit_receiver;
mod blanker;
mod crosstalk;
mod decode;
mod demod;
mod diagnosis;
mod options;
mod peak;
mod receiver;
mod reception;
mod soft_symbol;
mod stream_probe;
mod stream_receiver;
mod streams;
mod sync;
#[cfg(test)]
mod tests;

pub use bit_receiver::BitReceiver;
pub(crate) use demod::{Demodulator, Hop};
pub use diagnosis::{Cause, Diagnosis};
pub use options::{Fec, Options};
pub use receiver::Receiver;
pub use reception::{BlockState, Reception};
