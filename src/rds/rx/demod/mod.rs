//! From the multiplex to soft symbols: a coherent BPSK demodulator with no feedback loop.
//!
//! ```text
//! MPX -> baseband -+---------------------+-> demodulator -> strobes -> demapper -> soft symbols
//!                  +-> carrier -> timing -+
//! ```

mod baseband;
mod carrier;
mod demapper;
mod demodulator;
mod timing;

pub(crate) use demapper::SoftDemapper;
pub(crate) use demodulator::{Demodulator, Hop, Strobe};
