//! Samples of any rate into the receiver, and its results onto the calendar.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Result, ensure};
use biphase_dsp::iq_resampler::IqResampler;

use crate::io::format::Signal;
use crate::io::note::note;
use crate::io::source::Source;
use crate::uat::{Receiver, Reception, SAMPLE_RATE_HZ, Settings};

/// The signal is about as wide as the lowest rate.
const RATES_HZ: RangeInclusive<f64> = 1.3e6..=64e6;
/// The receiver follows a clock that is this far off, so 2083333 needs no resampling.
const RATE_TOLERANCE: f64 = 5e-6;
/// How much of a live signal may pass without a message before the user is told, once.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(10);
/// Bytes that are read in the wrong format look like noise near full scale.
const SUSPICIOUS_POWER_DB: f64 = -8.0;

pub(crate) fn check_rate(rate_hz: f64) -> Result<()> {
    let min = RATES_HZ.start() / 1e6;
    let max = RATES_HZ.end() / 1e6;
    ensure!(
        RATES_HZ.contains(&rate_hz),
        "UAT needs a sample rate from {min}M to {max}M, and this is {rate_hz}"
    );
    Ok(())
}

pub(super) fn now() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

enum Clock {
    /// By the wall clock, so that the error of the sample clock does not add up.
    Live,
    /// By counting samples from the time at which the run began.
    Counted(Duration),
}

pub(super) struct SignalFeed {
    source: Box<dyn Source>,
    resampler: Option<IqResampler>,
    receiver: Receiver,
    clock: Clock,
    /// The least time from one burst to the next.
    spacing: Duration,
    last_time: Duration,
    /// Nothing has been decoded from a live signal, and the user has not been told.
    waiting: bool,
    /// When a file began to play, if it is held back to real time.
    playing_since: Option<Instant>,
}

impl SignalFeed {
    pub(super) fn new(
        source: Box<dyn Source>,
        offset_hz: f64,
        settings: Settings,
        replayed: bool,
    ) -> Result<Self> {
        let info = source.info();
        ensure!(info.signal == Signal::Iq, "UAT needs IQ, and this is MPX: name a format with -i");
        check_rate(info.rate_hz)?;
        let is_native =
            (info.rate_hz / SAMPLE_RATE_HZ - 1.0).abs() < RATE_TOLERANCE && offset_hz == 0.0;
        Ok(Self {
            resampler: (!is_native)
                .then(|| IqResampler::new(info.rate_hz, SAMPLE_RATE_HZ, offset_hz)),
            receiver: Receiver::new(settings),
            clock: if info.live && !replayed { Clock::Live } else { Clock::Counted(now()) },
            spacing: Duration::from_millis(replayed.into()),
            last_time: Duration::ZERO,
            waiting: info.live,
            playing_since: None,
            source,
        })
    }

    pub(super) fn play_in_real_time(&mut self) {
        self.playing_since = (!self.source.info().live).then(Instant::now);
    }

    /// Whether the recording says when it was made, which then outranks the [`Clock`].
    pub(super) fn is_dated(&self) -> bool {
        self.recorded_at(Duration::ZERO).is_some()
    }

    /// Since 1970.
    fn recorded_at(&self, into_signal: Duration) -> Option<Duration> {
        let time = self.source.info().time_at(into_signal.as_secs_f64())?;
        time.as_duration().try_into().ok()
    }

    /// Fills an empty `receptions` from the next piece of the signal, and says if there is more.
    pub(super) fn read(&mut self, receptions: &mut Vec<Reception>) -> std::io::Result<bool> {
        let piece = self.source.read()?;
        let more = piece.is_some();
        let iq = match &mut self.resampler {
            Some(resampler) => resampler.process(piece),
            None => piece.unwrap_or_default(),
        };
        self.receiver.process(iq, receptions);
        if !more {
            self.receiver.finish(receptions);
        }
        if let Some(since) = self.playing_since {
            std::thread::sleep(self.receiver.elapsed().saturating_sub(since.elapsed()));
        }
        let start = match self.clock {
            Clock::Live => now().saturating_sub(self.receiver.elapsed()),
            Clock::Counted(start) => start,
        };
        for reception in receptions {
            let into_signal = reception.arrival.time.unwrap_or_default();
            let time = self.recorded_at(into_signal).unwrap_or(start + into_signal);
            self.last_time = time.max(self.last_time + self.spacing);
            reception.arrival.time = Some(self.last_time);
            self.waiting &= reception.payload.is_none();
        }
        if self.waiting && self.receiver.elapsed() >= SILENCE_TIMEOUT {
            self.waiting = false;
            note!("biphase: no message yet in {}", self.describe());
        }
        Ok(more)
    }

    /// How much has arrived and at what level, for a user who sees no messages.
    pub(super) fn describe(&self) -> String {
        let seconds = self.receiver.elapsed().as_secs_f64();
        let power_db = self.receiver.power_db();
        let amount = format!("{seconds:.2} s of IQ at {} samples/s", self.source.info().rate_hz);
        match power_db {
            _ if seconds == 0.0 => "an input with no samples".into(),
            f64::NEG_INFINITY => format!("{amount}, all silent"),
            SUSPICIOUS_POWER_DB.. => format!(
                "{amount}, level {power_db:.1} dBFS, which suggests the wrong format (-i cu8 for \
                 rtl_sdr) or too much gain"
            ),
            _ => format!("{amount}, level {power_db:.1} dBFS"),
        }
    }
}
