//! Why a signal gives no groups, from levels taken along the receiver.

use std::fmt;

use crate::rds::block::GROUP_BITS;
use crate::rds::waveform::BIT_RATE_HZ;

/// The level is taken from one value in this many. It is prime, to fall on both I and Q.
const LEVEL_STRIDE: usize = 251;
/// Less than this seldom holds a whole group, since the input may start anywhere in one.
const MIN_INPUT_S: f64 = 1.5 * GROUP_BITS as f64 / BIT_RATE_HZ;
/// Any radio leaves more noise around the subcarrier than this share of the multiplex's power.
const MIN_BAND_SHARE: f64 = 1e-6;
/// Noise alone reads as a subcarrier of up to this Eb/N0.
const NOISE_EBN0_DB: f64 = -7.0;
/// From here up, real RDS gives groups.
const USABLE_EBN0_DB: f64 = 1.0;

/// The likeliest reason why a signal gives no groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// There has been no input.
    NoSamples,
    /// There has been too little to hold a group.
    TooShort,
    /// Every sample is zero.
    Silent,
    /// There is not even noise at 57 kHz: the signal was low-passed, or is audio.
    NothingAtSubcarrier,
    /// The station is far too weak or sends no RDS, or the samples are not what they were said to be.
    OnlyNoise,
    /// The subcarrier is there, but too weak.
    TooWeak,
    /// The subcarrier is strong enough, so if no groups come, it carries something else.
    NoGroups,
}

/// What a receiver's input has looked like. It prints as a sentence that says why no groups come.
///
/// ```
/// use biphase::rds::{Cause, Options, Receiver};
///
/// let mut receiver = Receiver::mpx(171e3, Options::default())?;
/// receiver.process(&vec![0.0; 171_000], &mut Vec::new());
/// let diagnosis = receiver.diagnosis();
/// assert_eq!(diagnosis.cause(), Cause::Silent);
/// assert_eq!(diagnosis.to_string(), "the input is silent (1.0 s of zeros)");
/// # Ok::<(), biphase::rds::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    input: InputLevels,
    subcarrier: SubcarrierLevels,
}

impl Diagnosis {
    pub(super) fn new(input: InputLevels, subcarrier: SubcarrierLevels) -> Self {
        Self { input, subcarrier }
    }

    /// How much input there has been.
    pub fn seconds(&self) -> f64 {
        self.input.seconds
    }

    /// The mean square of the input's values, in decibels against 1. Silence has minus infinity.
    pub fn level_dbfs(&self) -> f64 {
        10.0 * self.input.samples.mean().log10()
    }

    /// The subcarrier's mean energy per bit over noise density. Noise alone reads up to -7 dB.
    pub fn ebn0_db(&self) -> f64 {
        10.0 * (self.subcarrier.ebn0_sum / self.subcarrier.band.count.max(1.0)).log10()
    }

    /// The likeliest reason, if no groups have come.
    pub fn cause(&self) -> Cause {
        if self.seconds() == 0.0 {
            Cause::NoSamples
        } else if self.seconds() < MIN_INPUT_S {
            Cause::TooShort
        } else if self.input.samples.sum == 0.0 {
            Cause::Silent
        } else if self.subcarrier.band.mean() <= MIN_BAND_SHARE * self.input.mpx.mean() {
            Cause::NothingAtSubcarrier
        } else if self.ebn0_db() < NOISE_EBN0_DB {
            Cause::OnlyNoise
        } else if self.ebn0_db() < USABLE_EBN0_DB {
            Cause::TooWeak
        } else {
            Cause::NoGroups
        }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.seconds();
        let ebn0_db = self.ebn0_db();
        let samples = format!("{seconds:.1} s of samples at {:.0} dBFS", self.level_dbfs());
        match self.cause() {
            Cause::NoSamples => write!(f, "the input holds no samples"),
            Cause::TooShort => {
                write!(f, "the input is too short: {seconds:.3} s, and a group takes 0.088 s")
            }
            Cause::Silent => write!(f, "the input is silent ({seconds:.1} s of zeros)"),
            Cause::NothingAtSubcarrier => write!(
                f,
                "{samples}, but nothing at 57 kHz: the signal was low-passed, \
                 or is audio and not MPX"
            ),
            Cause::OnlyNoise => write!(
                f,
                "{samples}, but only noise at 57 kHz: the station is too weak or sends no RDS, \
                 or the rate, format or tuning is wrong"
            ),
            Cause::TooWeak => write!(
                f,
                "{samples}, but the 57 kHz subcarrier is too weak (Eb/N0 about {ebn0_db:.0} dB)"
            ),
            Cause::NoGroups => write!(
                f,
                "{samples}, but the 57 kHz subcarrier (Eb/N0 about {ebn0_db:.0} dB) \
                 carries no RDS groups"
            ),
        }
    }
}

/// Levels before the subcarrier is cut out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct InputLevels {
    seconds: f64,
    samples: MeanSquare,
    mpx: MeanSquare,
}

impl InputLevels {
    pub(super) fn add_input(&mut self, values: &[f32], seconds: f64) {
        self.seconds += seconds;
        self.samples.add_some_of(values);
    }

    pub(super) fn add_mpx(&mut self, mpx: &[f32]) {
        self.mpx.add_some_of(mpx);
    }

    pub(super) fn seconds(&self) -> f64 {
        self.seconds
    }
}

/// Levels after the matched filter.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SubcarrierLevels {
    band: MeanSquare,
    /// Over as many values as `band`.
    ebn0_sum: f64,
}

impl SubcarrierLevels {
    pub(super) fn add(&mut self, in_phase: f32, ebn0: f32) {
        self.band.add(in_phase);
        self.ebn0_sum += f64::from(ebn0);
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct MeanSquare {
    sum: f64,
    count: f64,
    /// The values to pass over before the next that counts.
    skip: usize,
}

impl MeanSquare {
    fn add(&mut self, value: f32) {
        self.sum += f64::from(value).powi(2);
        self.count += 1.0;
    }

    fn add_some_of(&mut self, values: &[f32]) {
        while let Some(value) = values.get(self.skip) {
            if value.is_finite() {
                self.add(*value);
            }
            self.skip += LEVEL_STRIDE;
        }
        self.skip -= values.len();
    }

    fn mean(&self) -> f64 {
        self.sum / self.count.max(1.0)
    }
}
