//! Where samples come from.

use super::format::Signal;

/// What is known about a stream of samples.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StreamInfo {
    pub(crate) signal: Signal,
    pub(crate) rate_hz: f64,
    /// The radio frequency at the middle of an IQ stream.
    pub(crate) center_hz: Option<f64>,
    /// A pipe or a radio, whose results should be passed on at once.
    pub(crate) live: bool,
}

pub(crate) trait Source {
    fn info(&self) -> &StreamInfo;

    /// The next whole frames, interleaved, finite and with full scale at 1; `None` at the end.
    /// Waits only while nothing has arrived.
    fn read(&mut self) -> std::io::Result<Option<&[f32]>>;
}
