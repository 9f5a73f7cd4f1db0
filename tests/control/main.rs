//! A station's file, and what changes the station on the air.

#[path = "../common/mod.rs"]
mod common;
mod on_air;
mod ports;
mod station_file;
mod texts;
