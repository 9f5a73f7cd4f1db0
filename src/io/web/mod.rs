//! The HTTP server behind the page. It has a thread of its own, and whoever publishes to it never
//! waits: a client that is behind misses updates.

mod activity;
mod body;
mod guard;
mod routes;
mod server;
mod site;
#[cfg(test)]
mod tests;

pub(crate) use guard::Access;
#[cfg(any(test, fuzzing))]
pub(crate) use routes::exercise_parsers;
pub(crate) use server::serve;
pub(crate) use site::{Resource, Site};
