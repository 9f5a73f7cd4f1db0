//! Files that another program has written.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::assert_says;
use crate::{TO_STDOUT, assert_plays, biphase};

/// Half a second of a tone, written to a file and to a pipe: the headers differ.
fn ffmpeg(folder: &Path, tone_hz: u32, words: &str) -> [Vec<u8>; 2] {
    let run = |output: &str| {
        let tone = format!("aevalsrc=0.5*sin(2*PI*{tone_hz}*t)|0.5*sin(2*PI*{tone_hz}*t):d=0.5");
        let mut command = Command::new("ffmpeg");
        command.args(["-v", "error", "-y", "-f", "lavfi", "-i", &tone]).args(words.split(' '));
        command.arg(output).current_dir(folder).output().unwrap()
    };
    assert!(run("track").status.success(), "{words}");
    let file = fs::read(folder.join("track")).unwrap();
    let piped = run("-");
    [if piped.status.success() { piped.stdout } else { file.clone() }, file]
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_format_plays_after_every_other_in_one_pipe_and_the_rest_is_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let playable = [
        "-f mp3",
        "-f mp3 -ar 48000 -ac 1 -id3v2_version 0",
        "-f flac",
        "-f flac -ar 32000",
        "-f mp2",
        "-f mp2 -ac 1",
        "-f mp2 -ac 1 -ar 48000",
        "-f wav -c:a pcm_s24le",
        "-f adts",
        "-f ipod",
        "-f ogg -c:a libvorbis",
        "-f ogg -c:a flac",
        "-f aiff",
        "-f au -ar 22050",
        "-f webm -c:a libvorbis",
        "-f mp3 -ar 16000 -write_id3v1 1 -metadata title=Old",
        "-f mp4 -movflags frag_keyframe+empty_moov",
        "-f w64",
    ];
    let unplayable = ["-f opus", "-f mpegts", "-f webm -c:a libopus", "-f ac3"];
    let (mut pipes, mut expected) = ([Vec::new(), Vec::new()], Vec::new());
    for (number, words) in playable.into_iter().enumerate() {
        let tone_hz = 200 + 100 * (number as u32 % 7);
        let files = ffmpeg(folder.path(), tone_hz, words);
        expected.push((tone_hz, 0.5));
        for (pipe, file) in pipes.iter_mut().zip(files) {
            pipe.extend(file);
            if number == 3 {
                pipe.extend(&ffmpeg(folder.path(), 900, unplayable[0])[0]);
            }
        }
    }
    let encode = |bytes: &[u8]| {
        biphase(folder.path(), "encode out -o f32 -r 128k --pi 6204 --audio -")
            .write_stdin(bytes)
            .assert()
    };
    for pipe in pipes {
        assert_says(&encode(&pipe).success(), "it is Opus");
        crate::assert_tones(&fs::read(folder.path().join("out")).unwrap(), &expected);
    }
    for words in unplayable {
        assert_says(&encode(&ffmpeg(folder.path(), 900, words)[0]).code(1), "biphase cannot");
    }
    fs::write(folder.path().join("in"), &ffmpeg(folder.path(), 400, "-f mp3")[1]).unwrap();
    let mut looped =
        biphase(folder.path(), &format!("encode {TO_STDOUT} --audio in --loop --seconds 2"));
    assert_plays(&looped.assert(), &[(400, 2.0)]);
}
