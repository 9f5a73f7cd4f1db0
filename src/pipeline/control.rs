//! What changes a station while it is on the air: its control ports, and a now-playing file.
//!
//! Commands are checked against a copy of the station, and then wait for the transmitter. So a
//! client gets its reply even while the transmitter waits for its output.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use crate::io::control::{self, Handler};
use crate::io::note::note;
use crate::io::tcp;
use crate::rds::control::{Command, now_playing, words};
use crate::rds::{Error, Station};

/// Past this, the commands that wait become one.
const MAX_WAITING: usize = 64;

/// Where changes come from.
#[derive(Clone, Debug, Default)]
pub(crate) struct ControlSettings {
    /// FIFOs and ports.
    pub(crate) places: Vec<String>,
    pub(crate) now_playing_file: Option<PathBuf>,
}

impl ControlSettings {
    pub(crate) fn has_ports(&self) -> bool {
        !self.places.is_empty()
    }

    pub(crate) fn takes_changes(&self) -> bool {
        self.has_ports() || self.now_playing_file.is_some()
    }
}

/// The source of a transmitter's commands. Its clones share one queue.
#[derive(Clone)]
pub(crate) struct Controls(Arc<Mutex<State>>);

struct State {
    /// As it will be when all that waits has been carried out.
    station: Station,
    waiting: VecDeque<Command>,
}

impl State {
    fn submit(&mut self, command: Command) -> Result<(), Error> {
        self.station.apply(&command)?;
        self.waiting.push_back(command);
        if self.waiting.len() > MAX_WAITING {
            self.waiting = [Command::Replace(self.station.clone().into())].into();
        }
        Ok(())
    }
}

impl Controls {
    /// Opens the ports, and reads the now-playing file for the first time.
    pub(crate) fn start(settings: &ControlSettings, station: &Station) -> Result<Self> {
        let state = State { station: station.clone(), waiting: VecDeque::new() };
        let controls = Self(Arc::new(Mutex::new(state)));
        for place in &settings.places {
            controls.listen(place).with_context(|| format!("cannot take commands from {place}"))?;
        }
        if let Some(path) = &settings.now_playing_file {
            controls.follow(path);
        }
        Ok(controls)
    }

    /// The station with every command so far, to start a transmitter from.
    pub(crate) fn take_station(&self) -> Station {
        let mut state = self.lock();
        state.waiting.clear();
        state.station.clone()
    }

    /// A command that has been checked. Never waits for one.
    pub(crate) fn next_command(&self) -> Option<Command> {
        self.lock().waiting.pop_front()
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_line(&self, line: &str) -> Result<(), String> {
        let mut state = self.lock();
        let command = words::parse(line, state.station.rbds);
        command.and_then(|command| state.submit(command)).map_err(|error| error.to_string())
    }

    fn listen(&self, place: &str) -> Result<()> {
        let controls = self.clone();
        let handler: Arc<Handler> = Arc::new(move |line| {
            let result = line.and_then(|line| controls.take_line(line));
            if let Err(reason) = &result {
                note!("biphase: command refused: {reason}");
            }
            result
        });
        let last_part = place.rsplit(':').next().unwrap_or(place);
        if place.contains('/') || !last_part.bytes().all(|digit| digit.is_ascii_digit()) {
            return Ok(control::read_fifo(Path::new(place), handler)?);
        }
        let address = control::listen(tcp::address(place).map_err(anyhow::Error::msg)?, handler)?;
        note!("biphase: taking commands on {address}");
        Ok(())
    }

    fn follow(&self, path: &Path) {
        let controls = self.clone();
        let name = path.display().to_string();
        control::watch(path.into(), move |content| {
            let (command, is_altered) = match content {
                Ok(content) => now_playing::parse(content),
                Err(reason) => return note!("biphase: cannot read {name} for now: {reason}"),
            };
            let result = controls.lock().submit(command);
            match result {
                Ok(()) if is_altered => {
                    note!("biphase: {name}: the text was cut, or letters replaced, to fit RDS")
                }
                Ok(()) => {}
                Err(error) => note!("biphase: {name}: {error}"),
            }
        });
    }
}
