//! What TMC messages mean (ISO 14819).

mod attributes;
mod table_id;
mod time;

pub(crate) use attributes::{Attributes, Urgency, speed_limit_kmh};
pub(crate) use table_id::TableId;
pub(crate) use time::Time;
