//! From an input to its reports.

mod monitor;
mod outlet;
mod print;
mod remote;
mod stream;
mod timestamp;

pub(crate) use monitor::monitor;
pub(crate) use outlet::{Capture, Outlet, Outlets, Status, TICK, Tuner, Wants};
pub(crate) use print::{PrintSettings, print};
pub(crate) use remote::{Answer, Level, LevelSweep, Remote};
pub(crate) use stream::GroupStream;
pub(crate) use timestamp::TimestampFormat;
