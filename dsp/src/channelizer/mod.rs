//! Many narrow channels from one wide stream.
