//! Serves DXers' programs.
