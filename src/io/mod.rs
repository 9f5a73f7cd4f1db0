//! Files, pipes, sockets and radios.

pub(crate) mod format;

pub(crate) mod audio;
pub(crate) mod catch_log;
pub(crate) mod control;
pub(crate) mod dx;
pub(crate) mod group_log;
pub(crate) mod input;
pub(crate) mod interrupt;
pub(crate) mod line_server;
pub(crate) mod link;
pub(crate) mod logos;
pub(crate) mod note;
pub(crate) mod radio;
mod sigmf;
pub(crate) mod sink;
pub(crate) mod sound_card;
pub(crate) mod source;
pub(crate) mod stop;
pub(crate) mod tcp;
pub(crate) mod text;
pub(crate) mod tmc;
pub(crate) mod uat;
pub(crate) mod web;
