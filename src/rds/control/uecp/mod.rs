//! Commands spelt as frames of UECP, the Universal Encoder Communication Protocol (IEC 62106-10).

mod element;
mod encoder;
mod fault;
pub(crate) mod frame;
mod frequencies;
mod groups;
mod readback;
mod settings;
#[cfg(test)]
mod tests;

pub(super) use encoder::Encoder;
pub(crate) use settings::{ReplyMode, UecpSettings};
