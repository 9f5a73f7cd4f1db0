//! Channels that only hear a station of another channel: its skirt, or its mirror image.

use super::channel::MAX_MISTUNING_HZ;
use super::result::ScanResult;

/// A channel this near a stronger one with the same PI only hears that one's skirt.
const SKIRT_HZ: f64 = 260e3;
/// A carrier with no RDS this near a stronger one is that one's skirt.
const CARRIER_SKIRT_HZ: f64 = 122e3;
/// A receiver's mirror image lies at least this far below the station.
const MIN_IMAGE_REJECTION_DB: f64 = 20.0;
/// A quiet station is as strong in the next channel as in its own, but off centre there. This much
/// mistuning counts as one decibel less.
const MISTUNING_HZ_PER_DB: f64 = 10e3;

/// Drops the mirror images that a receiver's IQ imbalance makes about `center_hz`.
pub(super) fn without_images(results: &[ScanResult], center_hz: f64) -> Vec<ScanResult> {
    let is_image_of = |weak: &ScanResult, strong: &ScanResult| {
        let asymmetry_hz = weak.frequency_hz + strong.frequency_hz - 2.0 * center_hz;
        asymmetry_hz.abs() < MAX_MISTUNING_HZ
            && strong.level_db > weak.level_db + MIN_IMAGE_REJECTION_DB
            && (weak.pi.is_none() || weak.pi == strong.pi)
    };
    let is_image = |weak: &ScanResult| results.iter().any(|strong| is_image_of(weak, strong));
    results.iter().filter(|result| !is_image(result)).cloned().collect()
}

/// Keeps the strongest of the channels that hear one station, in order of frequency.
pub(crate) fn without_ghosts(mut results: Vec<ScanResult>) -> Vec<ScanResult> {
    results.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut kept: Vec<ScanResult> = Vec::new();
    for weaker in results {
        if !kept.iter().any(|stronger| is_skirt_of(&weaker, stronger)) {
            kept.push(weaker);
        }
    }
    kept.sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
    kept
}

/// Of two channels that hear one station, the one with more is its own.
pub(super) fn merit(result: &ScanResult) -> f64 {
    result.level_db - result.mistuning_hz / MISTUNING_HZ_PER_DB
}

pub(super) fn is_skirt_of(weaker: &ScanResult, stronger: &ScanResult) -> bool {
    let distance_hz = (stronger.frequency_hz - weaker.frequency_hz).abs();
    match weaker.pi {
        Some(pi) => distance_hz < SKIRT_HZ && stronger.pi == Some(pi),
        None => distance_hz < CARRIER_SKIRT_HZ,
    }
}
