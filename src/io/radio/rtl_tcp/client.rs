//! A server as a [`Device`]: what it would ignore is refused, and what it has queued is skipped.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use biphase_dsp::pcm::Encoding;

use super::connection::{Command, Connection};
use super::tuner::Tuner;
use crate::io::radio::device::{Continuity, Device, Driver, Error, Quantity, Stale};
use crate::io::radio::settings::Settings;
use crate::io::source::Notify;

const RATES_HZ: [RangeInclusive<f64>; 2] = [225_001.0..=300_000.0, 900_001.0..=3_200_000.0];
/// The server forwards USB transfers of this size, and a command takes effect within one.
const TRANSFER_FRAMES: usize = 128 * 1024;
/// For the server to carry out a command. Longer is safer on a busy one, and slows a sweep.
const COMMAND_TIME: Duration = Duration::from_millis(200);
/// A retune waits for a shorter backlog to pass. A longer one goes faster with a new connection,
/// since the server drops its queue with the old.
const MAX_AWAITED_BACKLOG: Duration = Duration::from_secs(2);
/// With more, the server would soon drop samples unseen: it keeps 500 transfers.
const MAX_BACKLOG: Duration = Duration::from_secs(20);
/// A link that has carried nothing for this long is not slow, but broken.
const STALL_TIME: Duration = Duration::from_secs(1);
const MEGABITS_IN_A_FRAME: f64 = 16e-6;

pub(in crate::io::radio) struct RtlTcpDriver {
    address: String,
    /// The shortest so far: a server that is still clearing up after a client greets late.
    greeting_delay: Duration,
}

impl RtlTcpDriver {
    pub(in crate::io::radio) fn new(address: &str) -> Self {
        Self { address: address.into(), greeting_delay: Duration::MAX }
    }
}

impl Driver for RtlTcpDriver {
    fn open(&mut self, settings: &Settings) -> Result<Box<dyn Device>, Error> {
        let rate_hz = settings.rate_hz.round();
        Quantity::Rate.check("an RTL-SDR", rate_hz, &RATES_HZ)?;
        let connection = Connection::open(&self.address, rate_hz)?;
        self.greeting_delay = self.greeting_delay.min(connection.greeting_delay);
        let tuner = Tuner::new(connection.tuner_kind);
        Ok(Box::new(Client {
            address: self.address.clone(),
            rate_hz,
            setup: setup(rate_hz, &tuner, settings)?,
            tuner,
            // Through a tunnel, the greeting shows only the way down.
            round_trip: 2 * self.greeting_delay,
            connection: Some(connection),
            is_set_up: false,
            takes_clients_back: false,
            bias_tee: settings.bias_tee,
            warn: Some(settings.notify),
        }))
    }
}

/// What the user leaves open stays as the server has it.
fn setup(rate_hz: f64, tuner: &Tuner, settings: &Settings) -> Result<Vec<(Command, f64)>, Error> {
    let mut commands = vec![(Command::RateHz, rate_hz)];
    if let Some(ppm) = settings.ppm {
        commands.push((Command::Ppm, ppm));
    }
    if let Some(gain) = settings.needed_gain() {
        match tuner.gain_db(gain)? {
            Some(db) => {
                commands.extend([(Command::ManualGain, 1.0), (Command::GainTenthsDb, 10.0 * db)]);
            }
            None => commands.push((Command::ManualGain, 0.0)),
        }
    }
    if settings.bias_tee {
        commands.push((Command::BiasTee, 1.0));
    }
    Ok(commands)
}

struct Client {
    address: String,
    rate_hz: f64,
    tuner: Tuner,
    setup: Vec<(Command, f64)>,
    round_trip: Duration,
    /// Absent after a failure to connect again.
    connection: Option<Connection>,
    is_set_up: bool,
    takes_clients_back: bool,
    bias_tee: bool,
    /// Of a slow link, until that has been said.
    warn: Option<Notify>,
}

impl Client {
    fn connection(&mut self) -> Result<&mut Connection, Error> {
        self.connection.as_mut().ok_or_else(|| Error::Failed("rtl_tcp is not connected".into()))
    }

    fn frames_in(&self, time: Duration) -> usize {
        (time.as_secs_f64() * self.rate_hz) as usize
    }

    fn slow_link(&self) -> Option<String> {
        let connection = self.connection.as_ref()?;
        let share = connection.backlog.slow_link_share(connection.last_heard)?;
        let needed = MEGABITS_IN_A_FRAME * self.rate_hz;
        Some(format!(
            "the link to rtl_tcp is too slow: it carries {:.0} of the {needed:.0} Mbit/s needed, \
             so samples come late. A lower rate (-r) or a cable helps",
            share * needed
        ))
    }

    fn reconnect(&mut self) -> Result<(), Error> {
        let cause = self.slow_link().unwrap_or_else(|| "rtl_tcp has fallen behind".into());
        // It serves one client at a time.
        self.connection = None;
        match Connection::open(&self.address, self.rate_hz) {
            Ok(connection) => self.connection = Some(connection),
            Err(error) if self.takes_clients_back => return Err(error),
            Err(error) => {
                let reason = format!("{cause}. A new connection, to skip them, failed: {error}");
                return Err(Error::Refused(reason));
            }
        }
        self.takes_clients_back = true;
        self.is_set_up = false;
        Ok(())
    }
}

impl Device for Client {
    fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    fn encoding(&self) -> Encoding {
        Encoding::U8
    }

    fn tune(&mut self, center_hz: f64) -> Result<Stale, Error> {
        self.tuner.check_frequency(center_hz)?;
        let connection = self.connection()?;
        let is_flowing = connection.last_heard.elapsed() < STALL_TIME;
        let is_far_behind = connection.backlog.at(Instant::now()) > MAX_AWAITED_BACKLOG;
        let is_first = !self.is_set_up;
        if is_far_behind && is_flowing {
            self.reconnect()?;
        }
        let mut commands = if self.is_set_up { Vec::new() } else { self.setup.clone() };
        commands.push((Command::FrequencyHz, center_hz));
        self.is_set_up = true;
        let connection = self.connection()?;
        for (command, value) in commands {
            connection.send(command, value)?;
        }
        let delay = connection.backlog.at(Instant::now()) + self.round_trip + COMMAND_TIME;
        // Up to the end of the transfer in which the commands take effect.
        let frames = self.frames_in(delay).next_multiple_of(TRANSFER_FRAMES) + TRANSFER_FRAMES;
        // A server that runs ahead of the clock has filled the link, if it has had the time.
        Ok(Stale { frames, time: if is_first { Duration::ZERO } else { COMMAND_TIME } })
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<Continuity, Error> {
        let connection = self.connection()?;
        connection.read(samples)?;
        if connection.backlog.at(connection.last_heard) > MAX_BACKLOG {
            return Err(Error::Failed(format!("rtl_tcp is more than {MAX_BACKLOG:?} behind")));
        }
        if let Some(notify) = self.warn
            && let Some(slow_link) = self.slow_link()
        {
            notify(&format!("warning: {slow_link}"));
            self.warn = None;
        }
        Ok(Continuity::Unbroken)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // The server keeps its settings for the next client. It needs a moment to read this, since
        // closing a socket with unread samples resets the connection.
        if let Some(connection) = &mut self.connection
            && self.bias_tee
            && connection.send(Command::BiasTee, 0.0).is_ok()
        {
            std::thread::sleep(COMMAND_TIME + self.round_trip);
        }
    }
}
