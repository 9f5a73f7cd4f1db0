//! Flags that choose an input.
