//! RDS2 from its groups.
