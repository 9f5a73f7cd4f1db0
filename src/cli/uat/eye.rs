//! `biphase uat eye`.

use anyhow::Result;

use super::bursts::BurstArgs;
use crate::cli::exit::Outcome;
use crate::cli::input::uat::UatInputArgs;
use crate::pipeline::uat::packets;
use crate::report::plot::PlotFile;
use crate::report::uat::eye::Diagram;
use crate::uat::Aids;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase uat eye 1647067220.215.F.i32 eye.png
  biphase uat eye capture.cs16 eye.svg -f --burst 3 --adps --flns

With no diagram named, all six are drawn in one picture.")]
pub(super) struct Args {
    #[command(flatten)]
    input: UatInputArgs,

    /// The picture to write: .png or .svg
    #[arg(help_heading = None::<&str>, value_name = "OUT", default_value = "eye.png")]
    picture: PlotFile,

    /// Which burst of the input to draw
    #[arg(help_heading = "Bursts", long, value_name = "N", default_value = "1")]
    burst: std::num::NonZeroUsize,

    #[command(flatten)]
    bursts: BurstArgs,

    /// All six diagrams
    #[arg(help_heading = "Diagrams", long)]
    all: bool,

    /// All data points, not smoothed
    #[arg(help_heading = "Diagrams", long)]
    adpns: bool,

    /// All data points, smoothed
    #[arg(help_heading = "Diagrams", long)]
    adps: bool,

    /// All data points in colours from red to blue, drawn front to back
    #[arg(help_heading = "Diagrams", long)]
    adpgfb: bool,

    /// The same, drawn back to front
    #[arg(help_heading = "Diagrams", long)]
    adpgbf: bool,

    /// The first and last tenth, not smoothed: they part if the sample rate is off
    #[arg(help_heading = "Diagrams", long)]
    flns: bool,

    /// The first and last tenth, smoothed
    #[arg(help_heading = "Diagrams", long)]
    fls: bool,
}

impl Args {
    fn diagrams(&self) -> Vec<Diagram> {
        let choices = [
            (self.adpns, Diagram::Samples),
            (self.adps, Diagram::Smooth),
            (self.adpgfb, Diagram::LateOnTop),
            (self.adpgbf, Diagram::EarlyOnTop),
            (self.flns, Diagram::EndsSamples),
            (self.fls, Diagram::EndsSmooth),
        ];
        let all = self.all || choices.iter().all(|(named, _)| !named);
        choices.into_iter().filter(|(named, _)| all || *named).map(|choice| choice.1).collect()
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let input = args.input.settings()?;
    input.refuse_overwrite(args.picture.path())?;
    let feed = args.bursts.open(&input, Aids::default(), true)?;
    packets::draw_eyes(feed, args.burst, args.diagrams(), &args.picture)
}
