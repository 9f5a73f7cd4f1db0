use std::f64::consts::{PI, TAU};
use std::fs;

use num_complex::Complex32;

use crate::common::{assert_says, project, random_bytes, stdout};
use crate::{amplitude, biphase, floats, wav};

#[test]
fn no_input_is_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("music")).unwrap();
    fs::write(at("music/song.wav"), wav(300.0, 0.1, 8000, 1)).unwrap();
    fs::hard_link(at("music/song.wav"), at("linked.wav")).unwrap();
    fs::write(at("list.m3u"), "music/song.wav").unwrap();
    fs::write(at("station"), "pi = 6204").unwrap();
    fs::write(at("log.hex"), "6204 0548 E0CD 4D59\n").unwrap();
    for (output, flags) in [
        ("music/song.wav", "--audio music/song.wav"),
        ("linked.wav", "--audio music"),
        ("linked.wav", "--audio list.m3u"),
        ("list.m3u", "-o wav --audio list.m3u"),
        ("linked.wav", "--audio - --fallback music"),
        ("linked.wav", "--mix music/song.wav"),
        ("station", "--config ./station"),
        ("station", "--rt-file station"),
        ("log.hex", "--groups log.hex"),
    ] {
        let before = fs::read(at(output)).unwrap();
        let run = biphase(folder.path(), &format!("encode {output} {flags}")).assert();
        assert_says(&run.code(1), "the same file as an input");
        assert_eq!(fs::read(at(output)).unwrap(), before);
    }
}

#[test]
fn a_wav_may_have_24_bits_or_floats() {
    let folder = tempfile::tempdir().unwrap();
    let read = |bits: u16| {
        let words = format!("encode o.wav --pi 6204 --seconds 0.100005 --exact --bits {bits}");
        biphase(folder.path(), &words).assert().success();
        hound::WavReader::open(folder.path().join("o.wav")).unwrap()
    };
    let exact: Vec<f32> = read(32).samples().map(Result::unwrap).collect();
    let whole: Vec<i32> = read(24).samples().map(Result::unwrap).collect();
    assert_eq!([exact.len(), whole.len()], [19_201; 2]);
    assert!(exact.iter().zip(whole).all(|(a, b)| (a * 2f32.powi(23) - b as f32).abs() < 1.5));
    assert_says(&biphase(folder.path(), "encode o.cu8 --bits 24").assert().code(1), "--bits");
}

/// The deviation of a tone, from the steps of the phase. A step is the mean over one sample's time.
fn deviation_hz(iq: &[u8], tone_hz: f64, rate_hz: f64) -> f64 {
    let iq: Vec<Complex32> = floats(iq).chunks(2).map(|it| Complex32::new(it[0], it[1])).collect();
    let steps: Vec<f32> = iq.windows(2).map(|pair| (pair[1] * pair[0].conj()).arg()).collect();
    let steady = &steps[(0.02 * rate_hz) as usize..][..(0.05 * rate_hz) as usize];
    let angle = PI * tone_hz / rate_hz;
    amplitude(steady, tone_hz, rate_hz) * rate_hz / TAU * angle / angle.sin()
}

#[test]
fn a_multiplex_keeps_its_deviation_in_iq_at_any_rate() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("tone.wav"), wav(53_000.0, 0.1, 192_000, 1)).unwrap();
    for rate_hz in [192e3, 250e3, 1e6, 2.4e6] {
        let words = format!("encode - -o cf32 -r {rate_hz} --pi 6204 --mix tone.wav");
        let run = biphase(folder.path(), &words).assert().success();
        let iq = &run.get_output().stdout;
        assert_eq!(iq.len() / 8, (0.1 * rate_hz) as usize);
        let measured_hz = deviation_hz(iq, 53e3, rate_hz);
        assert!((measured_hz / 37_500.0 - 1.0).abs() < 0.01, "{measured_hz} at {rate_hz}");
    }
}

#[test]
fn mixing_into_a_multiplex_that_has_rds_draws_a_warning() {
    let words = "encode - -o mpx --pi 6204 --mix fixtures/station.wav --seconds 1";
    assert_says(&biphase(&project(""), words).assert().success(), "already has RDS");
}

#[test]
fn a_north_american_station_is_told_about_its_pre_emphasis() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.wav"), wav(300.0, 0.1, 8000, 1)).unwrap();
    let words = "encode o.wav --callsign WKTI --audio a.wav";
    assert_says(&biphase(folder.path(), words).assert().success(), "--preemphasis 75");
    biphase(folder.path(), &format!("{words} --preemphasis 75")).assert().success().stderr("");
}

#[test]
#[ignore = "slow: over two minutes of signal"]
fn the_power_of_loud_audio_is_held_just_under_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    // Silence first, after which a limiter is most tempted to overshoot.
    fs::write(folder.path().join("a.raw"), [vec![0; 320_000], random_bytes(4_000_000)].concat())
        .unwrap();
    let words = "encode - -o f32 -r 128k --pi 1 --audio a.raw --audio-rate 8k --audio-gain 12 \
                 --mpx-power 0 --until-audio-ends";
    let mpx = floats(&biphase(folder.path(), words).assert().success().get_output().stdout);
    let power =
        |second: &[f32]| second.iter().map(|it| f64::from(*it * 75.0).powi(2)).sum::<f64>() / 128e3;
    let seconds: Vec<f64> = mpx.chunks(128_000).map(power).collect();
    let loudest = seconds.windows(60).map(|it| it.iter().sum::<f64>() / 60.0).fold(0.0, f64::max);
    let dbr = 10.0 * (2.0 * loudest / 19f64.powi(2)).log10();
    assert!((-1.0..0.0).contains(&dbr) && mpx.iter().all(|it| it.abs() <= 1.0), "{dbr}");
}

#[test]
fn a_logo_comes_back_from_a_file_that_loops() {
    let folder = tempfile::tempdir().unwrap();
    let logo = [&b"\x89PNG\r\n\x1A\n"[..], &random_bytes(60)].concat();
    fs::write(folder.path().join("logo.png"), &logo).unwrap();
    fs::write(folder.path().join("a.raw"), random_bytes(200_000)).unwrap();
    let words =
        "encode - -o f32 --pi 6204 --logo logo.png --audio a.raw --audio-gain 20 --seconds 0.8";
    let once = biphase(folder.path(), words).assert().success().get_output().stdout.clone();
    assert!(floats(&once).iter().all(|sample| sample.abs() <= 1.0));
    let decode = "decode -i f32 -r 192k --streams --no-fec -x --logos got";
    let lines = stdout(biphase(folder.path(), decode).write_stdin(once.repeat(3)));
    for stream in ["#S1", "#S2", "#S3"] {
        let groups: Vec<&str> = lines.lines().filter(|line| line.starts_with(stream)).collect();
        assert!(groups.len() >= 26 && !groups[1..25].concat().contains('-'), "{groups:?}");
    }
    let saved = fs::read_dir(folder.path().join("got")).unwrap().next().unwrap().unwrap();
    assert_eq!(fs::read(saved.path()).unwrap(), logo);
}

#[test]
fn a_logo_that_cannot_be_sent_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("big.png"), [&b"\x89PNG\r\n\x1A\n"[..], &[0; 200_000]].concat())
        .unwrap();
    fs::write(folder.path().join("small.png"), b"\x89PNG\r\n\x1A\n").unwrap();
    fs::write(folder.path().join("text.png"), "no picture").unwrap();
    for (flags, reason) in [
        ("big.png", "163"),
        ("big.png", "min"),
        ("text.png", "PNG"),
        ("small.png -r 128k", "160000"),
    ] {
        let run = biphase(folder.path(), &format!("encode o.wav --pi 1 --logo {flags}")).assert();
        assert_says(&run.code(1), reason);
    }
}

/// ALSA's `file` device records what a card would play, and `rate` stands for a card that is fixed
/// at 48 kHz behind a resampler.
#[test]
#[cfg(all(target_os = "linux", feature = "sound"))]
fn a_sound_card_gets_the_multiplex_unless_it_would_be_resampled() {
    let folder = tempfile::tempdir().unwrap();
    let devices = "pcm.null { type null }\n\
        pcm.tape { type file; slave.pcm null; file played.raw; format raw }\n\
        pcm.slow { type plug; slave { pcm null; rate 48000 } }\n";
    fs::write(folder.path().join("alsa.conf"), devices).unwrap();
    let play = |card: &str| {
        let words = format!("encode --sound-card {card} --pi 6204 --seconds 0.5");
        biphase(folder.path(), &words)
            .env("ALSA_CONFIG_PATH", folder.path().join("alsa.conf"))
            .assert()
    };
    play("tape").success();
    let played = fs::read(folder.path().join("played.raw")).unwrap();
    let direct = biphase(folder.path(), "encode - -o f32 --pi 6204 --seconds 0.5").assert();
    let expected =
        floats(&direct.get_output().stdout).into_iter().map(|it| (it * 2f32.powi(31)) as i32);
    assert!(played.as_chunks().0.iter().map(|it| i32::from_le_bytes(*it)).eq(expected));
    assert_says(&play("slow").code(1), "48000 Hz");
    assert_says(&play("missing").code(1), "sound card \"missing\"");
}
