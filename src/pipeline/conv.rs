//! Streams through the convolutional codec.
