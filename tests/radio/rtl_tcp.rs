//! The client of `rtl_tcp`, against a server on loopback.

use std::fs;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver};

use assert_cmd::assert::OutputAssertExt;
use serde_json::Value;
use tempfile::TempDir;

use crate::common::assert_says;
use crate::{Listening, command, station};

const GREETING: &[u8] = b"RTL0\0\0\0\x05\0\0\0\x1D";
const TRANSFER_BYTES: usize = 256 * 1024;

struct Server {
    listener: TcpListener,
    folder: TempDir,
}

impl Server {
    fn new() -> Self {
        Self {
            listener: TcpListener::bind("127.0.0.1:0").unwrap(),
            folder: tempfile::tempdir().unwrap(),
        }
    }

    fn client(&self, arguments: &str) -> std::process::Command {
        let address = self.listener.local_addr().unwrap();
        command(self.folder.path(), &format!("{arguments} --rtl-tcp {address}"))
    }

    /// The next client, and the commands that it sends.
    fn accept(&self) -> (TcpStream, Receiver<[u8; 5]>) {
        let mut stream = self.listener.accept().unwrap().0;
        stream.write_all(GREETING).unwrap();
        let (mut upstream, (sender, commands)) = (stream.try_clone().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 5];
            while upstream.read_exact(&mut bytes).is_ok() && sender.send(bytes).is_ok() {}
        });
        (stream, commands)
    }

    /// A station a quarter of the sample rate above the middle.
    fn station(&self, pi: &str) -> Vec<u8> {
        let path = self.folder.path().join("station.cu8");
        station(&path, pi, "RTL TCP");
        let centred = fs::read(path).unwrap();
        let turn = |(at, &[i, q]): (usize, &[u8; 2])| [[i, q], [!q, i], [!i, !q], [q, !i]][at % 4];
        centred.as_chunks().0.iter().enumerate().flat_map(turn).collect()
    }

    fn recording(&self) -> (Value, Vec<u8>) {
        let read = |name| fs::read(self.folder.path().join(name)).unwrap();
        (serde_json::from_slice(&read("air.sigmf-meta")).unwrap(), read("air.sigmf-data"))
    }
}

#[test]
#[cfg_attr(not(unix), ignore = "needs Ctrl-C")]
fn commands_are_exact_and_decoding_resumes_after_a_dropped_connection() {
    let server = Server::new();
    let signals = ["1111", "2222"].map(|pi| (pi, server.station(pi)));
    let flags = "--freq 98.5 --center 98.2 -r 1.2M --gain 38.6 --ppm -2 --bias-tee --record air";
    let mut decoder = Listening::start(server.client(&format!("decode -o hex {flags}")));
    let expected = [
        [0x02, 0x00, 0x12, 0x4F, 0x80],
        [0x05, 0xFF, 0xFF, 0xFF, 0xFE],
        [0x03, 0x00, 0x00, 0x00, 0x01],
        [0x04, 0x00, 0x00, 0x01, 0x82],
        [0x0E, 0x00, 0x00, 0x00, 0x01],
        [0x01, 0x05, 0xDA, 0x69, 0xC0],
    ];
    let mut connection: Option<(TcpStream, _)> = None;
    for (pi, signal) in &signals {
        if let Some((mut stream, _)) = connection.take() {
            // Half a frame must not swap I and Q on the next connection.
            stream.write_all(&[0]).unwrap();
            stream.shutdown(Shutdown::Both).unwrap();
        }
        let (stream, commands) = connection.insert(server.accept());
        assert_eq!(commands.iter().take(expected.len()).collect::<Vec<_>>(), expected);
        stream.write_all(signal).unwrap();
        decoder.wait_for(&format!("{pi} "));
    }
    let run = decoder.interrupt().success();
    assert_says(&run, "lost the radio");
    assert_says(&run, "the radio is back");
    assert_eq!(connection.unwrap().1.recv(), Ok([0x0E, 0, 0, 0, 0]));

    let (metadata, data) = server.recording();
    assert_eq!(metadata["global"]["core:datatype"], "cu8");
    assert_eq!(metadata["captures"][0]["core:frequency"], 98.2e6);
    let sent = signals.each_ref().map(|(_, signal)| &signal[TRANSFER_BYTES..]).concat();
    assert!(data.len() > sent.len() / 2 && sent.starts_with(&data));
    let replay = command(server.folder.path(), "decode -o hex air").output().unwrap();
    assert!(String::from_utf8_lossy(&replay.stdout).contains("1111 "));
}

#[test]
fn by_default_the_gain_is_automatic_and_the_radio_is_tuned_beside_the_station() {
    let server = Server::new();
    let mut decoder = Listening::start(server.client("decode --freq 98.5M --record air"));
    let (_stream, commands) = server.accept();
    let words = commands.iter().map(|[code, value @ ..]| (code, u32::from_be_bytes(value)));
    assert_eq!(words.take(3).collect::<Vec<_>>(), [(2, 1_024_000), (3, 0), (1, 98_250_000)]);
    // A server that sends nothing is given up, and called again.
    let _second = server.accept();
    assert_says(&decoder.interrupt(), "no samples for");
    assert_eq!(fs::read_dir(&server.folder).unwrap().count(), 0);
}

#[test]
fn a_sweep_sees_no_sample_of_the_frequency_before() {
    let server = Server::new();
    let mut client = server.client("scan --seconds 0.2 --record air");
    let scan = std::thread::spawn(move || client.assert());
    let (mut stream, commands) = server.accept();
    let mark = |hz: u32| (hz / 100_000) as u8;
    let mut tuned = 0;
    // Each byte tells the frequency. As in the real server, a transfer is already under way when a
    // command arrives. The first transfer waits for the first frequency.
    let mut pending: Vec<_> = commands.iter().take(3).collect();
    while stream.write_all(&vec![tuned; TRANSFER_BYTES]).is_ok() {
        for [code, value @ ..] in pending.drain(..).chain(commands.try_iter()) {
            tuned = if code == 1 { mark(u32::from_be_bytes(value)) } else { tuned };
        }
    }
    scan.join().unwrap().code(2);
    let (metadata, data) = server.recording();
    let mut rest = &data[..];
    let captures = metadata["captures"].as_array().unwrap();
    assert!(captures.len() >= 9, "{captures:?}");
    for capture in captures.iter().rev() {
        let samples =
            rest.split_off(2 * capture["core:sample_start"].as_u64().unwrap() as usize..).unwrap();
        let expected = mark(capture["core:frequency"].as_f64().unwrap() as u32);
        assert!(samples.iter().all(|byte| *byte == expected), "{capture}");
    }
}

#[test]
fn a_wrong_server_or_rate_is_named() {
    let server = Server::new();
    assert_says(&server.client("decode --freq 98.5 -r 500k").assert().code(1), "900001 to 3200000");
    for (answer, message) in [("HTTP/1.1 400 Bad", "another kind of server"), ("", "no greeting")] {
        let mut client = server.client("decode --freq 98.5");
        let run = std::thread::spawn(move || client.assert());
        server.listener.accept().unwrap().0.write_all(answer.as_bytes()).unwrap();
        assert_says(&run.join().unwrap().code(1), message);
    }
}
