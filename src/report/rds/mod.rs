//! RDS for people and for programs.

mod follower;
pub(super) mod json;
mod printer;
mod reporter;
mod summary;
mod summary_json;
mod tmc;
mod words;

pub(crate) use follower::Follower;
pub(super) use json::{tenths, write_json};
pub(crate) use printer::{Details, Format, Printer};
pub(crate) use reporter::{Heard, Reporter};
pub(crate) use summary::Summary;
