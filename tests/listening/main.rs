//! Scanning, watching, the log of catches and the sound, as a user runs them.

#[path = "../common/mod.rs"]
mod common;
mod scanning;
mod sound;

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

/// `biphase` in a folder, with arguments that hold no spaces.
fn run(folder: &Path, words: &str) -> assert_cmd::Command {
    let mut command = common::biphase();
    command.args(words.split_whitespace()).current_dir(folder);
    command
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A run whose input stays open, as a radio's would. It is killed when it is dropped.
struct Live(Child);

impl Live {
    fn start(folder: &Path, words: &str, input: &[u8]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
        command.args(words.split_whitespace()).current_dir(folder);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut live = Self(command.spawn().unwrap());
        live.0.stdin.as_mut().unwrap().write_all(input).unwrap();
        live
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[track_caller]
fn wait_until(is_done: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}
