//! Where results go.

mod output;
mod samples;
mod wav;

pub(crate) use output::Output;
pub(crate) use samples::{SampleFile, Sink};
