//! Station logos, on disk.
