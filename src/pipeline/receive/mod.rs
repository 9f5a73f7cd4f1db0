//! From an input to its printed report and its live outlets.
//!
//! ```text
//! feed -> signal -+-> stream -> run -+-> report
//!      bits, logs -+                 +-> fanout -> outlets: monitor, sound, log, page, ports
//!                                 remote <- requests to tune
//! ```

mod fanout;
mod feed;
mod governor;
mod levels;
mod log;
mod monitor;
mod outlet;
mod pacer;
mod read_ahead;
mod remote;
mod run;
mod signal;
mod sound;
mod stations;
mod stream;
mod survey;
mod timestamp;

pub(super) use fanout::{Fanout, Snapshot};
pub(super) use feed::Feed;
pub(crate) use log::LogOutlet;
pub(super) use log::{Calendar, catches_of};
pub(crate) use monitor::MonitorOutlet;
pub(crate) use outlet::{Capture, Outlet, Outlets, Status, Tuner, Wants};
pub(super) use remote::Request;
pub(crate) use remote::{Answer, Level, LevelSweep, Remote};
pub(crate) use run::{DecodeSettings, Destination, decode};
pub(crate) use sound::{SoundOutlet, SoundTarget};
pub(super) use stations::LIST_PERIOD_S;
pub(crate) use stream::GroupStream;
pub(crate) use timestamp::TimestampFormat;
