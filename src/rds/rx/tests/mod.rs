//! The receiver on signals that change, stop and suffer. `tests/` holds it to outside signals.

mod bits;
mod iq;
mod streams;

use biphase_dsp::noise::Noise;

use super::{BlockState, Cause, Fec, Options, Receiver, Reception};
use crate::rds::FrontEndMode;
use crate::rds::Station;
use crate::rds::tx::{Levels, Multiplex, Scheduler};
use crate::rds::waveform::GROUP_S;

/// A group is a whole number of samples at this rate.
const RATE_HZ: f64 = 133_000.0;
const GROUP_SAMPLES: usize = 11_648;

fn station_groups(pi: u16, text: &str, count: usize) -> Vec<[u16; 4]> {
    let mut station = Station::new(pi);
    station.set_all(&[("ps", &text[..8]), ("rt", text)]).unwrap();
    let mut scheduler = Scheduler::new(&station, None);
    (0..count).map(|_| scheduler.next_group()).collect()
}

/// With `error_ppm` the transmitter's clock runs fast.
fn modulate(groups: &[[u16; 4]], error_ppm: f64) -> Vec<f32> {
    modulate_at(groups, RATE_HZ / (1.0 + error_ppm * 1e-6))
}

fn modulate_at(groups: &[[u16; 4]], rate_hz: f64) -> Vec<f32> {
    let mut mpx = vec![0.0; (groups.len() as f64 * GROUP_S * rate_hz).round() as usize];
    let mut groups = groups.iter().copied();
    Multiplex::new(Levels::default(), rate_hz).unwrap().render(
        &[],
        &mut || groups.next(),
        &mut mpx,
    );
    mpx
}

fn noisy(mut mpx: Vec<f32>, ebn0_db: f64) -> Vec<f32> {
    Noise::new(7).add(Levels::default().noise_sigma(ebn0_db, RATE_HZ), &mut mpx);
    mpx
}

fn receive_with(options: Options, mpx: &[f32], chunk: usize) -> Vec<Reception> {
    let (mut receiver, mut heard) = (Receiver::mpx(RATE_HZ, options).unwrap(), Vec::new());
    for chunk in mpx.chunks(chunk) {
        receiver.process(chunk, &mut heard);
    }
    receiver.finish(&mut heard);
    heard
}

fn receive(mpx: &[f32]) -> Vec<Reception> {
    receive_with(Options::default(), mpx, 9999)
}

/// The groups that came whole, and the blocks that differ from what was on the air at their time.
fn score(heard: &[Reception], sent: &[[u16; 4]]) -> (usize, usize) {
    let wrong = heard.iter().map(|it| {
        let sent = sent.get((it.time_s.unwrap() / GROUP_S).round() as usize);
        (0..4)
            .filter(|at| {
                it.group.0[*at].is_some_and(|word| sent.is_none_or(|sent| sent[*at] != word))
            })
            .count()
    });
    (heard.iter().filter(|it| it.group.whole().is_some()).count(), wrong.sum())
}

#[test]
fn every_group_of_a_short_clip_comes_with_its_time() {
    let sent = station_groups(0x0000, "Any code will do", 2);
    let heard = receive(&noisy(modulate(&sent, 0.0), 12.0));
    assert_eq!(score(&heard, &sent), (2, 0));
    assert!((heard[1].time_s.unwrap() - GROUP_S).abs() < 1e-4);
}

#[test]
fn chunks_and_level_change_nothing() {
    let mpx = noisy(modulate(&station_groups(0x6204, "Cut into pieces", 40), 200.0), 1.0);
    let whole = receive_with(Options::default(), &mpx, mpx.len());
    assert!(whole.len() > 30);
    for chunk in [1, 7, 4096] {
        assert_eq!(receive_with(Options::default(), &mpx, chunk), whole);
    }
    let faint: Vec<f32> = mpx.iter().map(|sample| sample / 65_536.0).collect();
    assert!(receive(&faint).iter().map(|it| it.group).eq(whole.iter().map(|it| it.group)));
}

#[test]
fn the_diagnosis_names_the_cause() {
    let cause = |mpx: &[f32]| {
        let mut receiver = Receiver::mpx(RATE_HZ, Options::default()).unwrap();
        receiver.process(mpx, &mut Vec::new());
        receiver.diagnosis().cause()
    };
    let rds = modulate(&station_groups(0x6204, "Why is it quiet", 20), 0.0);
    let tone: Vec<f32> = (0..rds.len()).map(|n| (n as f64 * 0.05).sin() as f32).collect();
    assert_eq!(cause(&rds[..GROUP_SAMPLES]), Cause::TooShort);
    assert_eq!(cause(&tone), Cause::NothingAtSubcarrier);
    assert_eq!(cause(&noisy(tone, 0.0)), Cause::OnlyNoise);
    assert_eq!(cause(&noisy(rds, -2.0)), Cause::TooWeak);
}

#[test]
fn a_group_comes_within_three_tenths_of_a_second() {
    let mpx = noisy(modulate(&station_groups(0x6204, "Without delay", 40), 0.0), 6.0);
    let (mut receiver, mut delays) =
        (Receiver::mpx(RATE_HZ, Options::default()).unwrap(), Vec::new());
    for (chunk, millisecond) in mpx.chunks(133).zip(1..) {
        let mut heard = Vec::new();
        receiver.process(chunk, &mut heard);
        delays.extend(
            heard.iter().map(|it| f64::from(millisecond) / 1e3 - it.time_s.unwrap() - GROUP_S),
        );
    }
    assert!(delays.len() > 35 && delays[2..].iter().all(|delay| *delay < 0.23), "{delays:?}");
}

#[test]
fn memory_follows_one_changed_letter_and_a_twin_of_the_station() {
    let texts = [
        "Score is 1:0 at half time",
        "Score is 1:1 at half time",
        "Scare is 1:1 at hall time",
        "Elsewhere, the same code",
    ];
    let sent: Vec<_> = texts.iter().flat_map(|text| station_groups(0x6204, text, 120)).collect();
    let (whole, wrong) = score(&receive(&noisy(modulate(&sent, 0.0), 1.0)), &sent);
    assert!(whole > 450 && wrong == 0, "{whole} whole, {wrong} wrong");
}

#[test]
fn nothing_is_printed_after_the_signal_stops() {
    let sent = station_groups(0x6204, "Soon to stop", 60);
    for ebn0_db in [0.0, 6.0, 30.0] {
        let mpx = noisy([modulate(&sent, 0.0), vec![0.0; 60 * GROUP_SAMPLES]].concat(), ebn0_db);
        let (whole, wrong) = score(&receive(&mpx), &sent);
        assert!(whole > 45 && wrong == 0, "{ebn0_db} dB: {whole} whole, {wrong} wrong");
    }
}

#[test]
fn it_locks_again_after_silence_dropped_samples_and_a_retune() {
    let [first, second] = [0x6204, 0x6205].map(|pi| station_groups(pi, "Before and after", 40));
    let strong: Vec<f32> =
        noisy(modulate(&first, -100.0), 25.0).iter().map(|sample| 8.0 * sample).collect();
    let weak = noisy(modulate(&second, 400.0), 5.0);
    for (gap, dropped) in [(0, 0), (0, 56), (0, 5001), (200_000, 777), (900_000, 3)] {
        let heard = receive(&[&strong[..], &vec![0.0; gap], &weak[dropped..]].concat());
        let whole: Vec<[u16; 4]> = heard.iter().filter_map(|it| it.group.whole()).collect();
        let [before, after] =
            [&first, &second].map(|sent| whole.iter().filter(|it| sent.contains(it)).count());
        assert!(
            before >= 38 && after >= 36 && before + after == whole.len(),
            "{gap}, {dropped}: {before} + {after}"
        );
    }
}

#[test]
fn samples_that_are_no_numbers_cost_only_their_own_groups() {
    let sent = station_groups(0x6204, "Not a number", 30);
    let mut mpx = noisy(modulate(&sent, 0.0), 12.0);
    for (group, value) in [(4, f32::NAN), (9, f32::INFINITY), (14, 1e30)] {
        mpx[group * GROUP_SAMPLES + 3000..][..1000].fill(value);
    }
    let (whole, wrong) = score(&receive(&mpx), &sent);
    assert!(whole >= 27 && wrong == 0, "{whole} whole, {wrong} wrong");
}

#[test]
fn clicks_count_as_doubt() {
    let mut noise = Noise::new(3);
    let sent: Vec<_> = (0..200)
        .map(|_| [0x6204, 0x5000, noise.below(1 << 16) as u16, noise.below(1 << 16) as u16])
        .collect();
    let mut mpx = noisy(modulate(&sent, 0.0), 12.0);
    // Ten a second, each with many times the energy of a bit.
    for _ in 0..175 {
        let at = noise.below(mpx.len());
        mpx[at] += 6.0;
    }
    let plain = Options { front_end: FrontEndMode::Plain, ..Options::default() };
    let (whole, wrong) = score(&receive_with(plain, &mpx, 9999), &sent);
    assert!(whole > 170 && wrong == 0, "{whole} whole, {wrong} wrong");
}

#[test]
fn fifty_clicks_a_second_are_blanked() {
    let mut noise = Noise::new(9);
    let sent: Vec<_> = (0..80)
        .map(|_| [0x6204, 0x5000, noise.below(1 << 16) as u16, noise.below(1 << 16) as u16])
        .collect();
    let mut mpx = noisy(modulate(&sent, 0.0), 20.0);
    for (n, sample) in mpx.iter_mut().enumerate() {
        *sample += 0.5 * (n as f64 * 0.04).sin() as f32 + 0.3 * (n as f64 * 0.31).sin() as f32;
    }
    for _ in 0..350 {
        let at = noise.below(mpx.len());
        mpx[at] = 8.0;
    }
    assert_eq!(score(&receive(&mpx), &sent), (80, 0));
    let plain = Options { front_end: FrontEndMode::Plain, ..Options::default() };
    assert!(score(&receive_with(plain, &mpx, 9999), &sent).0 < 75);
}

#[test]
fn two_stations_in_turn_keep_their_memories() {
    const TURN: usize = 24;
    let stations =
        [(0x6204, "Here is one of two stations"), (0xD3C1, "ANOTHER, THAT FADES IN TURN")]
            .map(|(pi, text)| station_groups(pi, text, 5 * TURN));
    let turns = (0..10).flat_map(|turn| &stations[turn % 2][turn / 2 * TURN..][..TURN]);
    let sent: Vec<[u16; 4]> = turns.copied().collect();
    let mpx = noisy(modulate(&sent, 0.0), -0.5);
    let mut heard = receive(&mpx);
    heard.retain(|it| it.time_s.unwrap() > 6.0 * TURN as f64 * GROUP_S - 0.01);
    let (whole, wrong) = score(&heard, &sent);
    println!("{whole} whole, {wrong} wrong");
    assert!(whole > 72 && wrong <= 1, "{whole} of 96 whole, {wrong} wrong");
}

#[test]
fn a_pi_comes_where_groups_do_not() {
    let mut noise = Noise::new(4);
    let sent: Vec<_> = (0..170)
        .map(|_| {
            [0xC0DE, 0, 0, 0]
                .map(|pi| if pi == 0 { noise.below(1 << 16) as u16 & !0x800 } else { pi })
        })
        .collect();
    let codes: Vec<u16> = receive(&noisy(modulate(&sent, 30.0), -4.0))
        .iter()
        .filter_map(|it| it.group.0[0])
        .collect();
    assert!(codes.len() > 30 && codes.iter().all(|pi| *pi == 0xC0DE), "{codes:04X?}");
}

#[test]
fn each_option_allows_only_its_own_states() {
    let sent = station_groups(0x6204, "Options for the careful", 120);
    let mpx = noisy(modulate(&sent, 0.0), 2.0);
    let blocks = |fec, memory| {
        let states: Vec<_> =
            receive_with(Options { fec, memory, ..Options::default() }, &mpx, 9999)
                .iter()
                .flat_map(|it| it.states)
                .collect();
        [BlockState::Clean, BlockState::Repaired, BlockState::FromMemory]
            .map(|state| states.iter().filter(|it| **it == state).count())
    };
    let [off, hard, soft, remembering] = [
        blocks(Fec::Off, true),
        blocks(Fec::Hard, false),
        blocks(Fec::Soft, false),
        blocks(Fec::Soft, true),
    ];
    assert!(off[0] > 100 && off[1..] == [0, 0], "{off:?}");
    assert!(
        hard[2] == 0 && soft[2] == 0 && remembering[2] > 0,
        "{hard:?} {soft:?} {remembering:?}"
    );
    assert!(0 < hard[1] && hard[1] < soft[1], "{hard:?} {soft:?}");
}
