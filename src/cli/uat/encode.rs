//! `biphase uat encode`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::cli::exit::Outcome;
use crate::cli::input::uat::iq_formats;
use crate::cli::units;
use crate::io::format::SignalFormat;
use crate::pipeline::uat::{check_rate, encode};
use crate::uat::channel::ChannelSettings;
use crate::uat::{NOMINAL_INDEX, SAMPLE_RATE_HZ};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase uat encode test.cs16 --messages log.txt
  echo '-00a66ef135445d525a0c0519119021204800;' | biphase uat encode weak.cu8 --ebn0 6 --offset 40k

For testing receivers only. 978 MHz is an aviation frequency: never put this on the air.")]
pub(super) struct Args {
    /// The IQ file to write, or `-` for standard output
    #[arg(value_name = "OUT")]
    path: PathBuf,

    /// The lines to send, as from any of dump978, dump978-fa and fisb-978
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    messages: PathBuf,

    /// cu8, cs8, cs16, cf32 or iq-wav [default: from the extension, else cs16]
    #[arg(short, long, value_name = "FORMAT", hide_possible_values = true)]
    output: Option<SignalFormat>,

    /// Sample rate
    #[arg(short, long, default_value_t = SAMPLE_RATE_HZ, value_parser = units::rate)]
    rate: f64,

    /// Milliseconds before each burst
    #[arg(help_heading = "Signal", long, value_name = "MS", default_value_t = 1.0, value_parser = units::within(0.0..=60e3))]
    gap: f64,

    /// Add white noise, for this energy of a bit over its density
    #[arg(help_heading = "Signal", long, value_name = "DB", allow_hyphen_values = true)]
    #[arg(value_parser = units::within(-30.0..=100.0))]
    ebn0: Option<f64>,

    /// Error of the carrier, such as -40k
    #[arg(
        help_heading = "Signal",
        long,
        value_name = "FREQ",
        default_value = "0",
        allow_hyphen_values = true
    )]
    #[arg(value_parser = units::hertz)]
    offset: f64,

    /// Modulation index
    #[arg(help_heading = "Signal", long, default_value_t = NOMINAL_INDEX, value_parser = units::within(0.3..=1.0))]
    index: f64,

    /// Seed of the noise
    #[arg(help_heading = "Signal", long, default_value_t = 1)]
    seed: u64,
}

impl Args {
    fn format(&self) -> Result<SignalFormat> {
        let format = self.output.or(SignalFormat::from_extension(&self.path));
        let format = format.unwrap_or(SignalFormat::Cs16);
        ensure!(
            iq_formats().any(|iq| iq == format),
            "UAT is IQ: use cu8, cs8, cs16, cf32 or iq-wav"
        );
        Ok(if format == SignalFormat::Wav { SignalFormat::IqWav } else { format })
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    check_rate(args.rate)?;
    let channel = ChannelSettings {
        rate_hz: args.rate,
        ebn0_db: args.ebn0,
        offset_hz: args.offset,
        modulation_index: args.index,
        seed: args.seed,
    };
    let room_hz = channel.max_offset_hz();
    ensure!(args.offset.abs() <= room_hz, "at this rate --offset can be {room_hz} Hz at most");
    let standard = Path::new("-");
    let to_terminal = args.path == standard && io::stdout().is_terminal();
    ensure!(!to_terminal, "the output is binary: send it to a pipe or a file");
    let from_terminal = args.messages == standard && io::stdin().is_terminal();
    ensure!(!from_terminal, "no messages: pipe them in, or name a file with --messages");
    encode::run(&encode::Settings {
        format: args.format()?,
        messages: args.messages,
        output: args.path,
        gap_seconds: args.gap / 1e3,
        channel,
    })
}
