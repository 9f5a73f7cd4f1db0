//! The flags of a receiving radio.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::defaults::Defaults;
use crate::cli::exit::Answered;
use crate::cli::{interrupt, units};
use crate::io::radio::{self, Address, Gain, Settings, Tuning};
use crate::io::source::notify_on_stderr;

#[derive(Clone, clap::Args)]
pub(super) struct RadioArgs {
    /// The frequency to receive, such as 98.5; with IN, the station to pick out of its IQ
    #[arg(long, value_parser = units::radio_frequency, help_heading = HEADING)]
    pub(super) freq: Option<f64>,

    /// Which radio: serial=0001, or with SoapySDR driver=hackrf [default: the first one found]
    #[arg(long, value_name = "ARGS", help_heading = HEADING)]
    device: Option<String>,

    /// An RTL-SDR behind an rtl_tcp server; the port is 1234 unless given
    #[arg(long, value_name = "HOST:PORT", help_heading = HEADING)]
    #[arg(conflicts_with_all = ["device", "antenna", "list_devices"])]
    rtl_tcp: Option<String>,

    /// Gain in dB, auto or max [default: auto, or rtl_tcp's own; max for UAT]
    #[arg(long, value_name = "DB", allow_negative_numbers = true, help_heading = HEADING)]
    #[arg(value_parser = gain)]
    gain: Option<Gain>,

    /// Error of the radio's crystal, in parts per million
    #[arg(long, allow_negative_numbers = true, help_heading = HEADING)]
    #[arg(value_parser = units::within(-1000.0..=1000.0))]
    ppm: Option<f64>,

    /// The antenna input of a SoapySDR radio
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    antenna: Option<String>,

    /// Power an amplifier through the antenna cable while receiving
    #[arg(long, help_heading = HEADING)]
    bias_tee: bool,

    /// Also save the radio's IQ, as NAME.sigmf-data and NAME.sigmf-meta
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    record: Option<PathBuf>,

    /// List the radios, or those that match --device, and exit
    #[arg(long, help_heading = HEADING)]
    list_devices: bool,
}

const HEADING: &str = "Radio";

fn gain(text: &str) -> Result<Gain, String> {
    match text.to_ascii_lowercase().trim_end_matches("db").trim() {
        "auto" => Ok(Gain::Auto),
        "max" => Ok(Gain::Max),
        number => {
            units::within(-100.0..=150.0)(number).map(Gain::Db).map_err(|e| e + ", auto or max")
        }
    }
}

impl RadioArgs {
    pub(super) fn names_a_radio(&self) -> bool {
        self.device.is_some() || self.rtl_tcp.is_some() || self.list_devices
    }

    /// A flag that was given, and that means nothing to a recording.
    pub(super) fn radio_only_flag(&self) -> Option<&'static str> {
        let flags = [
            ("--gain", self.gain.is_some()),
            ("--ppm", self.ppm.is_some()),
            ("--antenna", self.antenna.is_some()),
            ("--bias-tee", self.bias_tee),
            ("--record", self.record.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// Answers `--list-devices` here, and ends the run.
    pub(super) fn settings(
        &self,
        rate_hz: Option<f64>,
        center_hz: Option<f64>,
        defaults: &Defaults,
    ) -> Result<Settings> {
        let device = self.device.clone().unwrap_or_default();
        if self.list_devices {
            for line in radio::list_devices(&device, notify_on_stderr)? {
                writeln!(std::io::stdout(), "{line}")?;
            }
            return Err(Answered.into());
        }
        let station_hz = self.freq.or(center_hz).or(defaults.frequency_hz);
        let tuning = match center_hz {
            Some(center_hz) => Tuning::At { center_hz },
            None => Tuning::Beside { offset_hz: defaults.tune_beside_hz },
        };
        let to_stdout = self.record.as_ref().is_some_and(|path| path.as_os_str() == "-");
        ensure!(!to_stdout, "--record needs a name: SigMF is two files");
        Ok(Settings {
            address: self.rtl_tcp.clone().map_or(Address::Local(device), Address::RtlTcp),
            station_hz: station_hz.context("give the frequency to receive, as in --freq 98.5")?,
            tuning,
            rate_hz: rate_hz.unwrap_or(defaults.radio_rate_hz),
            rate_is_fixed: rate_hz.is_some(),
            gain: self.gain,
            has_bursts: defaults.has_bursts,
            ppm: self.ppm,
            antenna: self.antenna.clone(),
            bias_tee: self.bias_tee,
            record: self.record.clone(),
            notify: notify_on_stderr,
            stop_requested: interrupt::requested,
        })
    }
}
