//! Commands for a running transmitter.
