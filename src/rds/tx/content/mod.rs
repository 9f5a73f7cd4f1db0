//! The groups of a station, and whether they can all be built.

mod check;
mod payloads;

pub(crate) use check::check;
pub(super) use payloads::{
    BASIC, ERT, LONG_PS, OTHER_NETWORKS, RT_PLUS, TMC, ToggleFlags, blank_text, payloads,
};
