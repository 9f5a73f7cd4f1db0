//! Every station in a wideband signal.

mod band;
mod channel;
mod ghosts;
mod plan;
mod result;

pub(crate) use band::Band;
pub(crate) use ghosts::without_ghosts;
pub(crate) use plan::{Raster, Tuning};
pub(crate) use result::ScanResult;
