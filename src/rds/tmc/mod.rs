//! TMC location tables and event lists.
