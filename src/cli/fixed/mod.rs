//! The programs with fixed interfaces.

mod bms;

pub use bms::bms;
