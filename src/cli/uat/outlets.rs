//! Where receptions go: standard output, ports and saved packets.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::signal::now;
use crate::cli::by_reader;
use crate::cli::exit::note;
use crate::cli::serve::{listen, port};
use crate::io::line_server::LineServer;
use crate::io::uat::{save_failed_packet, save_raw_packet};
use crate::report::uat::{Extras, Format, LowestLevels, block_codes, failure_line, line};
use crate::uat::{Link, Reception};

#[derive(clap::Args)]
pub(super) struct OutletArgs {
    /// Format of the output [default: fisb-978 with --ff, --fa, --apd or --fet; else text on a
    /// terminal, and dump978-fa elsewhere]
    #[arg(short, long, value_name = "FORMAT")]
    output: Option<Format>,

    /// The same as -o dump978
    #[arg(long, conflicts_with_all = ["output", "d978fa"])]
    d978: bool,

    /// The same as -o dump978-fa
    #[arg(long, conflicts_with = "output")]
    d978fa: bool,

    /// Serve dump978-fa lines; on this machine only, unless a host such as 0.0.0.0 is given
    #[arg(long, value_name = "[HOST:]PORT", value_parser = port)]
    raw_port: Vec<SocketAddr>,

    /// Serve ADS-B as JSON, likewise
    #[arg(long, value_name = "[HOST:]PORT", value_parser = port)]
    json_port: Vec<SocketAddr>,

    /// Print a comment for each uplink that fails (in fisb-978 and text output)
    #[arg(long)]
    ff: bool,

    /// Print a comment for each ADS-B burst that fails (likewise)
    #[arg(long)]
    fa: bool,

    /// Show each new lowest level that decodes, on standard error
    #[arg(long)]
    ll: bool,

    /// Add a partial decode of ADS-B to fisb-978 lines
    #[arg(long)]
    apd: bool,

    /// Add the slot, delay, site and data channel of uplinks to fisb-978 lines
    #[arg(long)]
    fet: bool,

    /// Save the packets that --ff and --fa report in this folder, for --re
    #[arg(long, value_name = "DIR")]
    se: Option<PathBuf>,

    /// Save every packet in the current folder, as TIME.F.i32 or TIME.A.i32
    #[arg(long)]
    saveraw: bool,
}

impl OutletArgs {
    /// For packets that have been saved already.
    pub(super) fn reprocess(&mut self) {
        (self.ff, self.fa, self.se) = (true, true, None);
    }

    pub(super) fn saves_packets(&self) -> bool {
        self.saveraw || self.se.is_some()
    }

    fn format(&self) -> Format {
        match self.output {
            Some(format) => format,
            None if self.d978 => Format::Dump978,
            None if self.d978fa => Format::Dump978Fa,
            None if self.ff || self.fa || self.apd || self.fet => Format::Fisb978,
            None => by_reader(Format::Text, Format::Dump978Fa),
        }
    }
}

pub(super) struct Outlets {
    args: OutletArgs,
    format: Format,
    servers: Vec<(Format, LineServer)>,
    lowest_levels: LowestLevels,
}

impl Outlets {
    pub(super) fn open(args: OutletArgs) -> Result<Self> {
        if let Some(folder) = &args.se {
            ensure!(args.ff || args.fa, "--se needs --ff, --fa or both, to say what to save");
            ensure!(folder.is_dir(), "--se needs a folder, and {} is none", folder.display());
        }
        let mut servers = Vec::new();
        for address in &args.raw_port {
            servers.push((Format::Dump978Fa, listen(*address, "messages")?));
        }
        for address in &args.json_port {
            servers.push((Format::Json, listen(*address, "JSON")?));
        }
        Ok(Self { format: args.format(), args, servers, lowest_levels: LowestLevels::default() })
    }

    pub(super) fn deliver(&mut self, reception: Reception) -> Result<()> {
        let reports_failures =
            if reception.link == Link::Fisb { self.args.ff } else { self.args.fa };
        let reported_failure = reports_failures && reception.payload.is_none();
        self.save(&reception, reported_failure)?;
        if let (true, Some(record)) = (self.args.ll, self.lowest_levels.update(&reception)) {
            note!("{record}");
        }
        let extras = Extras { adsb_summary: self.args.apd, uplink_timing: self.args.fet };
        let text = match self.format {
            Format::Fisb978 | Format::Text if reported_failure => Some(failure_line(&reception)),
            format => line(format, extras, &reception),
        };
        self.serve(reception);
        // Standard output passes on each whole line at once.
        Ok(io::stdout().write_all(text.unwrap_or_default().as_bytes())?)
    }

    fn serve(&self, mut reception: Reception) {
        // skyaware978 discards a message with no time or, as from a fast replay, one in the future.
        let now = now();
        reception.arrival.time = Some(reception.arrival.time.map_or(now, |time| time.min(now)));
        for (format, server) in &self.servers {
            if let Some(line) = line(*format, Extras::default(), &reception) {
                server.send(line.as_bytes());
            }
        }
    }

    fn save(&self, reception: &Reception, reported_failure: bool) -> Result<()> {
        let Some(packet) = &reception.packet else { return Ok(()) };
        if self.args.saveraw {
            save_raw_packet(Path::new("."), reception.arrival, packet)
                .context("cannot save a packet in the current folder")?;
        }
        if let (Some(folder), true) = (&self.args.se, reported_failure) {
            save_failed_packet(folder, reception.arrival, packet, &block_codes(reception))
                .with_context(|| format!("cannot save a packet in {}", folder.display()))?;
        }
        Ok(())
    }
}
