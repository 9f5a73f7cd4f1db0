//! Connections to DXers' programs.
