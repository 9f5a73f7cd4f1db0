//! RDS, the data on FM radio, in both directions.
//!
//! [`rds::Receiver`] decodes MPX or IQ samples to groups, and [`rds::BitReceiver`] bits.
//! [`rds::StationDecoder`] turns groups into events and keeps each station's state.
//! [`rds::Transmitter`] makes the signal of an [`rds::Station`], which an [`rds::Command`] changes.
//! Each has an example.
//!
//! The default feature `cli` builds the programs, and a library user can turn it off. The UAT
//! receiver and the codecs are reached through the `biphase` program.
#![forbid(unsafe_code)]
// Parts of the protocol code serve only the programs. The default build checks for dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

/// The programs' own entry points, and no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod fec;
mod fm;
#[cfg(all(feature = "cli", any(test, fuzzing)))]
pub mod fuzz;
#[cfg(feature = "cli")]
mod io;
#[cfg(feature = "cli")]
mod link;
#[cfg(feature = "cli")]
mod pipeline;
pub mod rds;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod uat;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

/// Settings for property tests: the same cases on every run, and no files left behind.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { rng_seed: RngSeed::Fixed(57_000), failure_persistence: None, ..Config::default() }
}
