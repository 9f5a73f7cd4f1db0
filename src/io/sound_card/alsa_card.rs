//! A card through ALSA itself. `cpal` leaves ALSA's resampling on, under which any card seems to
//! run at any rate.

use std::io;

use alsa::device_name::HintIter;
use alsa::pcm::{Access, Format, HwParams, PCM};
use alsa::{Direction, ValueOr};

use super::request::{Request, spread};
use crate::io::sink::Sink;

/// Little-endian integers with their size in bytes, the finest first.
const FORMATS: [(Format, usize); 3] = [(Format::S32LE, 4), (Format::S243LE, 3), (Format::S16LE, 2)];
const PERIODS: f64 = 8.0;
/// Sound servers take any rate, and do not say which one reaches the card.
const SERVERS: [&str; 2] = ["PulseAudio", "PipeWire"];

/// A sound card that is playing.
pub(super) struct Card {
    pcm: PCM,
    channels: usize,
    card_channels: usize,
    sample_bytes: usize,
    bytes: Vec<u8>,
}

impl Card {
    /// Opens any PCM that ALSA knows, such as `hw:1`.
    pub(super) fn open(request: &Request) -> io::Result<Self> {
        // ALSA would print its own complaints on standard error.
        let _quiet = alsa::Output::local_error_handler();
        let name = request.name.unwrap_or("default");
        // Opened to block, a card that is in use would make us wait for it.
        let open = |nonblocking| PCM::new(name, Direction::Playback, nonblocking);
        let pcm = open(true).map(drop).and_then(|()| open(false)).map_err(|error| {
            io::Error::other(format!("{}; the cards are: {}", to_io(error), names()))
        })?;
        if !request.may_resample && is_server(&pcm) {
            return Err(io::Error::other(
                "it is a sound server, which resamples without saying so: name the card itself, \
                 as in hw:1",
            ));
        }
        let (card_channels, sample_bytes) = configure(&pcm, request)?;
        start_when_half_full(&pcm).map_err(to_io)?;
        let channels = request.channels.into();
        Ok(Self { pcm, channels, card_channels, sample_bytes, bytes: Vec::new() })
    }
}

impl Sink for Card {
    fn write(&mut self, samples: &[f32]) -> io::Result<()> {
        self.bytes.clear();
        for sample in spread(samples, self.channels, self.card_channels) {
            let word = ((sample * 2f32.powi(31)) as i32).to_le_bytes();
            self.bytes.extend_from_slice(&word[4 - self.sample_bytes..]);
        }
        let mut rest = &self.bytes[..];
        while !rest.is_empty() {
            match self.pcm.io_bytes().writei(rest) {
                Ok(frames) => rest = &rest[frames * self.card_channels * self.sample_bytes..],
                Err(error) => self.pcm.try_recover(error, true).map_err(to_io)?,
            }
        }
        Ok(())
    }

    /// Waits until all has been played.
    fn finish(self: Box<Self>) -> io::Result<()> {
        self.pcm.drain().or_else(|error| self.pcm.try_recover(error, true)).map_err(to_io)
    }
}

fn is_server(pcm: &PCM) -> bool {
    let names_one = |name: &str| SERVERS.iter().any(|server| name.contains(server));
    pcm.info().is_ok_and(|info| info.get_name().is_ok_and(names_one))
}

/// Returns the card's channels, and the bytes of a sample.
fn configure(pcm: &PCM, request: &Request) -> io::Result<(usize, usize)> {
    let setup = HwParams::any(pcm).map_err(to_io)?;
    setup.set_rate_resample(request.may_resample).map_err(to_io)?;
    setup.set_access(Access::RWInterleaved).map_err(to_io)?;
    if setup.set_rate(request.rate_hz, ValueOr::Nearest).is_err() {
        let nearest_hz = setup.set_rate_near(request.rate_hz, ValueOr::Nearest).map_err(to_io)?;
        return Err(request.wrong_rate(&nearest_hz.to_string()));
    }
    let channels = setup.set_channels_near(request.channels.into()).map_err(to_io)?;
    let Some((format, bytes)) = FORMATS.into_iter().find(|it| setup.test_format(it.0).is_ok())
    else {
        return Err(io::Error::other("it takes none of 16, 24 and 32 bits: try its plughw: name"));
    };
    setup.set_format(format).map_err(to_io)?;
    let buffer_us = Request::BUFFER_S * 1e6;
    setup.set_buffer_time_near(buffer_us as u32, ValueOr::Nearest).map_err(to_io)?;
    setup.set_period_time_near((buffer_us / PERIODS) as u32, ValueOr::Nearest).map_err(to_io)?;
    pcm.hw_params(&setup).map_err(to_io)?;
    Ok((channels as usize, bytes))
}

/// A card that starts on its first samples runs dry again at once.
fn start_when_half_full(pcm: &PCM) -> alsa::Result<()> {
    let setup = pcm.sw_params_current()?;
    setup.set_start_threshold(pcm.hw_params_current()?.get_buffer_size()? / 2)?;
    pcm.sw_params(&setup)
}

fn names() -> String {
    let hints = HintIter::new_str(None, "pcm").into_iter().flatten();
    let outputs = hints.filter(|hint| hint.direction != Some(Direction::Capture));
    outputs.filter_map(|hint| hint.name).collect::<Vec<_>>().join(" ")
}

fn to_io(error: alsa::Error) -> io::Error {
    // Not by its kind: ALSA's "broken pipe" is an underrun, and no reader that went away.
    io::Error::other(io::Error::from_raw_os_error(error.errno().abs()).to_string())
}
