use std::f64::consts::TAU;
use std::fs;
use std::io::{BufRead, BufReader};

use crate::common::{assert_says, project};
use crate::{Live, run};

/// Raw MPX at 192 kHz with no RDS: a second of 1 kHz, at half of full scale, on the right alone.
fn right_only() -> Vec<u8> {
    let sample = |index: i32| {
        let time = f64::from(index) / 192e3;
        let theta = TAU * 19e3 * time;
        let half = 0.25 * (TAU * 1e3 * time).sin();
        ((half - half * (2.0 * theta).sin() + 0.09 * theta.sin()) * 32768.0).round() as i16
    };
    (0..192_000).flat_map(|index| sample(index).to_le_bytes()).collect()
}

#[test]
fn a_station_with_no_rds_plays_in_stereo_to_a_file_or_a_pipe() {
    let folder = tempfile::tempdir().unwrap();
    let decode = |target: &str| {
        let words = format!("decode -r 192k --deemphasis 75 --audio-out {target}");
        run(folder.path(), &words).write_stdin(right_only()).assert().success()
    };
    assert_says(&decode("out.wav"), "no RDS");
    let wav = hound::WavReader::open(folder.path().join("out.wav")).unwrap();
    assert_eq!((wav.spec().channels, wav.spec().sample_rate, wav.duration()), (2, 48_000, 48_000));
    let samples: Vec<i16> = wav.into_samples().map(Result::unwrap).collect();
    let [left_db, right_db] = [0, 1].map(|side| {
        let values = samples[48_000..86_400].iter().skip(side).step_by(2);
        let energy: f64 = values.map(|value| (f64::from(*value) / 32768.0).powi(2)).sum();
        10.0 * (2.0 * energy / 19_200.0).log10()
    });
    // 75 us takes 0.87 dB from 1 kHz.
    assert!((right_db + 6.89).abs() < 0.1 && right_db - left_db > 55.0, "{left_db} {right_db}");

    let bytes: Vec<u8> = samples.iter().flat_map(|value| value.to_le_bytes()).collect();
    let piped = decode("-").get_output().stdout.clone();
    assert!(piped.starts_with(b"RIFF") && piped.ends_with(&bytes));
}

#[test]
fn a_player_that_never_reads_costs_no_group() {
    let folder = project("");
    let signal = run(&folder, "encode - -o mpx -r 128k --seconds 8 --pi 6204").output().unwrap();
    let mut plain = run(&folder, "decode -r 128k -x");
    let expected = plain.write_stdin(signal.stdout.clone()).output().unwrap().stdout;
    let expected: Vec<String> = expected.lines().map(Result::unwrap).collect();
    assert!(expected.len() > 85);

    let mut live = Live::start(&folder, "decode -r 128k -x --audio-out -", &signal.stdout);
    drop(live.0.stdin.take());
    let lines = BufReader::new(live.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let groups = lines.filter(|line| !line.starts_with("biphase")).take(expected.len());
    assert_eq!(groups.collect::<Vec<_>>(), expected);
}

#[test]
fn what_cannot_work_is_refused_and_nothing_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let station = fs::read(project("fixtures/station.wav")).unwrap();
    fs::write(folder.path().join("in.wav"), &station).unwrap();
    fs::write(folder.path().join("in.hex"), "6204 0548 E217 4D59\n").unwrap();
    for (words, reason) in [
        ("in.wav --audio-out in.wav", "same file"),
        ("in.wav --log in.wav", "same file"),
        ("in.hex --log in.wav", "no log of catches"),
        ("in.hex --audio-out in.wav", "sound needs MPX or IQ"),
        ("in.wav --audio-out nowhere/out.wav", "cannot write the sound"),
        ("in.wav --audio-out - --feed-through", "takes standard output"),
        ("in.wav --log .", "ordinary file"),
        ("in.wav --monitor", "needs a terminal"),
    ] {
        assert_says(&run(folder.path(), &format!("decode {words}")).assert().code(1), reason);
    }
    assert_eq!(fs::read(folder.path().join("in.wav")).unwrap(), station);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}
