//! The flags for changes on the air.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use crate::io::control::Place;
use crate::pipeline::control::ControlSettings;
use crate::rds::control::{ReplyMode, UecpSettings};

#[derive(clap::Args)]
#[command(next_help_heading = "Live")]
pub(super) struct LiveArgs {
    /// Take commands such as "RT Hello", "TEXT=Hello" or UECP from a FIFO, or from a port on this
    /// machine only unless a host is given; may be repeated
    #[arg(long, value_name = "FIFO|[udp:][HOST:]PORT")]
    control: Vec<Place>,

    /// Follow a now-playing file: plain text, or artist= and title= lines
    #[arg(long, value_name = "FILE")]
    rt_file: Option<PathBuf>,

    /// Write no faster than the signal plays
    #[arg(long)]
    pub(super) realtime: bool,

    /// Also take UECP frames for this site, beside those for all; may be repeated
    #[arg(long, value_name = "N", hide_short_help = true, value_parser = value_parser!(u16).range(1..=1023))]
    uecp_site: Vec<u16>,

    /// Also take UECP frames for this encoder, beside those for all; may be repeated
    #[arg(long, value_name = "N", hide_short_help = true, value_parser = value_parser!(u8).range(1..=63))]
    uecp_encoder: Vec<u8>,

    /// The number of the station's data set in UECP (DSN)
    #[arg(long, value_name = "N", hide_short_help = true, default_value_t = 1, value_parser = value_parser!(u8).range(1..=253))]
    uecp_data_set: u8,

    /// The number of the station's service in UECP (PSN)
    #[arg(long, value_name = "N", hide_short_help = true, default_value_t = 1, value_parser = value_parser!(u8).range(1..))]
    uecp_service: u8,

    /// Which UECP frames are answered, until the sender says otherwise
    #[arg(long, value_name = "WHICH", hide_short_help = true, default_value = "requests")]
    #[arg(value_parser = PossibleValuesParser::new(["none", "requests", "all"]).map(reply_mode))]
    uecp_replies: ReplyMode,
}

fn reply_mode(name: String) -> ReplyMode {
    match name.as_str() {
        "none" => ReplyMode::Never,
        "all" => ReplyMode::Always,
        _ => ReplyMode::OnRequest,
    }
}

impl LiveArgs {
    pub(super) fn settings(&self) -> ControlSettings {
        ControlSettings {
            places: self.control.clone(),
            now_playing_file: self.rt_file.clone(),
            uecp: UecpSettings {
                sites: self.uecp_site.iter().copied().collect(),
                encoders: self.uecp_encoder.iter().copied().collect(),
                data_set: self.uecp_data_set,
                service: self.uecp_service,
                replies: self.uecp_replies,
            },
        }
    }

    pub(super) fn has_control(&self) -> bool {
        !self.control.is_empty()
    }

    /// The files that are read, which no output may replace.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        self.rt_file.iter().cloned().collect()
    }
}
