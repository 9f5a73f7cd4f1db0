//! Stages of a transmitter.
