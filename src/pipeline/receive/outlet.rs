//! What a running receiver hands to its live outlets: the monitor, the page, DXers' programs, the
//! sound and the log.

use std::ops::RangeInclusive;
use std::time::Duration;

use anyhow::Result;

use super::remote::{Remote, Requests};
use crate::fm::front_end::Finding;
use crate::rds::Reception;
use crate::rds::scan::{Catch, ScanResult};
use crate::rds::station::{Decoded, StationState};

/// From one [`Outlet::tick`] to the next, in the signal's own time.
pub(super) const TICK: Duration = Duration::from_micros(66_667);

/// Every method is called on the receiver's thread and must return at once: copy what is needed,
/// and drop it if a client is behind. All but `iq`, `stations` and `catches` are about the tuned station.
pub(crate) trait Outlet: Send {
    /// Asked before each piece of input. What no outlet wants is not made.
    fn wants(&self) -> Wants {
        Wants::default()
    }

    /// First of all, and after each retune. What was known of the tuned station is void.
    fn tuned(&mut self, _tuner: &Tuner) {}

    /// A group of the 57 kHz stream. `station` is the one on the air, with this group read.
    fn group(&mut self, _group: &Reception, _decoded: &Decoded, _station: Option<&StationState>) {}

    /// Every [`TICK`], whether or not anything is heard. Only a stalled pipe gives none.
    fn tick(&mut self, _status: &Status) {}

    /// All the stations known, in order of frequency, about twice a second.
    fn stations(&mut self, _stations: &[ScanResult]) {}

    /// What has come from stations with a certain PI since the last call.
    fn catches(&mut self, _catches: &[Catch]) {}

    /// All of the input, as I and Q in turn.
    fn iq(&mut self, _iq: &[f32], _capture: Capture) {}

    /// From IQ, 1 is 75 kHz of deviation. MPX input comes at its own level.
    fn mpx(&mut self, _mpx: &[f32], _rate_hz: f64) {}

    /// Left and right in turn, at 48 kHz and within ±1, in bursts of up to about 0.1 s.
    fn sound(&mut self, _frames: &[f32]) {}

    /// A whole image that the station sent over RDS2.
    fn logo(&mut self, _pi: u16, _media_type: &'static str, _bytes: &[u8]) {}

    /// An error here ends the run. Asked at each tick.
    fn check(&mut self) -> Result<()> {
        Ok(())
    }

    /// The input has ended. This alone may wait.
    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wants {
    pub(crate) sound: bool,
    /// The other stations in wide IQ, which `decode` looks for only on request.
    pub(crate) band: bool,
    /// A recording is to play at the speed of a radio. Asked once, at the start.
    pub(crate) real_time: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tuner {
    /// `None` for MPX, bits and hex, and in a scan until a station is chosen.
    pub(crate) frequency_hz: Option<f64>,
    /// What [`Remote::tune`] can reach. `None` where there is nothing to tune.
    pub(crate) range_hz: Option<RangeInclusive<f64>>,
    /// The IQ's radio frequency is not known, so all frequencies count from its middle.
    pub(crate) is_relative: bool,
    pub(crate) is_radio: bool,
    /// The IQ comes from one part of the range after another.
    pub(crate) is_sweeping: bool,
}

impl Tuner {
    /// Says why not, if the frequency cannot be tuned to.
    pub(crate) fn check(&self, frequency_hz: f64) -> Result<(), String> {
        let Some(range_hz) = &self.range_hz else {
            return Err("this input holds one station, and cannot be tuned".into());
        };
        if range_hz.contains(&frequency_hz) {
            return Ok(());
        }
        let [wanted, low, high] =
            [frequency_hz, *range_hz.start(), *range_hz.end()].map(|hz| hz / 1e6);
        Err(format!("{wanted} MHz is outside the range of {low} to {high} MHz"))
    }
}

/// Where a piece of IQ lies. In a sweep it changes at each step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Capture {
    pub(crate) center_hz: f64,
    pub(crate) rate_hz: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Status<'a> {
    /// From the start of the input, like [`Reception::time_s`].
    pub(crate) time_s: f64,
    /// Of the channel, in IQ.
    pub(crate) level_dbfs: Option<f64>,
    /// Of the last group, while groups are coming.
    pub(crate) ebn0_db: Option<f32>,
    /// There is a pilot.
    pub(crate) is_stereo: bool,
    pub(crate) findings: &'a [Finding],
    /// The last station heard since tuning. It stays when its signal goes.
    pub(crate) station: Option<&'a StationState>,
    /// A sentence on why no groups are coming, while none are.
    pub(crate) silence: Option<&'a str>,
}

/// The outlets of one run, and the way back from them to the receiver.
pub(crate) struct Outlets {
    outlets: Vec<Box<dyn Outlet>>,
    pub(crate) requests: Requests,
}

impl Outlets {
    pub(crate) fn new() -> Self {
        Self { outlets: Vec::new(), requests: Requests::new() }
    }

    pub(crate) fn remote(&self) -> Remote {
        self.requests.remote()
    }

    pub(crate) fn add(&mut self, outlet: impl Outlet + 'static) {
        self.outlets.push(Box::new(outlet));
    }

    /// For one that must finish before the others can print anything.
    pub(crate) fn add_first(&mut self, outlet: impl Outlet + 'static) {
        self.outlets.insert(0, Box::new(outlet));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.outlets.is_empty()
    }

    pub(crate) fn each(&mut self, mut call: impl FnMut(&mut dyn Outlet)) {
        for outlet in &mut self.outlets {
            call(outlet.as_mut());
        }
    }

    /// What any of them wants.
    pub(crate) fn wants(&self) -> Wants {
        let mut all = Wants::default();
        for outlet in &self.outlets {
            let wants = outlet.wants();
            all.sound |= wants.sound;
            all.band |= wants.band;
            all.real_time |= wants.real_time;
        }
        all
    }

    pub(crate) fn publish(&mut self, stations: &[ScanResult], catches: &[Catch]) {
        for outlet in &mut self.outlets {
            outlet.stations(stations);
            if !catches.is_empty() {
                outlet.catches(catches);
            }
        }
    }

    pub(crate) fn tick(&mut self, status: &Status) -> Result<()> {
        for outlet in &mut self.outlets {
            outlet.tick(status);
            outlet.check()?;
        }
        Ok(())
    }

    /// Finishes them all, and returns the first error.
    pub(crate) fn finish(self) -> Result<()> {
        drop(self.requests);
        let results: Vec<Result<()>> = self.outlets.into_iter().map(Outlet::finish).collect();
        results.into_iter().collect()
    }
}
