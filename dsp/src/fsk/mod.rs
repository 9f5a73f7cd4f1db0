//! Frequency-shift keying.
