//! What TMC messages mean (ISO 14819).

mod attributes;
mod time;

pub(crate) use attributes::{Attributes, Urgency, speed_limit_kmh};
pub(crate) use time::Time;
