use std::fs;

use crate::common::{assert_says, random_bytes, stdout};
use crate::{TO_STDOUT, assert_plays, biphase, floats, tones, wav};

/// Three good tracks of different layouts, and two bad ones.
fn music() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("music")).unwrap();
    for (name, bytes) in [
        ("music/1.wav", wav(300.0, 0.3, 44_100, 2)),
        ("music/2.mp3", random_bytes(5000)),
        ("music/3.wav", wav(500.0, 0.3, 48_000, 1)),
        ("music/4.wav", wav(500.0, 0.3, 48_000, 1)[..30].to_vec()),
        ("music/10.wav", wav(700.0, 0.3, 22_050, 2)),
        ("music/cover.jpg", random_bytes(100)),
        ("list.m3u", b"music/10.wav\r\ngone.wav\r\nmusic\\1.wav\r\n".to_vec()),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

#[test]
fn folders_and_lists_play_without_gaps_and_bad_tracks_are_skipped_aloud() {
    let folder = music();
    let words = format!("encode {TO_STDOUT} --audio music --audio list.m3u --until-audio-ends");
    let run = biphase(folder.path(), &words).assert();
    assert_plays(&run, &[(300, 0.3), (500, 0.3), (700, 0.6), (300, 0.3)]);
    let seconds = run.get_output().stdout.len() as f64 / 4.0 / crate::RATE_HZ;
    assert!((1.5..1.54).contains(&seconds), "{seconds}");
    for bad in ["2.mp3: it is none of", "4.wav: bad WAV header", "gone.wav: "] {
        assert_says(&run, bad);
    }
}

#[test]
fn a_shuffled_loop_plays_each_track_once_a_round() {
    let folder = music();
    let words = format!("encode {TO_STDOUT} --audio music --shuffle --loop --seconds 2.7");
    let run = biphase(folder.path(), &words).assert().success();
    let heard = tones(&floats(&run.get_output().stdout));
    assert!(heard.len() >= 7, "{heard:?}");
    let seconds = |hz| heard.iter().filter(|it| it.0 == hz).map(|it| it.1).sum::<f64>();
    assert!([300, 500, 700].iter().all(|hz| (seconds(*hz) - 0.9).abs() < 0.15), "{heard:?}");
    assert_eq!(String::from_utf8_lossy(&run.get_output().stderr).matches("2.mp3").count(), 1);
}

#[test]
fn the_fallback_takes_over_at_the_end() {
    let folder = music();
    let words =
        format!("encode {TO_STDOUT} --audio music/1.wav --fallback music/3.wav --seconds 1");
    assert_plays(&biphase(folder.path(), &words).assert(), &[(300, 0.3), (500, 0.66)]);
}

#[test]
fn a_playlist_with_nothing_to_play_is_an_error() {
    let folder = music();
    let run =
        biphase(folder.path(), "encode o.wav --audio music/2.mp3 --audio music/4.wav").assert();
    assert_says(&run.code(1), "no samples that can be played");
    assert!(!folder.path().join("o.wav").exists());
}

#[test]
fn tags_follow_the_tracks() {
    let folder = tempfile::tempdir().unwrap();
    let mut tagged = wav(300.0, 2.0, 8000, 1);
    tagged.splice(12..12, *b"LIST\x1C\0\0\0INFOIART\x04\0\0\0AbbaINAM\x04\0\0\0SOS\0");
    fs::write(folder.path().join("a.wav"), tagged).unwrap();
    fs::write(folder.path().join("b - By name.wav"), wav(500.0, 2.0, 8000, 1)).unwrap();
    let words = format!("encode {TO_STDOUT} --audio . --tags --rt Default --seconds 6");
    let mpx = biphase(folder.path(), &words).assert().success().get_output().stdout.clone();
    let heard = stdout(biphase(folder.path(), "decode -i f32 -r 128k").write_stdin(mpx));
    let texts = ["Abba - SOS", "b - By name", "Default"];
    let places = texts.map(|text| heard.find(&format!("\"radiotext\":\"{text}\"")).expect(text));
    assert!(places.is_sorted());
    assert!(heard.contains(r#""stereo":true"#));
}
