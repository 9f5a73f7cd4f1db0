//! FM reception.
