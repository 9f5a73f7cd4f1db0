//! Where receptions go: standard output, ports and saved packets.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::signal::now;
use crate::io::line_server::{LineServer, serve, serve_with_greeting};
use crate::io::note::note;
use crate::io::uat::{save_failed_packet, save_raw_packet};
use crate::report::uat::{
    Extras, Format, GREETING, block_codes, failure_line, lines, lowest_level_line,
};
use crate::uat::fisb::{Report, ReportDecoder};
use crate::uat::uplink::Uplink;
use crate::uat::{Link, LowestLevels, Reception};

pub(crate) struct OutletSettings {
    /// Of standard output.
    pub(crate) format: Format,
    pub(crate) extras: Extras,
    pub(crate) raw_ports: Vec<SocketAddr>,
    pub(crate) json_ports: Vec<SocketAddr>,
    pub(crate) report_failed_uplinks: bool,
    pub(crate) report_failed_adsb: bool,
    pub(crate) report_lowest_levels: bool,
    /// Where the packets of reported failures are saved.
    pub(crate) failed_folder: Option<PathBuf>,
    /// Save every packet in the current folder.
    pub(crate) save_all: bool,
}

pub(crate) struct Outlets {
    settings: OutletSettings,
    servers: Vec<(Format, LineServer)>,
    lowest_levels: LowestLevels,
    reports: ReportDecoder,
    has_reported: bool,
}

impl Outlets {
    pub(crate) fn open(settings: OutletSettings) -> Result<Self> {
        let mut servers = Vec::new();
        for address in &settings.raw_ports {
            servers.push((Format::Dump978Fa, serve_with_greeting(*address, "messages", GREETING)?));
        }
        for address in &settings.json_ports {
            servers.push((Format::Json, serve(*address, "JSON")?));
        }
        Ok(Self {
            settings,
            servers,
            lowest_levels: LowestLevels::default(),
            reports: ReportDecoder::default(),
            has_reported: false,
        })
    }

    pub(crate) fn saves_packets(&self) -> bool {
        self.settings.save_all || self.settings.failed_folder.is_some()
    }

    pub(super) fn has_ports(&self) -> bool {
        !self.servers.is_empty()
    }

    /// Whether reports are all that is printed, and there has been none.
    pub(super) fn lacks_reports(&self) -> bool {
        self.settings.format == Format::Products && !self.has_reported
    }

    /// `is_from_the_past` says that the reception bears the date of a recording.
    pub(super) fn deliver(&mut self, reception: Reception, is_from_the_past: bool) -> Result<()> {
        let reports_failures = match reception.link {
            Link::Fisb => self.settings.report_failed_uplinks,
            Link::Adsb => self.settings.report_failed_adsb,
        };
        let reported_failure = reports_failures && reception.payload.is_none();
        self.save(&reception, reported_failure)?;
        if self.settings.report_lowest_levels
            && let Some(record) = self.lowest_levels.update(&reception)
        {
            note!("{}", lowest_level_line(record));
        }
        let reports = self.new_reports(&reception);
        self.has_reported |= !reports.is_empty();
        let text = match self.settings.format {
            Format::Fisb978 | Format::Text if reported_failure => failure_line(&reception),
            format => lines(format, self.settings.extras, &reception, &reports),
        };
        self.serve(reception, is_from_the_past);
        // Standard output passes on each whole line at once.
        Ok(io::stdout().write_all(text.as_bytes())?)
    }

    fn new_reports(&mut self, reception: &Reception) -> Vec<Report> {
        match &reception.payload {
            Some(payload)
                if payload.link() == Link::Fisb && self.settings.format.shows_reports() =>
            {
                self.reports.process(&Uplink::parse(payload.bytes()), reception.arrival.time)
            }
            _ => Vec::new(),
        }
    }

    fn serve(&self, mut reception: Reception, is_from_the_past: bool) {
        // skyaware978 discards a message with no time, or with one that is not about now.
        let now = now();
        let time = reception.arrival.time.filter(|_| !is_from_the_past);
        reception.arrival.time = Some(time.map_or(now, |time| time.min(now)));
        for (format, server) in &self.servers {
            let lines = lines(*format, Extras::default(), &reception, &[]);
            if !lines.is_empty() {
                server.send(lines.as_bytes());
            }
        }
    }

    fn save(&self, reception: &Reception, reported_failure: bool) -> Result<()> {
        let Some(packet) = &reception.packet else { return Ok(()) };
        if self.settings.save_all {
            save_raw_packet(Path::new("."), reception.arrival, packet)
                .context("cannot save a packet in the current folder")?;
        }
        if reported_failure && let Some(folder) = &self.settings.failed_folder {
            save_failed_packet(folder, reception.arrival, packet, &block_codes(reception))
                .with_context(|| format!("cannot save a packet in {}", folder.display()))?;
        }
        Ok(())
    }
}
