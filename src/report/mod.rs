//! Results as people and programs read them.

pub(crate) mod inspect;
pub(crate) mod monitor;
pub(crate) mod plot;
pub(crate) mod rds;
pub(crate) mod scan;
pub(crate) mod uat;
