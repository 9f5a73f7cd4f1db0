//! Where samples come from.

mod bytes;
mod compressed;
mod error;
mod file_name;
#[cfg(any(test, fuzzing))]
mod fuzz;
mod mismatch;
mod pair;
mod pcm;
mod recording;
mod request;
mod sdriq;
mod sigmf;
mod sigmf_archive;
mod sigmf_captures;
pub(crate) mod sniff;
pub(crate) mod stream;
#[cfg(test)]
mod tests;
mod two_channels;
pub(crate) mod wav;

pub(crate) use bytes::{ByteInput, stdin_is_unused};
pub(crate) use error::Error;
#[cfg(any(test, fuzzing))]
pub(crate) use fuzz::exercise_parsers;
pub(crate) use pcm::PcmSource;
pub(crate) use recording::open;
pub(crate) use request::Request;
pub(crate) use sigmf::complete_name;
pub(crate) use stream::{MAX_CHANNELS, MAX_RATE_HZ, Notify, Source, StreamInfo, notify_on_stderr};
