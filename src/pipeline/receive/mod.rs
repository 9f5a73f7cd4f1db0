//! From an input to its reports.

mod monitor;
mod print;
mod stream;
mod timestamp;

pub(crate) use monitor::monitor;
pub(crate) use print::{PrintSettings, print};
pub(crate) use stream::GroupStream;
pub(crate) use timestamp::TimestampFormat;
