//! The convolutional code.
