//! WAV, RF64 and Wave64 as recorders leave them.
//!
//! `hound` refuses much of what they leave: RF64, lengths that are zero, wrapped or endless,
//! chunks of odd size, 64-bit floats, a byte rate that overflowed. So the chunks are walked here.

mod auxi;
mod container;
mod data;
mod header;

pub(crate) use container::is_wav;
pub(crate) use data::open;
pub(crate) use header::read_header;
