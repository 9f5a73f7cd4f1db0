//! Scans of recordings, and sweeps of radios: once, or until stopped.

mod announcer;
mod chosen;
mod once;
mod settings;
#[cfg(test)]
mod tests;
mod verdict;
mod watch;

pub(crate) use once::scan;
pub(crate) use settings::ScanSettings;
pub(crate) use watch::watch;
