//! From the multiplex to sound.
