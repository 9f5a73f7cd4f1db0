//! RDS for people and for programs.

pub(super) mod json;
mod reporter;
mod summary;
mod summary_json;
mod tmc;
mod words;

pub(super) use json::{tenths, write_json};
pub(crate) use reporter::{Details, Format, Heard, Reporter};
pub(crate) use summary::Summary;
