//! band.
