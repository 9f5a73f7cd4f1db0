//! Scans of recordings, and sweeps of radios.
