//! From a station and its audio to an output.
