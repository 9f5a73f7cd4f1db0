//! Groups as lines of text: hex logs, and what tuners send.

mod hex_line;
mod line;
#[cfg(test)]
mod tests;
mod tuner;

pub use hex_line::ParseGroupError;
pub(crate) use hex_line::hex_line;
pub(crate) use line::{Entry, Line};
pub(crate) use tuner::TunerLines;
