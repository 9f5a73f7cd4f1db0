//! Everything that a station sends. `rds::control` has the ways to change it.

pub(crate) mod conflict;
pub(crate) mod section;
pub(crate) mod sections;
mod station;
pub(crate) mod tags;
pub(crate) mod template;
pub(crate) mod texts;
pub(crate) mod value;
mod warnings;

pub use station::Station;
