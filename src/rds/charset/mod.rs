//! The RDS character set, and how other text is fitted to it.

pub(crate) mod fit;
mod table;

pub(crate) use table::{END, code, decode, encode};
