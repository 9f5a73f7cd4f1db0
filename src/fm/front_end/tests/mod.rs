mod air;

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use air::{Air, MARKER_LEVEL, MPX_RATE_HZ, RATE_HZ, amplitude, marker_db};
use biphase_dsp::Complex32;

use super::finding::Remedy;
use super::{BandFrontEnd, Effort, Finding, FrontEnd, FrontEndMode, Width};

/// RDS at the marker's level decodes well from about here.
const READABLE_DB: f32 = 8.0;

fn front_end(mode: FrontEndMode) -> FrontEnd {
    FrontEnd::tuned(RATE_HZ, 0.0, mode, Width::Normal).unwrap()
}

fn run(front_end: &mut FrontEnd, air: &Air, chunk: usize) -> Vec<f32> {
    let mut mpx = Vec::new();
    for iq in air.values().chunks(chunk) {
        front_end.process(iq, &mut mpx);
    }
    front_end.finish(&mut mpx);
    mpx
}

fn adaptive(air: &Air) -> (Vec<f32>, Vec<Finding>) {
    let mut front_end = front_end(FrontEndMode::Adaptive);
    (run(&mut front_end, air, 10_000), front_end.findings())
}

fn plain(air: &Air) -> Vec<f32> {
    run(&mut front_end(FrontEndMode::Plain), air, 10_000)
}

/// Station 0 must be lost to the fixed channel, and readable from the start otherwise.
#[track_caller]
fn rescued(air: &Air) -> Vec<Finding> {
    let (mpx, findings) = adaptive(air);
    let fixed = plain(air);
    assert_eq!(mpx.len(), fixed.len());
    let end = mpx.len() as f64 / MPX_RATE_HZ - 0.01;
    let before = marker_db(&fixed, 0, 0.01..end);
    let after = marker_db(&mpx, 0, 0.01..end);
    assert!(
        before < READABLE_DB - 3.0 && after > READABLE_DB,
        "{before} dB, then {after} dB: {findings:?}"
    );
    findings
}

fn echo(delay: usize, gain: Complex32) -> Vec<(usize, Complex32)> {
    vec![(0, Complex32::ONE), (delay, gain)]
}

#[test]
fn a_clean_station_is_left_exactly_as_the_fixed_channel_has_it() {
    let air = Air::new(0.3, 30.0).station(0, 0.0, 0.0).station(1, 400e3, 10.0);
    assert_eq!(adaptive(&air), (plain(&air), Vec::new()));
}

#[test]
fn a_neighbour_is_cancelled_and_named() {
    let air = Air::new(0.3, 30.0).station(0, 0.0, 0.0).station(1, -100e3, 25.0);
    let [Finding::Neighbour { offset_hz, level_db, remedy: Remedy::Cancelled }, ..] =
        rescued(&air)[..]
    else {
        panic!("no neighbour");
    };
    assert!((offset_hz + 100e3).abs() < 5e3 && (level_db - 25.0).abs() < 1.5);
}

#[test]
fn echoes_near_and_far_are_equalised_and_timed() {
    for delay in [24, 120] {
        let air = Air::new(0.3, 30.0).paths(0, 0.0, |_| echo(delay, Complex32::new(-0.5, 0.5)));
        let [Finding::Echo { delay_us, level_db }, ..] = rescued(&air)[..] else {
            panic!("no echo")
        };
        assert!(
            (delay_us - delay as f64 / RATE_HZ * 1e6).abs() < 2.0 && (level_db + 3.0).abs() < 1.5
        );
    }
}

#[test]
fn an_echo_that_turns_as_in_a_car_is_followed() {
    let gain = |time: f64| Complex32::from_polar(0.7, (TAU * 4.0 * time) as f32);
    rescued(&Air::new(0.6, 30.0).paths(0, 0.0, |time| echo(20, gain(time))));
}

#[test]
fn a_silent_station_is_heard_beside_a_quiet_one() {
    let silent = [(19e3, 0.09), (56e3, MARKER_LEVEL)];
    let quiet = [(19e3, 0.09), (3_100.0, 0.04), (4_321.0, 0.04)];
    let air = Air::new(0.3, 30.0).transmit(&silent, 0.0, |_| echo(0, Complex32::ZERO));
    rescued(&air.transmit(&quiet, -100e3, |_| vec![(0, 12.0.into())]));
}

#[test]
fn spurs_and_a_dc_offset_are_removed() {
    let air = Air::new(0.3, 25.0)
        .station(0, 0.0, 0.0)
        .spur(21_234.5, 20.0)
        .spur(-47e3, 0.0)
        .spur(0.0, 3.0);
    let findings = rescued(&air);
    for hz in [21_234.5, -47e3, 0.0] {
        let is_it = |it: &Finding| matches!(it, Finding::Spur { offset_hz, .. } if (offset_hz - hz).abs() < 5.0);
        assert!(findings.iter().any(is_it), "{hz} Hz: {findings:?}");
    }
}

#[test]
fn sparks_are_removed_even_beneath_a_stronger_station() {
    for other_db in [-100.0, 32.0] {
        let mut air = Air::new(0.3, 30.0).station(0, 0.0, 0.0).station(1, 400e3, other_db);
        for (count, sample) in air.0.iter_mut().step_by(487).enumerate() {
            *sample += Complex32::from_polar(60.0, count as f32);
        }
        let is_it = |it: &Finding| matches!(it, Finding::Impulses { per_second: 1500.0..2500.0 });
        assert!(rescued(&air).iter().any(is_it));
    }
}

#[test]
fn an_empty_channel_does_not_carry_its_neighbour() {
    for (offset_hz, level_db) in [(100e3, 30.0), (-100e3, 5.0)] {
        let air = Air::new(0.3, 25.0).station(1, offset_hz, level_db);
        assert!(adaptive(&air).0[500..].iter().all(|value| *value == 0.0), "{offset_hz} Hz");
    }
}

#[test]
fn a_silent_station_keeps_its_carrier() {
    let tones = [(19e3, 0.09), (56e3, MARKER_LEVEL)];
    for cnr_db in [14.0, 17.0] {
        let air = Air::new(0.3, cnr_db).transmit(&tones, 0.0, |_| echo(0, Complex32::ZERO));
        let (mpx, findings) = adaptive(&air);
        assert!(marker_db(&mpx, 0, 0.01..0.29) > marker_db(&plain(&air), 0, 0.01..0.29) - 0.5);
        assert!(findings.iter().all(|it| it.kind() != "spur"), "{findings:?}");
    }
}

#[test]
fn a_neighbour_that_comes_and_goes_is_followed() {
    let gain = |time: f64| if (0.3..0.9).contains(&time) { 10.0 } else { 0.0 };
    let air = Air::new(1.7, 30.0)
        .station(0, 0.0, 0.0)
        .paths(1, 100e3, |time| vec![(0, gain(time).into())]);
    let (mpx, findings) = adaptive(&air);
    for seconds in [0.01..0.29, 0.5..0.89, 1.1..1.69] {
        let marker_db = marker_db(&mpx, 0, seconds.clone());
        assert!(marker_db > READABLE_DB, "{seconds:?}: {marker_db} dB");
    }
    assert!(findings.is_empty(), "{findings:?}");
}

#[test]
fn chunking_changes_nothing_and_the_delay_is_bounded() {
    let air = Air::new(0.25, 25.0).station(0, 0.0, 0.0).station(1, 200e3, 35.0);
    let whole = run(&mut front_end(FrontEndMode::Adaptive), &air, usize::MAX);
    let mut front_end = front_end(FrontEndMode::Adaptive);
    let mut mpx = Vec::new();
    for (count, iq) in air.values().chunks(333).enumerate() {
        front_end.process(iq, &mut mpx);
        assert!((count * 333 / 2) as f64 / RATE_HZ - mpx.len() as f64 / MPX_RATE_HZ < 0.16);
    }
    front_end.finish(&mut mpx);
    assert!(mpx == whole);
}

#[test]
fn a_rebuilt_multiplex_is_flat_enough_for_stereo() {
    // The left channel alone: the sum, and the two sidebands of the difference.
    let tones = [(1e3, 0.44), (37e3, 0.22), (39e3, 0.22), (19e3, 0.09)];
    let air = Air::new(0.4, 45.0)
        .transmit(&tones, 0.0, |_| echo(0, Complex32::ZERO))
        .station(1, 200e3, 30.0);
    let (mpx, findings) = adaptive(&air);
    assert_eq!(findings[0].kind(), "neighbour");
    // The discriminator's own droop, which the stereo decoder undoes.
    let droop = |hz: f64| {
        (biphase_dsp::taps::sinc(hz / MPX_RATE_HZ) / biphase_dsp::taps::sinc(hz / RATE_HZ)) as f32
    };
    let level = |hz: f64| amplitude(&mpx[40_000..90_000], hz) / droop(hz);
    let difference = level(37e3) + level(39e3);
    let separation_db =
        20.0 * ((level(1e3) + difference) / (level(1e3) - difference).abs()).log10();
    assert!(separation_db > 45.0, "{separation_db} dB");
}

#[test]
fn shedding_is_told_and_loses_no_sample() {
    let air = Air::new(0.9, 30.0).station(0, 0.0, 0.0).station(1, 100e3, 20.0);
    let mut front_end = front_end(FrontEndMode::Adaptive);
    let mut mpx = Vec::new();
    let efforts =
        [Effort::Reduced, Effort::Minimal, Effort::Low, Effort::Full, Effort::Full, Effort::Full];
    for (iq, effort) in air.values().chunks(air.values().len() / 6).zip(efforts) {
        front_end.set_effort(effort);
        front_end.process(iq, &mut mpx);
        assert_eq!(front_end.findings().contains(&Finding::StagesShed), effort < Effort::Full);
    }
    front_end.finish(&mut mpx);
    assert_eq!(mpx.len(), plain(&air).len());
    assert!(marker_db(&mpx, 0, 0.75..0.89) > READABLE_DB);
}

#[test]
fn the_spectra_show_a_neighbour_before_and_not_after() {
    let mut front_end = front_end(FrontEndMode::Adaptive);
    front_end.keep_spectra();
    run(&mut front_end, &Air::new(0.2, 30.0).station(0, 0.0, 0.0).station(1, 100e3, 25.0), 10_000);
    let spectra = front_end.spectra().unwrap();
    let at = |hz: f64| ((hz - spectra.first_hz) / spectra.bin_hz) as usize;
    let fall_db = |hz: f64| spectra.before_db[at(hz)] - spectra.after_db[at(hz)];
    assert!(
        fall_db(100e3) > 35.0 && fall_db(-30e3).abs() < 3.0,
        "{} {}",
        fall_db(100e3),
        fall_db(-30e3)
    );
    assert!(front_end.level_dbfs().unwrap().abs() < 1.0);
}

#[test]
fn damaged_input_and_odd_rates_are_survived() {
    let mut air = Air::new(1.0, 30.0).station(0, 0.0, 0.0).station(1, 100e3, 20.0);
    air.0[150_000..190_000].fill(Complex32::ZERO);
    air.0[20_000] = Complex32::new(f32::NAN, f32::INFINITY);
    air.0[200_000] = Complex32::new(f32::NAN, 3e38);
    assert!(marker_db(&adaptive(&air).0.split_off(192_000), 0, 0.01..0.19) > READABLE_DB);
    for (rate_hz, offset_hz) in [(170e3, 35e3), (250e3, -75e3), (479_999.5, 0.0), (1.7e6, 800e3)] {
        for len in [0, 1, 9001, 150_001] {
            let mut front_end =
                FrontEnd::tuned(rate_hz, offset_hz, FrontEndMode::Adaptive, Width::Wide).unwrap();
            front_end.keep_spectra();
            let mut mpx = Vec::new();
            front_end.process(&air.values()[500_000..][..len], &mut mpx);
            front_end.finish(&mut mpx);
            let expected = (len / 2) as f64 * front_end.mpx_rate_hz() / rate_hz;
            assert!((mpx.len() as f64 - expected).abs() < 30.0, "{rate_hz} Hz, {len} values");
        }
    }
}

#[test]
fn a_band_gives_each_troubled_station_once_and_nothing_else() {
    let stations = [(-300e3, 5.0), (-200e3, 30.0), (0.0, 0.0), (100e3, 20.0), (350e3, 0.0)];
    let mut air = Air::new(0.3, 28.0);
    for (number, (offset_hz, level_db)) in stations.into_iter().enumerate() {
        air = air.station(number, offset_hz, level_db);
    }
    let offsets_hz: Vec<f64> = (-8..=8).map(|step| f64::from(step) * 50e3).collect();
    let mut band = BandFrontEnd::new(RATE_HZ, &offsets_hz).unwrap();
    let mut heard: BTreeMap<usize, Vec<f32>> = BTreeMap::new();
    band.process(air.values(), |channel, mpx| heard.entry(channel).or_default().extend(mpx));
    // The last station is clean, and needs no help.
    assert_eq!(heard.keys().copied().collect::<Vec<_>>(), [2, 4, 8, 10]);
    for (number, (channel, mpx)) in heard.iter().enumerate() {
        assert!(marker_db(mpx, number, 0.01..0.27) > READABLE_DB, "station {number}");
        assert!(
            (band.separated(*channel).unwrap().level_dbfs - f64::from(stations[number].1)).abs()
                < 1.5
        );
    }
}
