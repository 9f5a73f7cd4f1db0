//! RDS, the data on FM radio, in both directions.
//!
//! [`rds::Receiver`] decodes MPX or IQ samples to groups, and [`rds::Transmitter`] makes the
//! multiplex of an [`rds::Station`]. Each has an example. The UAT receiver and the codecs are
//! reached through the `biphase` program.
#![forbid(unsafe_code)]

/// The programs' own entry points, and no part of the API.
#[doc(hidden)]
pub mod cli;
mod fec;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod io;
mod link;
pub mod rds;
mod report;
mod uat;

/// Settings for property tests: the same cases on every run, and no files left behind.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { rng_seed: RngSeed::Fixed(57_000), failure_persistence: None, ..Config::default() }
}
