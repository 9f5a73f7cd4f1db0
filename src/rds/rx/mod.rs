//! From a signal to groups: demodulator, block sync, block decisions.

mod reception;

pub use reception::{BlockState, Reception};
