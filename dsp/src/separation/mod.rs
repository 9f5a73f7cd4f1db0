//! The kernels with which the adaptive FM front end tells stations apart, a frame at a time.
//!
//! They serve that front end alone, and are no part of the stable API.
//!
//! A spectrum here runs from its lowest frequency to its highest, and its plain inverse FFT gives the
//! samples. Those therefore alternate in sign, which saves swapping halves.

pub mod bins;
mod blanker;
mod channel;
mod least_squares;
mod pair;
mod remodulator;
#[cfg(test)]
mod tests;
mod transform;

pub use blanker::blank_impulses;
pub use channel::{ChannelEstimator, Observation};
pub use pair::PairSplitter;
pub use remodulator::{PhaseFilter, Remodulator};
pub use transform::Transform;
