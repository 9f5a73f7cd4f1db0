//! The little that is asked of USB, so that a fake can stand in for it.

use std::time::Duration;

pub(super) trait Bus: Send + 'static {
    type Dongle: Dongle;

    fn list(&self) -> Result<Vec<Identity>, Failure>;

    /// The dongle does not stream until it is tuned.
    fn open(&self, index: usize, setup: &Setup) -> Result<Self::Dongle, Failure>;
}

/// Dropping it closes the dongle, and switches its bias tee off.
pub(super) trait Dongle: Send + 'static {
    fn board(&self) -> Board;

    fn rate_hz(&self) -> u32;

    /// Starts the stream anew, without the transfers of the frequency before.
    fn tune(&mut self, center_hz: u64) -> Result<(), Failure>;

    /// The next transfer, as `cu8`, if one comes in time.
    fn read(&mut self, timeout: Duration) -> Result<Option<&[u8]>, Failure>;
}

/// The texts are the dongle's own, and may hold anything.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Identity {
    /// Its place in the list, until a dongle is plugged in or out.
    pub(super) index: usize,
    pub(super) serial: String,
    pub(super) label: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Setup {
    pub(super) rate_hz: u32,
    /// Automatic if absent.
    pub(super) gain_db: Option<f32>,
    pub(super) ppm: i32,
    pub(super) bias_tee: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Board {
    /// Also an R820T2 or R860.
    R820T,
    BlogV4,
    /// Any other with an R828D.
    R828D,
}

#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub(super) step: Step,
    pub(super) kind: Kind,
    /// The operating system's own number for it.
    pub(super) code: Option<u32>,
    pub(super) text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    /// Selecting the USB configuration.
    Configure,
    /// Taking the interface, from a kernel driver if need be.
    Claim,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Busy,
    PermissionDenied,
    NotFound,
    Disconnected,
    Unsupported,
    UnknownTuner,
    NoLock,
    Other,
}
