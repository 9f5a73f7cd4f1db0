//! RDS in both directions, and a 978 MHz UAT receiver.
#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod cli;

mod fec;

mod io;
mod link;
mod uat;

pub mod rds;

mod report;

/// Settings for property tests: the same cases on every run, and no files left behind.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { rng_seed: RngSeed::Fixed(57_000), failure_persistence: None, ..Config::default() }
}
