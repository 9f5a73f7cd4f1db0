//! The accept loop that every server shares.
