//! An RTL-SDR behind an `rtl_tcp` server.

mod backlog;
mod client;
mod connection;
mod tuner;

pub(super) use client::RtlTcpDriver;
