//! A scene in words: what one channel's listener is told of it.

use std::ops::Range;

use super::finding::{Finding, Remedy};
use super::grid::decibels;
use super::scene::{SAME_STATION_HZ, Scene};
use super::station::{BODY_HZ, Station};
use super::survey::OVERLAP_HZ;

/// Weaker echoes, spurs and neighbours than these do no harm, and are not worth a line.
const MIN_ECHO_DB: f64 = -15.0;
const MIN_SPUR_DB: f64 = -25.0;
const MIN_NEIGHBOUR_DB: f64 = -35.0;
/// An echo sooner than this only tilts the response, as a receiver's filter may, and must be stronger.
const NEAR_ECHO_S: f64 = 4.5e-6;
const MIN_NEAR_ECHO_DB: f64 = -6.0;
/// The fixed filter keeps out a neighbour beyond this, unless it is far stronger.
const FILTERED_REACH_HZ: f64 = 260e3;
/// Where an HD Radio sideband lies, from its carrier (NRSC-5, mode MP1).
const HD_SIDEBAND_HZ: Range<f64> = 129e3..198e3;
/// The filter counts as narrowed where it closes nearer to the carrier than this.
const NARROW_HZ: f64 = 80e3;
/// A side that is open this far is given as this: the station has next to nothing beyond.
const OPEN_HZ: f64 = 120e3;
/// It counts as closed where it passes less than this share of what it passes at its most.
const CLOSED_SHARE: f32 = 0.5;

/// What bears on the channel at `tuned_hz`.
pub(super) fn findings(scene: &Scene, tuned_hz: f64) -> Vec<Finding> {
    let wanted = scene.station_at(tuned_hz).map(|index| &scene.stations[index]);
    // Against an empty channel, levels are those over its noise.
    let reference = wanted.map_or_else(|| scene.residual_around(tuned_hz), Station::power);
    let level_db = |power: f32| decibels(power / reference);
    let mut findings = Vec::new();

    let cancelled = scene.stations.iter().map(|it| (it.carrier_hz, it.power(), Remedy::Cancelled));
    let filtered = scene.bystanders.iter().map(|it| (it.hz, it.power, Remedy::Filtered));
    for (hz, power, remedy) in cancelled.chain(filtered) {
        let reach_hz = if remedy == Remedy::Cancelled { OVERLAP_HZ } else { FILTERED_REACH_HZ };
        let is_wanted = wanted.is_some_and(|wanted| wanted.carrier_hz == hz);
        let offset_hz = hz - tuned_hz;
        if !is_wanted && offset_hz.abs() < reach_hz && level_db(power) > MIN_NEIGHBOUR_DB {
            findings.push(Finding::Neighbour { offset_hz, level_db: level_db(power), remedy });
        }
    }
    for spur in &scene.spurs {
        let offset_hz = scene.grid.hz(spur.bin) - tuned_hz;
        if offset_hz.abs() < BODY_HZ + SAME_STATION_HZ && level_db(spur.power) > MIN_SPUR_DB {
            findings.push(Finding::Spur { offset_hz, level_db: level_db(spur.power) });
        }
    }
    let Some(wanted) = wanted else { return findings };
    let is_clear = |(delay_s, power): &(f64, f32)| {
        decibels(*power) > if *delay_s < NEAR_ECHO_S { MIN_NEAR_ECHO_DB } else { MIN_ECHO_DB }
    };
    if let Some((delay_s, power)) = wanted.echo().filter(is_clear) {
        findings.push(Finding::Echo { delay_us: delay_s * 1e6, level_db: decibels(power) });
    }
    if let Some(sideband) = hd_sideband(scene, wanted) {
        let middle_hz = (sideband.start + sideband.end) / 2.0;
        let bands = scene.grid.bands_around(middle_hz, sideband.end - middle_hz);
        findings.push(Finding::HdSideband {
            low_hz: sideband.start - tuned_hz,
            high_hz: sideband.end - tuned_hz,
            level_db: level_db(scene.noise[bands].iter().sum()),
        });
    } else if let Some(passband) = narrowed_passband(scene, wanted) {
        let low_hz = passband.start - tuned_hz;
        findings.push(Finding::NarrowedFilter { low_hz, high_hz: passband.end - tuned_hz });
    }
    findings
}

/// The sideband of a neighbour, if a band of noise within the station lies where that would.
fn hd_sideband(scene: &Scene, wanted: &Station) -> Option<Range<f64>> {
    let noise_hz = scene.noise_band(wanted)?;
    let stations = scene.stations.iter().map(|station| station.carrier_hz);
    let mut carriers = stations.chain(scene.bystanders.iter().map(|it| it.hz));
    let carrier_hz = carriers.find(|hz| HD_SIDEBAND_HZ.contains(&(hz - noise_hz).abs()))?;
    Some(if noise_hz > carrier_hz {
        carrier_hz + HD_SIDEBAND_HZ.start..carrier_hz + HD_SIDEBAND_HZ.end
    } else {
        carrier_hz - HD_SIDEBAND_HZ.end..carrier_hz - HD_SIDEBAND_HZ.start
    })
}

fn narrowed_passband(scene: &Scene, wanted: &Station) -> Option<Range<f64>> {
    let most = wanted.shares().iter().copied().fold(0.0, f32::max);
    let is_open = |share: &f32| *share > CLOSED_SHARE * most;
    let edge_hz = |at: usize| scene.grid.middle_hz(wanted.bands().start + at);
    let low_hz = edge_hz(wanted.shares().iter().position(is_open)?);
    let high_hz = edge_hz(wanted.shares().iter().rposition(is_open)?);
    let nearest_hz = (wanted.carrier_hz - low_hz).min(high_hz - wanted.carrier_hz);
    let low_hz = low_hz.max(wanted.carrier_hz - OPEN_HZ);
    let high_hz = high_hz.min(wanted.carrier_hz + OPEN_HZ);
    (nearest_hz < NARROW_HZ).then_some(low_hz..high_hz)
}
