//! uat.
