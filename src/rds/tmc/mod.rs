//! What TMC messages mean (ISO 14819).

mod attributes;
mod dictionary;
mod event_list;
pub(crate) mod locations;
mod quantity;
mod table_id;
mod template;
mod time;

pub(crate) use attributes::{Attributes, Urgency, speed_limit_kmh};
pub(crate) use dictionary::Dictionary;
pub(crate) use event_list::{EventList, Wording};
pub(crate) use table_id::TableId;
pub(crate) use time::Time;
