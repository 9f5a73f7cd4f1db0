//! Every station in a wideband signal, once or for as long as it is watched.
//!
//! A [`Band`] gives the results of a stretch of time, a [`Roster`] joins one stretch to the next,
//! and a [`Catch`] is what a log keeps of them.

mod band;
mod catch;
mod channel;
mod ghosts;
mod moments;
mod plain;
mod plan;
mod result;
mod roster;
mod separated;
mod spectrum;
mod tally;

pub(crate) use band::Band;
pub(crate) use catch::Catch;
pub(crate) use ghosts::without_ghosts;
pub(crate) use plan::{Raster, Tuning, reach};
pub(crate) use result::ScanResult;
pub(crate) use roster::Roster;
pub(crate) use spectrum::SpectrumMeter;
pub(crate) use tally::Tally;
