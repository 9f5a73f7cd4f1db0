//! `biphase decode`.

mod dx;
mod output;
mod sound;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use dx::DxArgs;
use output::OutputArgs;
use sound::SoundArgs;

use super::input::InputArgs;
use super::reception::{CorrectionArgs, OffsetArgs, Rds2Args};
use super::web::WebArgs;
use crate::io::input::{Input, RdsInput};
use crate::io::logos::LogoFolder;
use crate::io::{interrupt, sink};
use crate::pipeline::Outcome;
use crate::pipeline::receive::{
    DecodeSettings, Destination, GroupStream, LogOutlet, MonitorOutlet, Outlets, TimestampFormat,
    decode,
};
use crate::rds::Options;
use crate::report::rds::{Details, Format};

const EXAMPLES: &str = "\
Examples:
  biphase decode recording.wav
  biphase decode capture.cu8 -r 2.4M --offset 400k --summary
  rtl_fm -M fm -l 0 -A std -s 171k -f 98.5M | biphase decode -r 171k
  biphase decode --rtl-tcp localhost:1234 --freq 98.5 --monitor
  biphase decode --freq 98.5 --play --log catches.csv";

#[derive(clap::Args)]
#[command(disable_help_flag = true, args_override_self = true, after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten, next_help_heading = "Reception")]
    offset: OffsetArgs,

    #[command(flatten)]
    correction: CorrectionArgs,

    #[command(flatten)]
    rds2: Rds2Args,

    #[command(flatten, next_help_heading = "Output")]
    output: OutputArgs,

    /// A live view of fields, group mix and signal quality
    #[arg(long, conflicts_with_all = ["output", "output_hex", "summary", "feed_through"])]
    monitor: bool,

    /// Keep a log of catches: CSV, or JSON lines if the name ends in .json or .jsonl
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,

    #[command(flatten, next_help_heading = "Sound")]
    sound: SoundArgs,

    #[command(flatten, next_help_heading = "Ports")]
    web: WebArgs,

    #[command(flatten)]
    dx: DxArgs,

    /// Print the version
    #[arg(short = 'v', long, help_heading = None)]
    version: bool,

    /// Print help
    #[arg(long, action = clap::ArgAction::Help, help_heading = None)]
    help: Option<bool>,
}

impl Args {
    fn settings(&self) -> Result<DecodeSettings> {
        let has_data_on_stdout = self.input.feed_through || self.sound.takes_stdout();
        ensure!(
            !self.sound.takes_stdout() || !(self.input.feed_through || self.monitor),
            "--audio-out - takes standard output, which --feed-through and --monitor need too"
        );
        let format = self.output.format(has_data_on_stdout)?;
        let streams = self.rds2.wants_streams();
        let details = Details { streams, ..self.output.load_details()? };
        let destination = if self.monitor {
            MonitorOutlet::check_terminal()?;
            Destination::Nowhere
        } else if has_data_on_stdout {
            Destination::Stderr
        } else {
            Destination::Stdout
        };
        let options = Options {
            streams,
            // The usual channel shaves the sidebands of loud passages, and so their separation.
            wide_channel: self.sound.is_given() || self.web.is_given(),
            detect_streams: format == Format::Text || details.summary || self.monitor,
            ..self.correction.options()
        };
        Ok(DecodeSettings {
            options,
            format,
            timestamp: self.output.timestamp().map(TimestampFormat::new).transpose()?,
            destination,
            deemphasis_us: self.sound.deemphasis_us(details.rbds),
            details,
        })
    }

    fn open(&self, input: &RdsInput, options: Options) -> Result<GroupStream> {
        let mut outputs = vec![Path::new("-")];
        outputs.extend(self.sound.path().filter(|_| !self.sound.takes_stdout()));
        outputs.extend(self.log.as_deref());
        let recording = input.signal.output();
        outputs.extend(recording.as_deref());
        sink::refuse_overwrite(
            outputs,
            input.signal.path().into_iter().chain(self.output.inputs()),
        )?;
        match input.open()? {
            Input::Samples(source) => {
                let offset_hz = self.offset.hertz(&*source)?;
                GroupStream::samples(source, input.signal.is_radio(), offset_hz, options)
            }
            Input::Text { format, reader, live } => {
                Ok(GroupStream::text(format, reader, live, options))
            }
        }
    }

    fn outlets(&self, stream: &GroupStream, details: &Details) -> Result<Outlets> {
        let mut outlets = Outlets::new();
        let follows_one =
            self.monitor || self.log.is_some() || self.sound.is_given() || self.web.is_given();
        ensure!(
            !follows_one || stream.channels() == 1,
            "the monitor, sound, the log and ports follow one station, and this input has several channels"
        );
        self.web.attach(&mut outlets, details.rbds, self.log.as_deref())?;
        self.dx.attach(&mut outlets)?;
        let real_time = self.monitor || outlets.wants().real_time;
        self.sound.attach(&mut outlets, stream, real_time)?;
        if let Some(path) = &self.log {
            outlets.add(LogOutlet::open(path)?);
        }
        if self.monitor {
            outlets.add_first(MonitorOutlet::open(details.clone(), outlets.remote()));
        }
        Ok(outlets)
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    if args.version {
        writeln!(io::stdout(), "biphase {}", env!("CARGO_PKG_VERSION"))?;
        return Ok(Outcome::Done);
    }
    let settings = args.settings()?;
    let logos = args.rds2.logos.as_deref().map(LogoFolder::new).transpose()?;
    let stream = args.open(&args.input.settings()?, settings.options)?;
    interrupt::catch();
    let outlets = args.outlets(&stream, &settings.details)?;
    decode(stream, &settings, outlets, logos)
}
