//! UAT on 978 MHz.
