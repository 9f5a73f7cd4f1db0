//! The transmitter's side of FM: the multiplex, and the carrier that it modulates.

mod generator;
mod modulator;

pub(crate) use generator::{Generator, Subcarrier};
pub(crate) use modulator::Modulator;
