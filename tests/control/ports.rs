use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream, UdpSocket};

use crate::on_air::OnAir;

/// As the `uecp` package for Python makes them.
const PI_C208: &[u8] = b"\xFE\x00\x00\x00\x05\x01\x00\x00\xC2\x08\xFD\x02\xE3\xFF";
const TEXT_HI: &[u8] = b"\xFE\x00\x00\x00\x08\x0A\x00\x00\x04\x01Hi\x0D\xE8\x24\xFF";
const DONE: &[u8] = b"\xFE\x00\x00\x00\x02\x18\x00\x15\x55\xFF";

fn ask(address: &str, request: &[u8]) -> Vec<u8> {
    let mut client = TcpStream::connect(address).unwrap();
    client.write_all(request).unwrap();
    client.shutdown(Shutdown::Write).unwrap();
    let mut reply = Vec::new();
    client.read_to_end(&mut reply).unwrap();
    reply
}

fn status(address: &str) -> serde_json::Value {
    serde_json::from_slice(ask(address, b"STATUS\n").strip_prefix(b"OK ").unwrap()).unwrap()
}

#[test]
fn one_port_takes_every_spelling() {
    let mut on_air = OnAir::new(&["--control", "0", "--uecp-replies", "all"]);
    let address = on_air.address();
    let request = [b"PS WORDS\n", PI_C208, b"TEXT=Caf\xE9\r\nPS?\nRT1=Pira\r"].concat();
    assert_eq!(ask(&address, &request), [b"OK\n", DONE, b"OK\nWORDS\n+\r\n"].concat());
    on_air.hear("0xC208");
    on_air.hear_text("Pira");
    let mut damaged = TEXT_HI.to_vec();
    damaged[10] ^= 1;
    assert_eq!(ask(&address, &damaged)[5..8], [0x18, 1, 0]);
    let status = status(&address);
    assert_eq!([&status["pi"], &status["ps"], &status["rt"]], ["C208", "WORDS", "Pira"]);
    assert_eq!([&status["accepted"], &status["refused"]], [4, 1]);
}

#[test]
fn datagrams_are_taken_and_answered() {
    let mut on_air = OnAir::new(&["--control", "udp:0"]);
    let client = UdpSocket::bind("127.0.0.1:0").unwrap();
    client.connect(on_air.address()).unwrap();
    client.send(TEXT_HI).unwrap();
    on_air.hear_text("Hi");
    client.send("TEXT=Don’t".as_bytes()).unwrap();
    let mut reply = [0; 99];
    let count = client.recv(&mut reply).unwrap();
    assert_eq!(&reply[..count], b"OK\n");
    on_air.hear_text("Don't");
}

/// As Rivendell's scripts send them.
#[test]
fn lines_on_connections_of_their_own_keep_their_order() {
    let mut on_air = OnAir::new(&["--control", "0"]);
    let address = on_air.address();
    for code in 1..=25 {
        for line in [format!("AF{code}={code}\r\n"), format!("TEXT=Song {code}\r\n")] {
            TcpStream::connect(&address).unwrap().write_all(line.as_bytes()).unwrap();
        }
    }
    let status = status(&address);
    assert_eq!(status["rt"], "Song 25");
    let in_order: Vec<u32> = (1..=25).map(|code| 87_500 + 100 * code).collect();
    assert_eq!(status["af_khz"], serde_json::json!(in_order));
}

#[test]
fn a_web_page_cannot_post_commands() {
    let mut on_air = OnAir::new(&["--control", "0", "--ps", "OURS"]);
    let address = on_air.address();
    for path in ["/".to_owned(), "/x".repeat(3000)] {
        let mut client = TcpStream::connect(&address).unwrap();
        client.write_all(format!("POST {path} HTTP/1.1\r\n\r\nPS THEIRS\n").as_bytes()).unwrap();
        assert_eq!(status(&address)["ps"], "OURS");
    }
}

#[test]
#[cfg(unix)]
fn a_fifo_that_is_made_again_is_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let fifo = folder.path().join("control");
    let mut on_air = OnAir::new(&["--control", fifo.to_str().unwrap()]);
    std::fs::write(&fifo, TEXT_HI).unwrap();
    on_air.hear_text("Hi");
    std::fs::remove_file(&fifo).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    // With no reader, this would wait for ever.
    std::thread::spawn(move || std::fs::write(&fifo, "RT Again"));
    on_air.hear_text("Again");
}

#[test]
fn a_new_artist_is_not_measured_against_the_last_title() {
    let title = "Gimme! Gimme! Gimme! (A Man After Midnight)";
    let mut on_air = OnAir::new(&["--control", "0", "--artist", "Abba", "--title", title]);
    let request = b"ARTIST Orchestral Manoeuvres in the Dark\nTITLE Enola Gay\n";
    assert_eq!(ask(&on_air.address(), request), b"OK\nOK\n");
    on_air.hear_text("Orchestral Manoeuvres in the Dark - Enola Gay");
}

#[test]
fn a_script_for_minirds_is_taken_whole() {
    let mut on_air = OnAir::new(&["--control", "0"]);
    let script = "PI WKTI\nRT Abba - SOS\nRTP ITEM.ARTIST,0,3,ITEM.TITLE,7,2\nRTPF 1\nERT Abba\n\
                  ERTP 4,0,3,0,0,0\nERTPF 3\nMPX 9,9,9,9,9\n";
    assert_eq!(ask(&on_air.address(), script.as_bytes()), b"OK\n".repeat(8));
    on_air.hear("0x7106");
    on_air.hear(r#""item_running":false,"item_toggle":1"#);
}
