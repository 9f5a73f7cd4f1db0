//! Samples into a sound card: through ALSA on Linux, and through `cpal` elsewhere.

#[cfg(all(target_os = "linux", feature = "sound"))]
mod alsa_card;
#[cfg(not(target_os = "linux"))]
mod cpal_card;
#[cfg_attr(all(target_os = "linux", not(feature = "sound")), allow(dead_code))]
mod request;

use std::io;

pub(crate) use request::Request;

use super::sink::Sink;

/// Opens a card. Keep it on the thread that opened it.
pub(crate) fn open(request: &Request) -> io::Result<Box<dyn Sink>> {
    #[cfg(all(target_os = "linux", feature = "sound"))]
    return Ok(Box::new(alsa_card::Card::open(request)?));
    #[cfg(not(target_os = "linux"))]
    return Ok(Box::new(cpal_card::Card::open(request)?));
    #[cfg(all(target_os = "linux", not(feature = "sound")))]
    {
        let _ = request;
        Err(io::Error::other(
            "this build has no sound cards: build with `--features sound`, or pipe into aplay",
        ))
    }
}
