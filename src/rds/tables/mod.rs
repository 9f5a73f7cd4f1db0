//! The code tables of the standards.

mod applications;
mod callsign;
mod country;
mod names;
mod tmc_events;

pub(crate) use applications::application_name;
pub(crate) use callsign::{callsign, pi_of_callsign};
pub(crate) use country::country;
pub(crate) use names::Names;
pub(crate) use tmc_events::event_kind;
