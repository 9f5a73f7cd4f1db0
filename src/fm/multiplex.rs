//! The stereo multiplex.
