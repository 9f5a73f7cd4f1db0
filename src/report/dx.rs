//! What DXers' programs are told.
