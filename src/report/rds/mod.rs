//! RDS for people and for programs.

mod details;
pub(super) mod json;
mod object;
mod reporter;
mod summary;
mod summary_json;
mod tmc;
mod words;

pub(crate) use details::{Details, Format};
pub(super) use object::{code, tenths};
pub(crate) use reporter::{Heard, Reporter};
pub(crate) use summary::{Summary, summary_rows, write_summary};
pub(crate) use summary_json::summary_json;
