//! RDS for people and for programs.

mod details;
mod json;
mod object;
mod reporter;
mod summary;
mod summary_json;
mod tmc;
mod words;

pub(crate) use details::{Details, Format};
pub(super) use object::{code, tenths};
pub(crate) use reporter::{Heard, Reporter};
pub(crate) use summary::{summary_rows, write_summary};
