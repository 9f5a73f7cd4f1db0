//! What changes a station while it is on the air: its control ports, and a now-playing file.
//!
//! Commands are checked against a copy of the station, and then wait for the transmitter. So a
//! client gets its reply even while the transmitter waits for its output.

mod controls;
mod files;
mod start;
mod status;

pub(crate) use controls::Controls;
pub(crate) use files::{read_logo, read_station_file};
pub(crate) use start::ControlSettings;
