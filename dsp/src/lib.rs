//! The signal processing blocks of biphase. This crate knows no protocol and does no I/O.
//!
//! A stage owns its state, appends to the caller's buffer, and gives the same output however its
//! input is cut into chunks. `new` makes it, `process` feeds it, and `finish`, on a stage that holds
//! samples back, gives them at the end of the input.

pub mod channelizer;
pub mod dc;
pub mod decimator;
pub mod fir;
pub mod fm;
pub mod fsk;
pub mod iq_resampler;
pub mod noise;
pub mod oscillator;
pub mod pcm;
#[doc(hidden)]
pub mod separation;
mod simd;
pub mod spectrum;
pub mod taps;
pub mod transmit;
pub mod trellis;

pub use num_complex::Complex32;
