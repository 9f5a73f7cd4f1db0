//! The runs of `biphase uat`.

pub(crate) mod decode;
pub(crate) mod encode;
mod feed;
mod input;
mod outlets;
pub(crate) mod packets;
mod signal;

pub(crate) use feed::Feed;
pub(crate) use input::{InputFormat, UatInput};
pub(crate) use outlets::{OutletSettings, Outlets};
pub(crate) use signal::check_rate;
