//! Broadcast FM (ITU-R BS.450): from IQ to the multiplex and its sound, and back.

pub(crate) mod audio_processor;
pub(crate) mod front_end;
pub(crate) mod multiplex;
pub(crate) mod stereo_decoder;

use std::ops::RangeInclusive;

pub(crate) const PILOT_HZ: f64 = 19_000.0;
/// The pilot's deviation, by common practice.
pub(crate) const USUAL_PILOT_HZ: f64 = 6750.0;
/// The deviation that a full-scale MPX sample stands for.
pub(crate) const FULL_DEVIATION_HZ: f64 = 75_000.0;
/// From the lowest sample rate that holds the carrier's full swing.
pub(crate) const IQ_RATES_HZ: RangeInclusive<f64> = 170e3..=64e6;
