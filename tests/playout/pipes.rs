use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::{RATE_HZ, TO_STDOUT, floats, tones, wav};

/// Far longer than anything takes, even on a loaded machine.
const TIMEOUT: Duration = Duration::from_secs(60);

fn start(folder: &Path, words: &str) -> Child {
    assert!(Command::new("mkfifo").arg(folder.join("fifo")).status().unwrap().success());
    let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
    command.args(words.split(' ')).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_fifo_plays_the_tracks_of_writers_that_follow_each_other_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let mut encoder = start(folder.path(), &format!("encode {TO_STDOUT} --audio fifo"));
    let opus = [&b"OggS\0\x02"[..], &[0; 22], b"OpusHead", &[0x55; 3000]].concat();
    let tracks =
        [wav(300.0, 0.3, 44_100, 2), wav(500.0, 0.3, 48_000, 1), opus, wav(700.0, 0.3, 8000, 1)];
    let fifo = folder.path().join("fifo");
    let writer = std::thread::spawn(move || tracks.map(|track| fs::write(&fifo, track).unwrap()));
    let mut output = encoder.stdout.take().unwrap();
    let mut heard = Vec::new();
    let mut mpx = Vec::new();
    let deadline = Instant::now() + TIMEOUT;
    while !heard.contains(&700) && Instant::now() < deadline {
        output.by_ref().take(2 * RATE_HZ as u64).read_to_end(&mut mpx).unwrap();
        heard = tones(&floats(&mpx)).iter().map(|it| it.0).filter(|hz| *hz != 0).collect();
        heard.dedup();
    }
    drop(output);
    writer.join().unwrap();
    let said = encoder.wait_with_output().unwrap().stderr;
    assert_eq!(heard, [300, 500, 700]);
    assert!(String::from_utf8_lossy(&said).contains("Opus"));
}

#[test]
fn the_first_sigterm_ends_a_run_that_is_blocked_on_a_pipe() {
    // Each says something once it catches signals, and then blocks: on a reader that does not
    // read, on a FIFO with no reader, and on a FIFO with no writer.
    for words in [
        "encode - --pi 1 --control 0",
        "encode fifo --pi 1 --control 0",
        "encode out.wav --pi 1 --control 0 --audio fifo",
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut encoder = start(folder.path(), words);
        let mut said = BufReader::new(encoder.stderr.take().unwrap());
        said.read_line(&mut String::new()).unwrap();
        std::thread::sleep(Duration::from_millis(300));
        kill_process(Pid::from_child(&encoder), Signal::TERM).unwrap();
        let deadline = Instant::now() + TIMEOUT;
        while encoder.try_wait().unwrap().is_none() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(20));
        }
        encoder.kill().unwrap();
        assert!(encoder.wait().unwrap().success(), "{words}");
    }
}

#[test]
fn a_redirected_standard_stream_counts_as_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.wav");
    let song = wav(300.0, 0.1, 8000, 1);
    File::create(&path).unwrap().write_all(&song).unwrap();
    let run = |words: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
        command.args(words.split(' ')).current_dir(folder.path()).stderr(Stdio::null());
        command
    };
    let from = run("encode song.wav --audio -").stdin(File::open(&path).unwrap()).status();
    let onto = File::options().append(true).open(&path).unwrap();
    let onto = run("encode - --audio song.wav").stdout(onto).status();
    assert_eq!([from, onto].map(|status| status.unwrap().code()), [Some(1); 2]);
    assert_eq!(fs::read(&path).unwrap(), song);
}
