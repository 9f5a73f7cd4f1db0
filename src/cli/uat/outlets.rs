//! The flags that say where UAT messages go.

use std::net::SocketAddr;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::PossibleValue;

use crate::cli::by_reader;
use crate::io::tcp;
use crate::pipeline::uat::OutletSettings;
use crate::report::uat::{Extras, Format};

/// The heading in the help for the options that keep that program's names.
pub(super) const FISB_978: &str = "Options of fisb-978";

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Dump978Fa, Self::Dump978, Self::Fisb978, Self::Json, Self::Products, Self::Text]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Dump978Fa => ("dump978-fa", "-hex;rs=2;rssi=-12.3;t=1639226996.293;"),
            Self::Dump978 => ("dump978", "-hex;rs=2;"),
            Self::Fisb978 => ("fisb-978", "-hex;rs=0/2;ss=3.29/-12.3;t=1639226996.293"),
            Self::Json => ("json", "The fields of ADS-B, as from dump978-fa; uplinks are left out"),
            Self::Products => ("products", "One JSON line for each FIS-B weather report or notice"),
            Self::Text => ("text", "For people"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutletArgs {
    /// Format of the output [default: fisb-978 with --ff, --fa, --apd or --fet; else text on a
    /// terminal, and dump978-fa elsewhere]
    #[arg(short, long, value_name = "FORMAT")]
    output: Option<Format>,

    /// Serve dump978-fa lines; on this machine only, unless a host such as 0.0.0.0 is given
    #[arg(long, value_name = "[HOST:]PORT", value_parser = tcp::address)]
    raw_port: Vec<SocketAddr>,

    /// Serve ADS-B as JSON, likewise
    #[arg(long, value_name = "[HOST:]PORT", value_parser = tcp::address)]
    json_port: Vec<SocketAddr>,

    /// The same as -o dump978
    #[arg(help_heading = FISB_978, long, conflicts_with_all = ["output", "d978fa"])]
    d978: bool,

    /// The same as -o dump978-fa
    #[arg(help_heading = FISB_978, long, conflicts_with = "output")]
    d978fa: bool,

    /// Print a comment for each uplink that fails (in fisb-978 and text output)
    #[arg(help_heading = FISB_978, long)]
    ff: bool,

    /// Print a comment for each ADS-B burst that fails (likewise)
    #[arg(help_heading = FISB_978, long)]
    fa: bool,

    /// Show each new lowest level that decodes, on standard error
    #[arg(help_heading = FISB_978, long)]
    ll: bool,

    /// Add a partial decode of ADS-B to fisb-978 lines
    #[arg(help_heading = FISB_978, long)]
    apd: bool,

    /// Add the slot, delay, site and data channel of uplinks to fisb-978 lines
    #[arg(help_heading = FISB_978, long)]
    fet: bool,

    /// Save the packets that --ff and --fa report in this folder, for --re
    #[arg(help_heading = FISB_978, long, value_name = "DIR")]
    se: Option<PathBuf>,

    /// Save every packet in the current folder, as TIME.F.i32 or TIME.A.i32
    #[arg(help_heading = FISB_978, long)]
    saveraw: bool,
}

impl OutletArgs {
    /// Packets that were `saved` have all their failures reported, and are not saved again.
    pub(super) fn settings(self, saved: bool) -> Result<OutletSettings> {
        let failed_folder = self.se.filter(|_| !saved);
        if let Some(folder) = &failed_folder {
            ensure!(self.ff || self.fa, "--se needs --ff, --fa or both, to say what to save");
            ensure!(folder.is_dir(), "--se needs a folder, and {} is none", folder.display());
        }
        let format = match self.output {
            Some(format) => format,
            None if self.d978 => Format::Dump978,
            None if self.d978fa => Format::Dump978Fa,
            None if saved || self.ff || self.fa || self.apd || self.fet => Format::Fisb978,
            None => by_reader(Format::Text, Format::Dump978Fa),
        };
        Ok(OutletSettings {
            format,
            extras: Extras { adsb_summary: self.apd, uplink_timing: self.fet },
            raw_ports: self.raw_port,
            json_ports: self.json_port,
            report_failed_uplinks: self.ff || saved,
            report_failed_adsb: self.fa || saved,
            report_lowest_levels: self.ll,
            failed_folder,
            save_all: self.saveraw,
        })
    }
}
