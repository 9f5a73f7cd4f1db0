//! The signal on air, as transmitter and receiver both need it (IEC 62106, clause 1).

use std::f64::consts::PI;
use std::ops::RangeInclusive;

pub(crate) use crate::fm::{FULL_DEVIATION_HZ, PILOT_HZ, USUAL_PILOT_HZ};

pub(crate) const SUBCARRIER_HZ: f64 = 3.0 * PILOT_HZ;
/// Of stream 0, and of the three that RDS2 adds.
pub(crate) const STREAM_CARRIERS_HZ: [f64; 4] =
    [SUBCARRIER_HZ, 3.5 * PILOT_HZ, 3.75 * PILOT_HZ, 4.0 * PILOT_HZ];
pub(crate) const BIT_RATE_HZ: f64 = SUBCARRIER_HZ / 48.0;
pub(crate) const GROUP_S: f64 = super::block::GROUP_BITS as f64 / BIT_RATE_HZ;
/// From the lowest sample rate that holds the subcarrier, with room for a filter.
pub(crate) const MPX_RATES_HZ: RangeInclusive<f64> = 128e3..=64e6;
/// Likewise for RDS2, whose top stream reaches 78.4 kHz.
pub(crate) const MIN_RDS2_MPX_RATE_HZ: f64 = min_rate_for_stream_hz(3);
/// Narrower IQ loses the top stream's sidebands whenever the carrier swings.
pub(crate) const MIN_RDS2_IQ_RATE_HZ: f64 = 200e3;

/// The lowest rate of MPX at which a stream's mirror image lies clear of it.
pub(crate) const fn min_rate_for_stream_hz(stream: u8) -> f64 {
    2.0 * STREAM_CARRIERS_HZ[stream as usize] + 8e3
}

/// The impulse response of the cosine shaping filter, `bits` bit periods from its centre.
pub(crate) fn shaped_impulse(bits: f64) -> f64 {
    let denominator = 1.0 - 64.0 * bits * bits;
    if denominator.abs() < 1e-9 { PI / 4.0 } else { (4.0 * PI * bits).cos() / denominator }
}

/// The shaped biphase symbol of a 1, `bits` bit periods from its centre: a positive impulse, then
/// a negative one half a bit later.
pub(crate) fn symbol(bits: f64) -> f64 {
    shaped_impulse(bits + 0.25) - shaped_impulse(bits - 0.25)
}
