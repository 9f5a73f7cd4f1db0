//! Programme audio from files, folders, playlists and pipes.
//!
//! A pipe may hold one file after another, of any formats. So each decoder is given only the bytes
//! up to the next file's signature, and bytes that belong to no file never reach the air.

mod bytes;
mod container;
mod frame;
mod listener;
mod mpeg;
mod pcm;
pub(crate) mod playlist;
mod signature;
mod stream;
mod tags;
#[cfg(test)]
mod tests;
mod wide_mono;

pub(crate) use listener::{Failure, Listener, Tags};
pub(crate) use pcm::RawAudio;
#[cfg(any(test, fuzzing))]
pub(crate) use stream::exercise_parsers;
pub(crate) use stream::{Input, is_pipe};
pub(crate) use tags::of_file as tags_of_file;
