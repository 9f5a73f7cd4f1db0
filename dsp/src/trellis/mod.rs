//! Add-compare-select.
