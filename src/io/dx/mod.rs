//! The tuner's end of the XDR protocol, which XDR-GTK and FM-DX Webserver speak.

mod client;
mod login;
mod request;
mod server;

pub(crate) use client::Client;
pub(crate) use request::Request;
#[cfg(any(test, fuzzing))]
pub(crate) use request::exercise_parsers;
pub(crate) use server::{ClientEvent, serve};
