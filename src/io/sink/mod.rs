//! Where results go.

mod guard;
mod output;
mod samples;
mod wav;

pub(crate) use guard::refuse_overwrite;
pub(crate) use output::{Output, is_stream};
pub(crate) use samples::{SampleFile, Sink};
