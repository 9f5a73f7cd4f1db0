//! The RDS character set.
