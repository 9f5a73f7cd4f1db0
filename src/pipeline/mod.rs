//! Runs a command: threads, pacing and fan-out between inputs, protocols and reports.

pub(crate) mod bit_string;
pub(crate) mod control;
pub(crate) mod conv;
pub(crate) mod demo;
pub(crate) mod dx;
pub(crate) mod inspect;
pub(crate) mod link;
mod outcome;
pub(crate) mod receive;
pub(crate) mod scan;
pub(crate) mod transmit;
pub(crate) mod uat;
pub(crate) mod web;

pub(crate) use outcome::Outcome;
