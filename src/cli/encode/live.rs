//! The flags for changes on the air.

use std::path::PathBuf;

use crate::pipeline::control::ControlSettings;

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

impl LiveArgs {
    pub(super) fn settings(&self) -> ControlSettings {
        let places = self.control.iter().cloned().collect();
        ControlSettings { places, now_playing_file: self.rt_file.clone() }
    }

    pub(super) fn has_control(&self) -> bool {
        self.settings().has_ports()
    }

    pub(super) fn takes_changes(&self) -> bool {
        self.settings().takes_changes()
    }

    /// The files that are read, which no output may replace.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        self.rt_file.iter().cloned().collect()
    }
}

pub(super) struct SharedDesk(crate::pipeline::control::Controls);

pub(super) struct Desk {
    pub(super) station: crate::rds::Station,
    pub(super) volume: f32,
}

impl SharedDesk {
    pub(super) fn lock(&self) -> Desk {
        let station = self.0.take_station();
        Desk { volume: station.volume.unwrap_or(1.0), station }
    }
}

impl LiveArgs {
    pub(super) fn start(&self, station: crate::rds::Station) -> anyhow::Result<SharedDesk> {
        crate::pipeline::control::Controls::start(&self.settings(), &station).map(SharedDesk)
    }
}
