//! `biphase uat encode`. It writes files and pipes, and has no way to reach a radio.

use std::io::{self, BufReader, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use biphase_dsp::fsk::Modulator;
use biphase_dsp::noise::Noise;

use super::signal::check_rate;
use crate::cli::exit::{Outcome, note};
use crate::cli::input::uat::iq_formats;
use crate::cli::{interrupt, units};
use crate::io::format::SignalFormat;
use crate::io::sink::{SampleFile, Sink};
use crate::io::source::ByteInput;
use crate::io::uat::LogReader;
use crate::uat::{BIT_RATE_HZ, NOMINAL_INDEX, SAMPLE_RATE_HZ};

/// Of signal and noise together, in full scale: noise peaks fit, and 8 bits still resolve it.
const LEVEL: f64 = 0.3;
/// dump978-fa never looks at the last part of a file.
const TAIL_SECONDS: f64 = 0.01;
const PIECE_SAMPLES: usize = 16 * 1024;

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
    #[arg(long, value_name = "MS", default_value_t = 1.0, value_parser = units::within(0.0..=60e3))]
    gap: f64,

    /// Add white noise, for this energy of a bit over its density
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    #[arg(value_parser = units::within(-30.0..=100.0))]
    ebn0: Option<f64>,

    /// Error of the carrier, such as -40k
    #[arg(long, value_name = "FREQ", default_value = "0", allow_hyphen_values = true)]
    #[arg(value_parser = units::hertz)]
    offset: f64,

    /// Modulation index
    #[arg(long, default_value_t = NOMINAL_INDEX, value_parser = units::within(0.3..=1.0))]
    index: f64,

    /// Seed of the noise
    #[arg(long, default_value_t = 1)]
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

    fn check(&self) -> Result<()> {
        check_rate(self.rate)?;
        let room_hz = (self.rate - BIT_RATE_HZ) / 2.0;
        ensure!(self.offset.abs() <= room_hz, "at this rate --offset can be {room_hz} Hz at most");
        let standard = Path::new("-");
        let to_terminal = self.path == standard && io::stdout().is_terminal();
        ensure!(!to_terminal, "the output is binary: send it to a pipe or a file");
        let from_terminal = self.messages == standard && io::stdin().is_terminal();
        ensure!(!from_terminal, "no messages: pipe them in, or name a file with --messages");
        let [input, output] = [&self.messages, &self.path].map(|path| path.canonicalize().ok());
        ensure!(input.is_none() || input != output, "the output would replace the messages");
        Ok(())
    }
}

/// The file, with the noise that lies over all of it.
struct Channel {
    file: Box<SampleFile>,
    noise: Noise,
    deviation: f32,
    rate_hz: f64,
}

impl Channel {
    fn write(&mut self, iq: &mut [f32]) -> io::Result<()> {
        if self.deviation > 0.0 {
            self.noise.add(self.deviation, iq);
        }
        self.file.write(iq)
    }

    fn pause(&mut self, seconds: f64) -> io::Result<()> {
        let samples = (seconds * self.rate_hz).round() as u64;
        (0..samples).step_by(PIECE_SAMPLES).try_for_each(|done| {
            self.write(&mut vec![0.0; 2 * (samples - done).min(PIECE_SAMPLES as u64) as usize])
        })
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    args.check()?;
    let cannot_read = || format!("cannot read the messages of {}", args.messages.display());
    let cannot_write = || format!("cannot write {}", args.path.display());
    let lines = BufReader::new(ByteInput::open(&args.messages).with_context(cannot_read)?);

    let samples_per_bit = args.rate / BIT_RATE_HZ;
    let noise_to_signal = args.ebn0.map_or(0.0, |db| samples_per_bit / 10f64.powf(db / 10.0));
    let amplitude = LEVEL / (1.0 + noise_to_signal).sqrt();
    let offset = args.offset / BIT_RATE_HZ;
    let modulator = Modulator { samples_per_bit, index: args.index, offset, amplitude };
    let file =
        SampleFile::create(&args.path, args.format()?, args.rate).with_context(cannot_write)?;
    let mut channel = Channel {
        file: Box::new(file),
        noise: Noise::new(args.seed),
        deviation: (amplitude * (noise_to_signal / 2.0).sqrt()) as f32,
        rate_hz: args.rate,
    };

    interrupt::catch();
    let mut iq = Vec::new();
    for reception in LogReader::new(lines) {
        let Some(payload) = reception.with_context(cannot_read)?.payload else { continue };
        iq.clear();
        modulator.burst(&payload.frame_bits(), 0.0, &mut iq);
        let sent = channel.pause(args.gap / 1e3).and_then(|()| channel.write(&mut iq));
        sent.with_context(cannot_write)?;
        ensure!(!interrupt::requested(), "interrupted");
    }
    if iq.is_empty() {
        note!("biphase: no message in the input, so nothing is written");
        return Ok(Outcome::Invalid);
    }
    channel.pause(TAIL_SECONDS).and_then(|()| channel.file.finish()).with_context(cannot_write)?;
    Ok(Outcome::Done)
}
