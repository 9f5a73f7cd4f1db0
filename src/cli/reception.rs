//! The flags that set a receiver.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::units;
use crate::fm::front_end::FrontEndMode;
use crate::io::format::Signal;
use crate::io::source::Source;
use crate::rds::{Fec, Options};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum FecFlag {
    /// Only blocks that pass their check as received
    Off,
    /// Repair from sliced bits
    Hard,
    /// Repair by how sure each symbol is
    #[default]
    Soft,
}

impl From<FecFlag> for Fec {
    fn from(flag: FecFlag) -> Self {
        match flag {
            FecFlag::Off => Self::Off,
            FecFlag::Hard => Self::Hard,
            FecFlag::Soft => Self::Soft,
        }
    }
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum FrontEndFlag {
    /// Find neighbours, echoes, spurs and impulses, and remove them
    #[default]
    Adaptive,
    /// A fixed channel filter, and nothing else
    Plain,
}

#[derive(clap::Args)]
pub(super) struct FrontEndArgs {
    /// What is done about interference
    #[arg(long, value_enum, default_value_t, value_name = "MODE")]
    front_end: FrontEndFlag,
}

impl FrontEndArgs {
    pub(super) fn mode(&self) -> FrontEndMode {
        match self.front_end {
            FrontEndFlag::Adaptive => FrontEndMode::Adaptive,
            FrontEndFlag::Plain => FrontEndMode::Plain,
        }
    }
}

#[derive(clap::Args)]
pub(super) struct CorrectionArgs {
    #[command(flatten)]
    front_end: FrontEndArgs,

    /// Error correction
    #[arg(long, value_enum, default_value_t)]
    fec: FecFlag,

    /// The same as --fec off
    #[arg(long, conflicts_with = "fec")]
    no_fec: bool,

    /// Judge each block alone, not by what the station sent before
    #[arg(long)]
    no_memory: bool,
}

impl CorrectionArgs {
    pub(super) fn options(&self) -> Options {
        Options {
            fec: if self.no_fec { Fec::Off } else { self.fec.into() },
            memory: !self.no_memory,
            front_end: self.front_end.mode(),
            ..Options::default()
        }
    }
}

#[derive(clap::Args)]
pub(super) struct Rds2Args {
    /// Also receive streams 1 to 3 of RDS2
    #[arg(short, long)]
    streams: bool,

    /// Save the logos that stations send over RDS2 in this folder; implies --streams
    #[arg(long, value_name = "DIR")]
    pub(super) logos: Option<PathBuf>,
}

impl Rds2Args {
    pub(super) fn wants_streams(&self) -> bool {
        self.streams || self.logos.is_some()
    }
}

#[derive(clap::Args)]
pub(super) struct OffsetArgs {
    /// How far above the middle of the IQ the station lies, such as 250k or -400k
    #[arg(long, value_name = "HZ", value_parser = units::hertz, allow_hyphen_values = true)]
    offset: Option<f64>,
}

impl OffsetArgs {
    pub(super) fn hertz(&self, source: &dyn Source) -> Result<f64> {
        let is_iq = source.info().signal == Signal::Iq;
        ensure!(
            is_iq || self.offset.is_none(),
            "--offset is for IQ, and this input is MPX (see -i)"
        );
        Ok(source.info().station_offset_hz + self.offset.unwrap_or(0.0))
    }
}
