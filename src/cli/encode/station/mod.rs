//! The station: its flags, and its file.

mod defaults;
mod flags;

pub(super) use defaults::with_station_file;
pub(super) use flags::StationArgs;
