//! RDS2: type C groups and file transfer.
