//! What the user said about a recording, and what the command assumes.

use super::stream::{Notify, notify_on_stderr};
use crate::io::format::SignalFormat;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) format: Option<SignalFormat>,
    pub(crate) rate_hz: Option<f64>,
    pub(crate) center_hz: Option<f64>,
    /// The station to pick out of IQ.
    pub(crate) station_hz: Option<f64>,
    /// Of MPX.
    pub(crate) channels: Option<usize>,
    pub(crate) default_format: Option<SignalFormat>,
    pub(crate) default_iq_rate_hz: Option<f64>,
    /// Two channels can only be I and Q.
    pub(crate) iq_only: bool,
    pub(crate) notify: Notify,
}

impl Request {
    /// The user has said nothing.
    pub(crate) fn new(default_format: SignalFormat) -> Self {
        Self {
            format: None,
            rate_hz: None,
            center_hz: None,
            station_hz: None,
            channels: None,
            default_format: Some(default_format),
            default_iq_rate_hz: None,
            iq_only: false,
            notify: notify_on_stderr,
        }
    }

    /// The user has said nothing, and is told nothing.
    #[cfg(any(test, fuzzing))]
    pub(super) fn plain(default_format: SignalFormat) -> Self {
        Self { default_iq_rate_hz: Some(1e6), notify: |_| {}, ..Self::new(default_format) }
    }
}
