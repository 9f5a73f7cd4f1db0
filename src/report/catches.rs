//! Catches as JSON.

pub(crate) use crate::io::catch_log::to_json;
