//! Files, pipes, sockets and radios.

pub(crate) mod format;

pub(crate) mod audio;
pub(crate) mod control;
pub(crate) mod group_log;
pub(crate) mod line_server;
pub(crate) mod link;
pub(crate) mod radio;
mod sigmf;
pub(crate) mod sink;
pub(crate) mod source;
pub(crate) mod stop;
pub(crate) mod text;
pub(crate) mod uat;
