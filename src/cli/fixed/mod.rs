//! The programs with fixed interfaces.

mod bit_string;
mod bms;

pub use bit_string::{rds_decoder, rds_encoder};
pub use bms::bms;
