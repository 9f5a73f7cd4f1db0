//! Block sync: where in the stream of symbols the groups begin.
//!
//! The [`framer`] keeps the recent symbols and hands them to the group decoder. While the alignment
//! is uncertain it runs the [`cusum`] search, which the [`pi_accumulator`] helps in weak signals.
//!
//! A *position* counts symbols. That of a block or group is the position of the symbol before its
//! first bit, which differential decoding needs. An *alignment* is a position modulo 104.

mod cusum;
mod framer;
mod pi_accumulator;

pub(crate) use framer::{Framer, KEPT_SYMBOLS};
