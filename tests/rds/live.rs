//! A running encoder, changed from outside and heard through a running decoder.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};

/// A change must be heard within this many groups. The pipes hold a few seconds of them.
const MAX_WAIT_GROUPS: usize = 1500;

fn start(words: &str, input: Stdio) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
    command
        .args(words.split(' '))
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

struct OnAir {
    encoder: Child,
    decoder: Child,
    said: Lines<BufReader<ChildStderr>>,
    heard: Lines<BufReader<ChildStdout>>,
}

impl OnAir {
    fn new(flags: &str) -> Self {
        let mut encoder = start(&format!("encode - --pi 6204 --ps FIRST {flags}"), Stdio::piped());
        let mut decoder = start("decode", encoder.stdout.take().unwrap().into());
        let said = BufReader::new(encoder.stderr.take().unwrap()).lines();
        let heard = BufReader::new(decoder.stdout.take().unwrap()).lines();
        let mut on_air = Self { encoder, decoder, said, heard };
        on_air.hear("FIRST");
        on_air
    }

    #[track_caller]
    fn hear(&mut self, words: &str) {
        assert!(
            self.heard.by_ref().take(MAX_WAIT_GROUPS).any(|line| line.unwrap().contains(words)),
            "no {words}"
        );
    }

    fn next_note(&mut self) -> String {
        self.said.next().unwrap().unwrap()
    }

    /// A reader that goes away ends both programs without an error.
    fn close(mut self) {
        drop(self.heard);
        assert!(self.decoder.wait().unwrap().success() && self.encoder.wait().unwrap().success());
    }
}

#[test]
#[cfg(unix)]
fn a_fifo_serves_one_writer_after_another() {
    let folder = tempfile::tempdir().unwrap();
    let fifo = folder.path().join("control");
    let mut on_air = OnAir::new(&format!("--tp 1 --realtime --control {}", fifo.display()));
    for (command, expected) in
        [("PS SECOND\n", "SECOND"), ("RT No line end", "No line end"), ("TA ON\r\n", "\"ta\":true")]
    {
        fs::write(&fifo, command).unwrap();
        on_air.hear(expected);
    }
    fs::write(&fifo, "PS Much too long\n").unwrap();
    assert!(on_air.next_note().contains("13 characters"));
    on_air.hear("Much too");
    on_air.close();
}

#[test]
fn a_socket_answers_each_client() {
    let mut on_air = OnAir::new("--control 0");
    let address = on_air.next_note().rsplit(' ').next().unwrap().to_owned();
    assert!(address.starts_with("127.0.0.1:"));
    let _idle = TcpStream::connect(&address).unwrap();
    for (commands, replies, expected) in [
        (
            "ARTIST Abba\nTITLE SOS\n".to_owned(),
            "OK\nOK\n",
            r#"{"content-type":"item.title","data":"SOS"}"#,
        ),
        (
            format!("PTY 99\n{}\nPTY 1\n", "x".repeat(9999)),
            "ERROR pty: \"99\" is not a whole number from 0 to 31, nor a name such as \"News\"\nERROR the line is longer than 4096 bytes\nOK\n",
            "News",
        ),
    ] {
        let (mut client, mut answer) = (TcpStream::connect(&address).unwrap(), String::new());
        client.write_all(commands.as_bytes()).unwrap();
        client.shutdown(std::net::Shutdown::Write).unwrap();
        client.read_to_string(&mut answer).unwrap();
        assert_eq!(answer, replies);
        on_air.hear(expected);
    }
    on_air.close();
}

#[test]
fn a_now_playing_file_is_followed_while_the_audio_stalls() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "Old song\n").unwrap();
    let mut on_air = OnAir::new(&format!("--audio - --rt-file {}", file.path().display()));
    assert!(on_air.next_note().contains("stalled"));
    on_air.hear("Old song");
    on_air.encoder.stdin.as_ref().unwrap().write_all(&[7; 20_000]).unwrap();
    fs::write(&file, "artist=New\ntitle=Song\n").unwrap();
    on_air.hear("\"radiotext\":\"New - Song\"");
    on_air.close();
}

#[test]
#[cfg(unix)]
fn an_interrupt_gives_the_summary_while_the_input_stalls() {
    let mut decoder = start("decode -i hex -o text", Stdio::piped());
    let mut input = decoder.stdin.take().unwrap();
    input.write_all(b"6204 0548 E0CD 4D59\n").unwrap();
    let mut lines = BufReader::new(decoder.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().contains("6204"));
    interrupt(&decoder);
    assert!(lines.any(|line| line == "Summary") && decoder.wait().unwrap().success());
}

#[cfg(unix)]
fn interrupt(child: &Child) {
    use rustix::process::{Pid, Signal, kill_process};
    kill_process(Pid::from_child(child), Signal::INT).unwrap();
}

#[test]
#[cfg(unix)]
fn an_interrupt_leaves_a_valid_file() {
    let folder = tempfile::tempdir().unwrap();
    let wav = folder.path().join("cut.wav");
    let mut encoder =
        start(&format!("encode {} --pi 6204 --realtime", wav.display()), Stdio::null());
    let has_grown =
        |entry: std::io::Result<fs::DirEntry>| entry.unwrap().metadata().unwrap().len() > 200_000;
    while !fs::read_dir(folder.path()).unwrap().any(has_grown) {
        assert!(encoder.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    interrupt(&encoder);
    assert!(encoder.wait().unwrap().success());
    assert_eq!(
        u64::from(hound::WavReader::open(&wav).unwrap().len()),
        (wav.metadata().unwrap().len() - 80) / 2
    );
    assert!(crate::text(&format!("decode -x {}", wav.display())).starts_with("6204 "));
}
