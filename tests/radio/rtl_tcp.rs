//! The client of `rtl_tcp`, against a server on loopback.

use std::fs;
use std::io::Write;
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use assert_cmd::assert::OutputAssertExt;

use crate::common::assert_says;
use crate::server::{Server, TRANSFER_BYTES, mark};
use crate::{Listening, command, station};

const FREQUENCY: u8 = 1;
const RATE: u8 = 2;
const MANUAL_GAIN: u8 = 3;
const GAIN: u8 = 4;
const PPM: u8 = 5;
const BIAS_TEE: u8 = 14;
/// For a station from [`beside_the_middle`].
const TUNING: &str = "--freq 98.5 --center 98.2 -r 1.2M";

/// A station a quarter of the sample rate above the middle.
fn beside_the_middle(server: &Server, pi: &str) -> Vec<u8> {
    let path = server.folder.path().join("station.cu8");
    station(&path, "1.2M", pi, "RTL TCP");
    let centred = fs::read(path).unwrap();
    let turn = |(at, &[i, q]): (usize, &[u8; 2])| [[i, q], [!q, i], [!i, !q], [q, !i]][at % 4];
    centred.as_chunks().0.iter().enumerate().flat_map(turn).collect()
}

fn replay(server: &Server) -> String {
    let run = command(server.folder.path(), "decode -o hex air").assert().success();
    String::from_utf8_lossy(&run.get_output().stdout).into()
}

#[test]
#[cfg_attr(not(unix), ignore = "needs Ctrl-C")]
fn commands_are_exact_and_decoding_resumes_after_a_dropped_connection() {
    let server = Server::new();
    let signals = ["1111", "2222"].map(|pi| (pi, beside_the_middle(&server, pi)));
    let flags = "--gain 38.6 --ppm -2 --bias-tee --record air";
    let mut decoder = Listening::start(server.client(&format!("decode -o hex {TUNING} {flags}")));
    let expected = [
        (RATE, 1_200_000),
        (PPM, -2),
        (MANUAL_GAIN, 1),
        (GAIN, 386),
        (BIAS_TEE, 1),
        (FREQUENCY, 98_200_000),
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
    assert_eq!(connection.unwrap().1.recv(), Ok((BIAS_TEE, 0)));

    let (metadata, data) = server.recording();
    assert_eq!(metadata["global"]["core:datatype"], "cu8");
    assert_eq!(metadata["captures"][0]["core:frequency"], 98.2e6);
    let last = metadata["captures"].as_array().unwrap().last().unwrap();
    let resumed = &data[2 * last["core:sample_start"].as_u64().unwrap() as usize..];
    let mut transfers = (TRANSFER_BYTES..signals[1].1.len()).step_by(TRANSFER_BYTES);
    assert!(transfers.any(|at| signals[1].1[at..].starts_with(resumed)) && !resumed.is_empty());
    assert!(replay(&server).contains("1111 "));
}

#[test]
fn a_recording_that_is_killed_opens_under_its_name_with_its_gap_marked() {
    let server = Server::new();
    let signals = ["1111", "2222"].map(|pi| (pi, beside_the_middle(&server, pi)));
    let mut decoder =
        Listening::start(server.client(&format!("decode -o hex {TUNING} --record air")));
    for (pi, signal) in &signals {
        let (mut stream, _commands) = server.accept();
        stream.write_all(signal).unwrap();
        decoder.wait_for(&format!("{pi} "));
        stream.shutdown(Shutdown::Both).unwrap();
    }
    let start = Instant::now();
    while server.recording().0["captures"][1].is_null() {
        assert!(start.elapsed() < Duration::from_secs(60), "the gap was never marked");
        std::thread::sleep(Duration::from_millis(200));
    }
    decoder.kill();
    let groups = replay(&server);
    assert!(groups.contains("1111 ") && groups.contains("2222 "), "{groups}");
    let gap = &server.recording().0["captures"][1];
    assert!(gap["core:global_index"].as_u64() > gap["core:sample_start"].as_u64(), "{gap}");
    assert!(gap["core:datetime"].is_string() && gap["core:frequency"] == 98.2e6, "{gap}");
}

#[test]
fn the_servers_own_gain_stands_unless_the_user_or_uat_needs_another() {
    for (arguments, expected) in [
        ("decode --freq 98.5", &[(RATE, 1_024_000), (FREQUENCY, 98_250_000)][..]),
        ("decode --freq 98.5 --gain auto", &[(RATE, 1_024_000), (MANUAL_GAIN, 0)]),
        ("uat decode", &[(RATE, 2_083_334), (MANUAL_GAIN, 1), (GAIN, 496)]),
        ("uat decode --gain 20", &[(RATE, 2_083_334), (MANUAL_GAIN, 1), (GAIN, 200)]),
    ] {
        let server = Server::new();
        let _decoder = Listening::start(server.client(arguments));
        let (_stream, commands) = server.accept();
        assert_eq!(
            commands.iter().take(expected.len()).collect::<Vec<_>>(),
            expected,
            "{arguments}"
        );
    }
}

#[test]
#[cfg_attr(not(unix), ignore = "needs Ctrl-C")]
fn a_server_that_sends_nothing_is_called_again_and_leaves_no_recording() {
    let server = Server::new();
    let mut decoder = Listening::start(server.client("decode --freq 98.5M --record air"));
    let _connections = [server.accept(), server.accept()];
    assert_says(&decoder.interrupt(), "no samples for");
    assert_eq!(fs::read_dir(&server.folder).unwrap().count(), 0);
}

#[test]
fn samples_that_clip_are_warned_of() {
    for (peak, clips) in [(255, true), (240, false)] {
        let server = Server::new();
        let mut client = server.client("inspect --freq 98.5 --seconds 0.7");
        let inspection = std::thread::spawn(move || client.output().unwrap());
        let (mut stream, _commands) = server.accept();
        let mut transfer = vec![128; TRANSFER_BYTES];
        transfer[..TRANSFER_BYTES / 20].fill(peak);
        while stream.write_all(&transfer).is_ok() {}
        let said = String::from_utf8(inspection.join().unwrap().stderr).unwrap();
        assert_eq!(said.contains("5% of the samples clip"), clips, "{said}");
    }
}

/// Checks that a sweep of so many steps saw no sample of another frequency than it believed.
fn assert_no_stale_sample(server: &Server, min_steps: usize) {
    let (metadata, data) = server.recording();
    let mut rest = &data[..];
    let captures = metadata["captures"].as_array().unwrap();
    assert!(captures.len() >= min_steps, "{captures:?}");
    for capture in captures.iter().rev() {
        let start = 2 * capture["core:sample_start"].as_u64().unwrap() as usize;
        let expected = mark(capture["core:frequency"].as_f64().unwrap() as i32);
        let samples = rest.split_off(start..).unwrap();
        assert!(samples.iter().all(|byte| *byte == expected), "{capture}");
    }
}

#[test]
fn a_sweep_sees_no_sample_of_the_frequency_before_on_a_fast_link_or_a_slow_one() {
    for link_share in [10.0, 0.6] {
        let server = Server::new();
        server.serve_marks(link_share, usize::MAX);
        server
            .client("scan -r 1.2M --from 98 --to 100 --seconds 0.2 --record air")
            .assert()
            .code(2);
        assert_no_stale_sample(&server, 3);
    }
}

const SLOW_SWEEP: &str = "scan -r 1.2M --from 98 --to 99 --seconds 0.8 --record air";

#[test]
fn a_long_backlog_is_named_and_skipped_with_a_new_connection() {
    let server = Server::new();
    let clients = server.serve_marks(0.3, usize::MAX);
    assert_says(&server.client(SLOW_SWEEP).assert().code(2), "of the 19 Mbit/s needed");
    assert_no_stale_sample(&server, 2);
    assert!(clients.load(Ordering::Relaxed) > 1);
}

#[test]
fn a_long_backlog_that_cannot_be_skipped_ends_a_sweep_with_the_cause() {
    let server = Server::new();
    server.serve_marks(0.3, 1);
    assert_says(
        &server.client(SLOW_SWEEP).assert().code(1),
        "A new connection, to skip them, failed",
    );
    assert_no_stale_sample(&server, 1);
}

#[test]
fn what_the_tuner_in_the_greeting_cannot_do_is_refused() {
    let server = Server::new();
    server.serve_marks(10.0, usize::MAX);
    for (flags, message) in [
        ("--freq 2400M", "R820T tuner cannot take a frequency of 2399.75 MHz"),
        ("--freq 98.5 --gain 120", "only 0 to 49.6"),
        ("--freq 98.5 -r 500k", "900001 to 3200000"),
    ] {
        assert_says(
            &server.client(&format!("decode {flags} --record air")).assert().code(1),
            message,
        );
    }
    assert_eq!(fs::read_dir(&server.folder).unwrap().count(), 0);
}

#[test]
fn a_wrong_server_is_named() {
    let server = Server::new();
    for (answer, message) in [("HTTP/1.1 400 Bad", "another kind of server"), ("", "no greeting")] {
        let mut client = server.client("decode --freq 98.5");
        let run = std::thread::spawn(move || client.assert());
        server.listener.accept().unwrap().0.write_all(answer.as_bytes()).unwrap();
        assert_says(&run.join().unwrap().code(1), message);
    }
}
