//! What changes the station while it is on the air.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use crate::cli::exit::note;
use crate::cli::serve;
use crate::io::control::{self, Handler};
use crate::rds::Station;
use crate::rds::control::Controls;

#[derive(clap::Args)]
#[command(next_help_heading = "Live")]
pub(super) struct LiveArgs {
    /// Take commands such as "RT Hello" from a FIFO, or from a TCP port on this machine only
    /// unless a host is given
    #[arg(long, value_name = "FIFO|[HOST:]PORT")]
    pub(super) control: Option<String>,

    /// Follow a now-playing file: plain text, or artist= and title= lines
    #[arg(long, value_name = "FILE")]
    rt_file: Option<PathBuf>,

    /// Write no faster than the signal plays
    #[arg(long)]
    pub(super) realtime: bool,
}

#[derive(Clone)]
pub(super) struct SharedDesk(Arc<Mutex<Controls>>);

impl SharedDesk {
    pub(super) fn lock(&self) -> MutexGuard<'_, Controls> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl LiveArgs {
    pub(super) fn takes_changes(&self) -> bool {
        self.control.is_some() || self.rt_file.is_some()
    }

    pub(super) fn start(&self, station: Station) -> Result<SharedDesk> {
        let controls = SharedDesk(Arc::new(Mutex::new(Controls { station, volume: 1.0 })));
        if let Some(place) = &self.control {
            take_commands(place, controls.clone())
                .with_context(|| format!("cannot take commands from {place}"))?;
        }
        if let Some(path) = self.rt_file.clone() {
            let (controls, name) = (controls.clone(), path.display().to_string());
            control::watch(path, move |content| {
                let result = content.map(|content| controls.lock().now_playing(content));
                match result {
                    Ok(Ok(false)) => {}
                    Ok(Ok(true)) => {
                        note!("biphase: {name}: the text was cut, or letters replaced, to fit RDS")
                    }
                    Ok(Err(error)) => note!("biphase: {name}: {error}"),
                    Err(reason) => note!("biphase: cannot read {name} for now: {reason}"),
                }
            });
        }
        Ok(controls)
    }
}

fn take_commands(place: &str, controls: SharedDesk) -> Result<()> {
    let handler: Arc<Handler> = Arc::new(move |line| {
        let result =
            line.and_then(|line| controls.lock().command(line).map_err(|error| error.to_string()));
        result.inspect_err(|reason| note!("biphase: command refused: {reason}"))
    });
    let last_part = place.rsplit(':').next().unwrap_or(place);
    if place.contains('/') || !last_part.bytes().all(|digit| digit.is_ascii_digit()) {
        return Ok(control::read_fifo(Path::new(place), handler)?);
    }
    let address = control::listen(serve::port(place).map_err(anyhow::Error::msg)?, handler)?;
    note!("biphase: taking commands on {address}");
    Ok(())
}
