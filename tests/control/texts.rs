use std::fs;

use crate::common::{assert_says, biphase, stdout};
use crate::on_air::OnAir;

/// Each new value of a key, in the order in which a decoder prints them.
pub(crate) fn heard(flags: &[&str], key: &str) -> Vec<String> {
    let hex = stdout(biphase().args(["encode", "-", "-o", "hex", "--seconds", "50"]).args(flags));
    let json = stdout(biphase().args(["decode", "-i", "hex", "-o", "json"]).write_stdin(hex));
    let value = |line| {
        let group: serde_json::Value = serde_json::from_str(line).unwrap();
        Some(group[key].as_str()?.trim_end().to_owned())
    };
    let mut values: Vec<String> = json.lines().filter_map(value).collect();
    values.dedup();
    values
}

#[test]
fn texts_and_pages_take_turns() {
    let flags = ["--pi", "6204", "--rt", "One", "--rt", "Two", "--dynamic-ps", "The best of Bach"];
    assert_eq!(heard(&flags, "radiotext"), ["One", "Two", "One", "Two"]);
    assert_eq!(heard(&flags, "ps")[..3], ["The best", "of Bach", "The best"]);
    let flags = ["--artist", "Abba", "--title", "SOS", "--rt-template", "{title} by {artist}"];
    assert_eq!(heard(&flags, "radiotext"), ["SOS by Abba"]);
}

#[test]
fn a_now_playing_file_is_read_as_programs_write_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let utf16: Vec<u8> = "Björk - Jóga".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (content, expected) in [
        (&b"Ren\xE9e - Don\x92t \x93Stop\x94\r\n"[..], "Renée - Don't \"Stop\""),
        (b"Some Band - Some Song\0", "Some Band - Some Song"),
        ("Żółć - Dąb… 🎵\n".as_bytes(), "Zólć - Dab..."),
        (b"title=Station ID\nalbum=\nyear=\n", "Station ID"),
        (&utf16, "Björk - Jóga"),
        (b"", "Default"),
    ] {
        fs::write(&file, content).unwrap();
        let flags = ["--rt", "Default", "--rt-file", file.path().to_str().unwrap()];
        assert_eq!(heard(&flags, "radiotext"), [expected]);
    }
}

#[test]
fn a_file_that_is_emptied_brings_back_the_default_text() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "It’s on").unwrap();
    let mut on_air = OnAir::new(&["--rt", "Default", "--rt-file", file.path().to_str().unwrap()]);
    on_air.note("to fit RDS");
    on_air.hear_text("It's on");
    fs::write(&file, "").unwrap();
    on_air.hear_text("Default");
}

#[test]
fn doubtful_and_bad_flags_are_named_safely() {
    let encode = |flags: &[&str]| {
        biphase().args(["encode", "-", "-o", "hex", "--seconds", "1"]).args(flags).assert()
    };
    assert_says(&encode(&["--ta"]).success(), "TA is on without TP");
    assert_says(&encode(&["--rt-template", "{album}"]).code(1), "{artist} or {title}");
    for setting in ["\x1b[2J=1".to_owned(), "\x1b".repeat(20_000)] {
        let run = encode(&["--set", &setting]).code(1);
        let said = &run.get_output().stderr;
        assert!(said.len() < 1000 && !said.contains(&0x1B));
    }
}
