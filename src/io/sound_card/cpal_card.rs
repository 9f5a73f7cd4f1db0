//! A card through `cpal`, which asks for samples from a thread of its own.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, ErrorKind, Stream, StreamConfig};

use super::request::{Request, spread};
use crate::io::sink::Sink;

/// A card that takes nothing for this long is gone.
const PLAY_TIMEOUT: Duration = Duration::from_secs(5);

/// A sound card that is playing.
pub(super) struct Card {
    _stream: Stream,
    shared: Arc<Shared>,
    channels: usize,
    card_channels: usize,
    /// Values that may wait for the card.
    capacity: usize,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    samples: VecDeque<f32>,
    failure: Option<String>,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn play(&self, output: &mut [f32]) {
        let mut state = self.lock();
        for value in output {
            *value = state.samples.pop_front().unwrap_or(0.0);
        }
        self.changed.notify_one();
    }

    fn fail(&self, error: &cpal::Error) {
        if matches!(error.kind(), ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated) {
            self.lock().failure = Some(error.to_string());
            self.changed.notify_one();
        }
    }

    /// Waits until no more than `count` values are left to play.
    fn wait_for(&self, count: usize) -> io::Result<()> {
        let is_behind = |state: &mut State| state.samples.len() > count && state.failure.is_none();
        let waited = self.changed.wait_timeout_while(self.lock(), PLAY_TIMEOUT, is_behind);
        let (state, timeout) = waited.unwrap_or_else(PoisonError::into_inner);
        match &state.failure {
            Some(failure) => Err(io::Error::other(failure.clone())),
            None if timeout.timed_out() => Err(io::Error::other("the sound card has stopped")),
            None => Ok(()),
        }
    }
}

impl Card {
    /// Opens the first card whose name holds the given one.
    pub(super) fn open(request: &Request) -> io::Result<Self> {
        let device = find(request.name)?;
        let own = device.default_output_config().map_err(io::Error::other)?;
        // Windows takes any rate, and converts it to the one in the card's settings.
        if cfg!(windows) && !request.may_resample && own.sample_rate() != request.rate_hz {
            return Err(request.wrong_rate(&own.sample_rate().to_string()));
        }
        let config = StreamConfig {
            channels: own.channels(),
            sample_rate: request.rate_hz,
            buffer_size: BufferSize::Default,
        };
        let shared = Arc::new(Shared::default());
        let (player, watcher) = (Arc::clone(&shared), Arc::clone(&shared));
        let built = device.build_output_stream(
            config,
            move |output: &mut [f32], _| player.play(output),
            move |error| watcher.fail(&error),
            None,
        );
        let stream = built.map_err(|error| match error.kind() {
            ErrorKind::UnsupportedConfig => request.wrong_rate(&own.sample_rate().to_string()),
            _ => io::Error::other(error),
        })?;
        stream.play().map_err(io::Error::other)?;
        let card_channels = usize::from(own.channels());
        Ok(Self {
            _stream: stream,
            shared,
            channels: request.channels.into(),
            card_channels,
            capacity: (Request::BUFFER_S * f64::from(request.rate_hz)) as usize * card_channels,
        })
    }
}

impl Sink for Card {
    fn write(&mut self, samples: &[f32]) -> io::Result<()> {
        self.shared.lock().samples.extend(spread(samples, self.channels, self.card_channels));
        self.shared.wait_for(self.capacity)
    }

    /// Waits until all has been played.
    fn finish(self: Box<Self>) -> io::Result<()> {
        self.shared.wait_for(0)?;
        std::thread::sleep(Duration::from_secs_f64(Request::BUFFER_S));
        Ok(())
    }
}

fn find(name: Option<&str>) -> io::Result<Device> {
    let host = cpal::default_host();
    let Some(name) = name else {
        return host.default_output_device().ok_or_else(|| io::Error::other("there is none"));
    };
    let mut names = Vec::new();
    for device in host.output_devices().map_err(io::Error::other)? {
        let own = device.to_string();
        if own.to_lowercase().contains(&name.to_lowercase()) {
            return Ok(device);
        }
        names.push(format!("{own:?}"));
    }
    Err(io::Error::other(format!("there is no such card; the cards are: {}", names.join(", "))))
}
