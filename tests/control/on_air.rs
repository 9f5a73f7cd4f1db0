//! A running encoder whose groups go to a running decoder.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};

/// A change must be heard within this many groups, which is a minute.
const MAX_WAIT_GROUPS: usize = 700;

pub(crate) struct OnAir {
    programs: [Child; 2],
    said: Lines<BufReader<ChildStderr>>,
    heard: Lines<BufReader<ChildStdout>>,
}

impl OnAir {
    pub(crate) fn new(flags: &[&str]) -> Self {
        let start = |words: &str, flags: &[&str], input: Stdio| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
            command.args(words.split(' ')).args(flags).stdin(input);
            command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
        };
        let mut encoder = start("encode - -o hex --realtime --pi 6204", flags, Stdio::null());
        let mut decoder =
            start("decode -i hex -o json", &[], encoder.stdout.take().unwrap().into());
        let said = BufReader::new(encoder.stderr.take().unwrap()).lines();
        let heard = BufReader::new(decoder.stdout.take().unwrap()).lines();
        let mut on_air = Self { programs: [encoder, decoder], said, heard };
        on_air.hear("0x6204");
        on_air
    }

    /// Waits for a line of the decoder's that holds `words`.
    #[track_caller]
    pub(crate) fn hear(&mut self, words: &str) {
        let mut lines = self.heard.by_ref().take(MAX_WAIT_GROUPS);
        assert!(lines.any(|line| line.unwrap().contains(words)), "no {words}");
    }

    #[track_caller]
    pub(crate) fn hear_text(&mut self, text: &str) {
        self.hear(&format!("\"radiotext\":{}", serde_json::Value::from(text)));
    }

    /// Waits for a message of the encoder's that holds `words`.
    #[track_caller]
    pub(crate) fn note(&mut self, words: &str) -> String {
        self.said.by_ref().map(Result::unwrap).find(|note| note.contains(words)).expect(words)
    }

    /// Of the next port.
    pub(crate) fn address(&mut self) -> String {
        let note = self.note("taking commands on");
        note[note.find("127.0.0.1:").unwrap()..].into()
    }
}

impl Drop for OnAir {
    fn drop(&mut self) {
        for program in &mut self.programs {
            let _ = program.kill();
            let _ = program.wait();
        }
    }
}
