//! Why a signal gives no groups.

use std::fmt;

use super::demodulator::Strobe;
use super::soft::SoftSymbol;
use crate::rds::block::GROUP_BITS;
use crate::rds::waveform::BIT_RATE_HZ;

/// The level is taken from one value in this many.
const LEVEL_STRIDE: usize = 251;
/// Any radio leaves more noise around 57 kHz than this share of the multiplex's power.
const EMPTY_BAND: f64 = 1e-6;
/// Noise alone reads as a subcarrier of up to this Eb/N0.
const NO_SUBCARRIER_DB: f64 = -7.0;
/// From here up, real RDS gives groups.
const ENOUGH_DB: f64 = 1.0;

/// A running mean of squares.
#[derive(Clone, Copy, Debug, Default)]
struct Power {
    sum: f64,
    count: f64,
}

impl Power {
    fn add(&mut self, values: impl Iterator<Item = f32>) {
        for value in values {
            (self.sum, self.count) = (self.sum + f64::from(value).powi(2), self.count + 1.0);
        }
    }

    fn mean(&self) -> f64 {
        self.sum / self.count.max(1.0)
    }
}

/// Levels along the receiver, which print as the likeliest reason for silence.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Diagnosis {
    seconds: f64,
    input: Power,
    mpx: Power,
    band: Power,
    ebn0_root: Power,
}

impl Diagnosis {
    pub(super) fn observe_input(&mut self, values: &[f32], seconds: f64) {
        self.seconds += seconds;
        self.input.add(values.iter().step_by(LEVEL_STRIDE).copied());
    }

    pub(super) fn observe_mpx(&mut self, mpx: &[f32]) {
        self.mpx.add(mpx.iter().step_by(LEVEL_STRIDE).copied());
    }

    pub(super) fn observe_hop(&mut self, strobes: &[Strobe], symbols: &[SoftSymbol]) {
        self.band.add(strobes.first().map(|strobe| strobe.value.re).into_iter());
        self.ebn0_root.add(symbols.first().map(|symbol| symbol.ebn0.sqrt()).into_iter());
    }

    /// How much input there has been.
    pub(crate) fn seconds(&self) -> f64 {
        self.seconds
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [level_db, ebn0_db] = [self.input, self.ebn0_root].map(|p| 10.0 * p.mean().log10());
        let seconds = self.seconds;
        if seconds == 0.0 {
            return f.write_str("the input holds no samples");
        } else if seconds < 1.5 * GROUP_BITS as f64 / BIT_RATE_HZ {
            return write!(f, "the input is too short: {seconds:.3} s, and a group takes 0.088 s");
        } else if self.input.sum == 0.0 {
            return write!(f, "the input is silent ({seconds:.1} s of zeros)");
        }
        write!(f, "{seconds:.1} s of samples at {level_db:.0} dBFS, but ")?;
        if self.band.mean() <= EMPTY_BAND * self.mpx.mean() {
            f.write_str("nothing at 57 kHz: the signal was low-passed, or is audio and not MPX")
        } else if ebn0_db < NO_SUBCARRIER_DB {
            f.write_str(
                "only noise at 57 kHz: the station is too weak or sends no RDS, \
                 or the rate (-r), format (-i) or tuning is wrong",
            )
        } else if ebn0_db < ENOUGH_DB {
            write!(f, "the 57 kHz subcarrier is too weak (Eb/N0 about {ebn0_db:.0} dB)")
        } else {
            write!(f, "the 57 kHz subcarrier (Eb/N0 about {ebn0_db:.0} dB) carries no RDS groups")
        }
    }
}
