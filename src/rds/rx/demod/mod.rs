//! From the multiplex to soft symbols: a coherent BPSK demodulator with no feedback loop.
//!
//! ```text
//! MPX -> baseband -+---------------------+-> demodulator -> strobes -> demapper -> soft symbols
//!                  +-> carrier -> timing -+
//! ```
//!
//! A *strobe* is the sample at the centre of one symbol. A *hop* is the 48 bits from one estimate
//! of carrier and timing to the next; strobes are handed on a hop at a time.

mod baseband;
mod carrier;
mod demapper;
mod demodulator;
mod timing;

pub(crate) use demapper::SoftDemapper;
pub(crate) use demodulator::{Demodulator, Hop, Strobe};
