//! What a command reads: a file, a pipe or a radio.
