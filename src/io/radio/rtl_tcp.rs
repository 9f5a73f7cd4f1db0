//! A client of `rtl_tcp`: a greeting of 12 bytes and then `cu8` samples come down, and commands of
//! five bytes go up. No command is ever answered, so what the server would refuse is refused here.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::ops::RangeInclusive;
use std::time::Duration;

use biphase_dsp::pcm::Encoding;

use super::device::{Continuity, Device, Error, READ_TIMEOUT, Stale};
use super::settings::Settings;
use crate::io::format::Signal;
use crate::io::source::{PcmSource, Source, StreamInfo};

const USUAL_PORT: u16 = 1234;
const ANSWER_TIMEOUT: Duration = Duration::from_secs(3);
const RATES_HZ: [RangeInclusive<f64>; 2] = [225_001.0..=300_000.0, 900_001.0..=3_200_000.0];
/// The server forwards USB transfers of this size, and a command takes effect within one.
const TRANSFER_FRAMES: usize = 128 * 1024;
/// For a command to reach the server, and what was sent before it to reach us.
const ROUND_TRIP: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
enum Command {
    FrequencyHz = 0x01,
    RateHz = 0x02,
    ManualGain = 0x03,
    GainTenthsDb = 0x04,
    Ppm = 0x05,
    BiasTee = 0x0E,
}

struct RtlTcp {
    commands: TcpStream,
    samples: PcmSource<TcpStream>,
    bias_tee: bool,
    is_tuned: bool,
}

pub(super) fn open(address: &str, settings: &Settings) -> Result<Box<dyn Device>, Error> {
    let rate_hz = settings.rate_hz.round();
    if !RATES_HZ.iter().any(|rates| rates.contains(&rate_hz)) {
        let [low, high] = RATES_HZ.map(|rates| format!("{} to {}", rates.start(), rates.end()));
        return Err(Error(format!(
            "an RTL-SDR cannot take a sample rate of {rate_hz} Hz, only {low}, {high}"
        )));
    }
    let (commands, samples) = connect(address)
        .and_then(|stream| Ok((stream.try_clone()?, stream)))
        .map_err(|error| Error(format!("cannot reach rtl_tcp at {address}: {error}")))?;
    let samples = PcmSource::new(samples, Encoding::U8, StreamInfo::new(Signal::Iq, rate_hz, true));
    let mut radio = RtlTcp { commands, samples, bias_tee: settings.bias_tee, is_tuned: false };
    let commands = [
        (Command::RateHz, Some(rate_hz)),
        (Command::Ppm, settings.ppm),
        (Command::ManualGain, Some(settings.gain_db.is_some().into())),
        (Command::GainTenthsDb, settings.gain_db.map(|db| 10.0 * db)),
        (Command::BiasTee, settings.bias_tee.then_some(1.0)),
    ];
    for (command, value) in commands {
        if let Some(value) = value {
            radio.send(command, value)?;
        }
    }
    Ok(Box::new(radio))
}

fn connect(address: &str) -> io::Result<TcpStream> {
    let bare_host = || (address.trim_matches(['[', ']']), USUAL_PORT).to_socket_addrs();
    let mut stream = Err(ErrorKind::NotFound.into());
    for candidate in address.to_socket_addrs().or_else(|error| match error.kind() {
        ErrorKind::InvalidInput => bare_host(),
        _ => Err(error),
    })? {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&candidate, ANSWER_TIMEOUT));
    }
    let mut stream = stream?;
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(ANSWER_TIMEOUT))?;
    stream.set_read_timeout(Some(ANSWER_TIMEOUT))?;
    let mut greeting = [0; 12];
    if stream.read_exact(&mut greeting).is_err() {
        return Err(io::Error::other("no greeting came; it serves one client at a time"));
    }
    if !greeting.starts_with(b"RTL0") {
        return Err(io::Error::other("another kind of server answered"));
    }
    stream.set_read_timeout(Some(READ_TIMEOUT))?;
    Ok(stream)
}

impl RtlTcp {
    fn send(&mut self, command: Command, value: f64) -> Result<(), Error> {
        // Negative values travel in two's complement.
        let [a, b, c, d] = (value.round() as i64 as u32).to_be_bytes();
        let sent = self.commands.write_all(&[command as u8, a, b, c, d]);
        sent.map_err(|error| Error(format!("rtl_tcp takes no commands: {error}")))
    }
}

impl Device for RtlTcp {
    fn rate_hz(&self) -> f64 {
        self.samples.info().rate_hz
    }

    fn tune(&mut self, center_hz: f64) -> Result<Stale, Error> {
        if !(0.0..=u32::MAX.into()).contains(&center_hz) {
            return Err(Error(format!("rtl_tcp cannot tune to {center_hz} Hz")));
        }
        // If the connection is gone the next read says so, and the one after it tunes again.
        let _ = self.send(Command::FrequencyHz, center_hz);
        Ok(if std::mem::replace(&mut self.is_tuned, true) {
            Stale { frames: 2 * TRANSFER_FRAMES, time: ROUND_TRIP }
        } else {
            Stale { frames: TRANSFER_FRAMES, time: Duration::ZERO }
        })
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<Continuity, Error> {
        match self.samples.read() {
            Ok(Some(read)) => samples.extend(read),
            Ok(None) => return Err(Error("rtl_tcp closed the connection".into())),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            Err(error) => return Err(Error(error.to_string())),
        }
        Ok(Continuity::Unbroken)
    }
}

impl Drop for RtlTcp {
    fn drop(&mut self) {
        // The server keeps its settings for the next client. It needs a moment to read this, since
        // closing a socket with unread samples resets the connection.
        if self.bias_tee && self.send(Command::BiasTee, 0.0).is_ok() {
            std::thread::sleep(ROUND_TRIP);
        }
    }
}
