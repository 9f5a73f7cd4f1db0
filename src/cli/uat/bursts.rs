//! The flags of demod_978 that choose among bursts.

use anyhow::Result;

use crate::pipeline::uat::{Feed, UatInput};
use crate::uat::{Aids, Link, Settings};

#[derive(clap::Args)]
#[command(next_help_heading = "Bursts")]
pub(super) struct BurstArgs {
    /// ADS-B only
    #[arg(short, long, conflicts_with = "fisb")]
    adsb: bool,

    /// FIS-B only
    #[arg(short, long)]
    fisb: bool,

    /// Leave out bursts below this level, as shown by ss= and --ll; noise needs none
    #[arg(short, long, default_value_t = 0.0, value_parser = level)]
    level: f64,

    /// The input is a recording, even on a pipe: time it by its samples, and no two bursts alike
    #[arg(short = 'x', long)]
    replayed: bool,
}

fn level(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|level| *level >= 0.0).ok_or("expected a number from 0 up")
}

impl BurstArgs {
    pub(super) fn open(&self, input: &UatInput, aids: Aids, keep_packets: bool) -> Result<Feed> {
        let only = self.adsb.then_some(Link::Adsb).or(self.fisb.then_some(Link::Fisb));
        let settings = Settings { only, min_level: self.level, aids, keep_packets };
        Feed::open(input, settings, self.replayed)
    }
}
