//! Lines to TCP clients.
