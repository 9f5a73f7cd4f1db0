//! RDS for people and for programs.

mod follower;
pub(super) mod json;
mod printer;
mod summary;
mod summary_json;
mod tmc;
mod words;

use std::io::{self, Write};

pub(crate) use follower::Follower;
pub(crate) use printer::{Details, Format, Printer};
pub(crate) use summary::Summary;

/// In the order of [`BlockState`](crate::rds::BlockState).
const STATE_NAMES: [&str; 4] = ["clean", "repaired", "memory", "lost"];

pub(super) fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

pub(super) fn write_json(out: &mut impl Write, object: &json::Object) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    out.write_all(b"\n")
}
