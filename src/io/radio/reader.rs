//! The thread that keeps up with a radio, tunes it, and brings it back when it is lost.

use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::{Duration, Instant};

use super::clipping::ClippingMeter;
use super::device::{Continuity, Device, Driver, Error, Stale};
use super::queue::{Closed, Queue};
use super::settings::Settings;

/// Some drivers report an unplugged radio with nothing but time-outs.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(3);
const MIN_RETRY_PAUSE: Duration = Duration::from_millis(100);
const MAX_RETRY_PAUSE: Duration = Duration::from_secs(2);

/// A device that streams, with what it may still hold of its frequency before.
pub(super) struct Tuned {
    device: Box<dyn Device>,
    stale_frames: usize,
    stale_until: Instant,
}

impl Tuned {
    pub(super) fn new(device: Box<dyn Device>, center_hz: f64) -> Result<Self, Error> {
        let mut tuned = Self { device, stale_frames: 0, stale_until: Instant::now() };
        tuned.tune(center_hz)?;
        Ok(tuned)
    }

    fn tune(&mut self, center_hz: f64) -> Result<(), Error> {
        let Stale { frames, time } = self.device.tune(center_hz)?;
        self.stale_frames = frames;
        self.stale_until = Instant::now() + time;
        Ok(())
    }

    /// Fills `samples`, and says how many of the first are stale.
    fn read(&mut self, samples: &mut Vec<f32>) -> Result<(usize, Continuity), Error> {
        let is_early = Instant::now() < self.stale_until;
        samples.clear();
        let continuity = self.device.read(samples)?;
        let stale = if is_early { samples.len() } else { samples.len().min(2 * self.stale_frames) };
        self.stale_frames = self.stale_frames.saturating_sub(stale / 2);
        Ok((stale, continuity))
    }
}

pub(super) struct Reader {
    pub(super) driver: Box<dyn Driver>,
    pub(super) settings: Settings,
    pub(super) rate_hz: f64,
    pub(super) center_hz: f64,
    pub(super) retunes: Receiver<f64>,
    pub(super) queue: Queue,
    /// Until it has warned.
    pub(super) clipping: Option<ClippingMeter>,
}

impl Reader {
    /// Runs until the other ends of its channels are dropped.
    pub(super) fn run(mut self, mut radio: Tuned) -> Result<(), Closed> {
        loop {
            // This closes the device, or SoapySDR would hand back the dead one.
            let cause = self.stream(radio)?;
            self.queue.mark_gap()?;
            (self.settings.notify)(&format!("warning: lost the radio ({cause}); trying again"));
            radio = self.wait_for_radio()?;
            self.queue.mark_gap()?;
            (self.settings.notify)("the radio is back");
        }
    }

    /// Passes samples on until the device is lost, and returns why it was.
    fn stream(&mut self, mut radio: Tuned) -> Result<Error, Closed> {
        let mut samples = Vec::new();
        let mut last_heard = Instant::now();
        loop {
            match self.retunes.try_recv() {
                Ok(center_hz) => {
                    if let Some(cause) = self.retune(&mut radio, center_hz)? {
                        return Ok(cause);
                    }
                    last_heard = Instant::now();
                }
                Err(TryRecvError::Empty) => {}
                Err(TryRecvError::Disconnected) => return Err(Closed),
            }
            let (stale, continuity) = match radio.read(&mut samples) {
                Ok(outcome) => outcome,
                Err(cause) => return Ok(cause),
            };
            self.check_level(&samples[stale..]);
            self.queue.push(&samples[stale..])?;
            if continuity == Continuity::Overrun {
                self.queue.mark_gap()?;
                self.queue.count_overrun();
            }
            if !samples.is_empty() {
                last_heard = Instant::now();
            } else if last_heard.elapsed() < SILENCE_TIMEOUT {
                self.queue.flush()?;
            } else {
                return Ok(Error::Failed(format!("no samples for {SILENCE_TIMEOUT:?}")));
            }
        }
    }

    /// Returns the cause if the device was lost. It then comes back on the new frequency.
    fn retune(&mut self, radio: &mut Tuned, center_hz: f64) -> Result<Option<Error>, Closed> {
        let result = radio.tune(center_hz);
        if let Err(Error::Refused(_)) = result {
            self.queue.answer_retune(result)?;
            return Ok(None);
        }
        self.center_hz = center_hz;
        self.queue.answer_retune(Ok(()))?;
        Ok(result.err())
    }

    fn check_level(&mut self, samples: &[f32]) {
        let Some(meter) = &mut self.clipping else { return };
        if let Some(share) = meter.process(samples) {
            self.clipping = None;
            (self.settings.notify)(&format!(
                "warning: {:.0}% of the samples clip, which hides weak stations and makes false \
                 ones: give a lower --gain",
                100.0 * share
            ));
        }
    }

    fn wait_for_radio(&mut self) -> Result<Tuned, Closed> {
        let mut pause = MIN_RETRY_PAUSE;
        let mut told = String::new();
        loop {
            match self.retunes.recv_timeout(pause) {
                Ok(center_hz) => {
                    self.center_hz = center_hz;
                    self.queue.answer_retune(Ok(()))?;
                }
                Err(RecvTimeoutError::Timeout) => pause = MAX_RETRY_PAUSE.min(2 * pause),
                Err(RecvTimeoutError::Disconnected) => return Err(Closed),
            }
            let cause = match self.reopen() {
                Ok(radio) => return Ok(radio),
                Err(Error::Absent(_)) => continue,
                Err(cause) => cause.to_string(),
            };
            // The first tries may come before the system has made the device ready.
            if pause == MAX_RETRY_PAUSE && cause != told {
                (self.settings.notify)(&format!("warning: still no radio: {cause}"));
                told = cause;
            }
        }
    }

    fn reopen(&mut self) -> Result<Tuned, Error> {
        let device = self.driver.open(&self.settings)?;
        if device.rate_hz() != self.rate_hz {
            let (found, wanted) = (device.rate_hz(), self.rate_hz);
            return Err(Error::Refused(format!("the one found runs at {found} Hz, not {wanted}")));
        }
        Tuned::new(device, self.center_hz)
    }
}
