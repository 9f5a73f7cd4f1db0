use std::fs;
use std::io::Read;

use proptest::prelude::*;

use super::playlist::Playlist;
use super::stream::play_bytes;
use super::*;

const RAW: RawAudio = RawAudio { rate_hz: 44_100.0, channels: 2 };

/// For each track its title, rate and frames; and the reasons for skipping.
#[derive(Debug, Default, PartialEq)]
struct Heard {
    tracks: Vec<(String, u32, usize)>,
    skipped: Vec<String>,
}

impl Listener for Heard {
    fn start_track(&mut self, tags: Tags) {
        self.tracks.push((tags.title, 0, 0));
    }

    fn play(&mut self, samples: &[f32], channels: usize, rate_hz: f64) -> Result<(), Failure> {
        let track = self.tracks.last_mut().unwrap();
        track.1 = rate_hz as u32;
        track.2 += samples.len() / channels;
        Ok(())
    }

    fn skip(&mut self, reason: String) {
        self.skipped.push(reason);
    }
}

/// A pipe that gives so many bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..self.1])
    }
}

fn hear(bytes: &[u8], chunk: usize) -> Heard {
    let mut heard = Heard::default();
    play_bytes(Trickle(bytes, chunk), Some(RAW), &mut heard).unwrap();
    heard
}

/// Mono, with the length that the header states.
fn wav(rate_hz: u32, frames: usize, stated_bytes: u32) -> Vec<u8> {
    let mut bytes = b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0".to_vec();
    bytes.extend([rate_hz, 2 * rate_hz].map(u32::to_le_bytes).concat());
    bytes.extend(b"\x02\0\x10\0data");
    bytes.extend(stated_bytes.to_le_bytes());
    bytes.extend((0..frames).flat_map(|n| (n as i16 % 100).to_le_bytes()));
    bytes
}

/// Silent frames at 128 kbit/s and 48 kHz.
fn mp3(frames: usize) -> Vec<u8> {
    [&[0xFF, 0xFB, 0x94, 0x00][..], &[0; 380]].concat().repeat(frames)
}

fn id3(title: &str, picture_bytes: usize) -> Vec<u8> {
    let frame = |name: &[u8], body: &[u8]| {
        [name, &(body.len() as u32).to_be_bytes(), &[0, 0], body].concat()
    };
    let picture = [&b"\0image/png\0\x03\0"[..], &vec![0xAA; picture_bytes]].concat();
    let body =
        [frame(b"APIC", &picture), frame(b"TIT2", &[b"\0", title.as_bytes()].concat())].concat();
    let size = [21, 14, 7, 0].map(|shift| (body.len() >> shift & 0x7F) as u8);
    [&b"ID3\x03\0\0"[..], &size, &body].concat()
}

fn mixed_pipe() -> Vec<u8> {
    let opus = [&b"OggS\0\x02"[..], &[0; 22], b"OpusHead", &[0x55; 3000]].concat();
    [
        wav(8000, 500, 1000),
        b"LIST\x04\0\0\0INFO".to_vec(),
        wav(22_050, 700, u32::MAX),
        mp3(8),
        opus,
        id3("Cut", 10),
        mp3(9)[..3400].to_vec(),
        wav(32_000, 300, 9000),
        wav(16_000, 400, 0),
    ]
    .concat()
}

#[test]
fn files_in_a_pipe_are_told_apart_however_the_bytes_arrive() {
    let tracks = [
        ("", 8000, 500),
        ("", 22_050, 700),
        ("", 48_000, 8 * 1152),
        ("Cut", 48_000, 8 * 1152),
        ("", 32_000, 300),
        ("", 16_000, 400),
    ];
    let expected = Heard {
        tracks: tracks.map(|(title, rate_hz, frames)| (title.into(), rate_hz, frames)).into(),
        skipped: vec!["it is Opus, which biphase cannot decode".into()],
    };
    for chunk in [1, 7, 1000, 65_536] {
        assert_eq!(hear(&mixed_pipe(), chunk), expected, "chunks of {chunk}");
    }
}

#[test]
fn cover_art_of_megabytes_is_passed_over() {
    let heard = hear(&[id3("Art", 3 << 20), mp3(7)].concat(), 65_536);
    assert_eq!(heard.tracks, [("Art".into(), 48_000, 7 * 1152)]);
}

#[test]
fn only_the_start_of_a_pipe_may_be_raw() {
    assert_eq!(hear(&[3; 4000], 999).tracks, [(String::new(), 44_100, 1000)]);
    assert_eq!(hear(&mp3(9)[100..], 999).tracks, [(String::new(), 48_000, 8 * 1152)]);
    let after_a_file = hear(&[mp3(7), vec![3; 40_000]].concat(), 999);
    assert_eq!((after_a_file.tracks[0].2, after_a_file.skipped.len()), (7 * 1152, 1));
    let transport_stream = [&[0x47][..], &[1; 187]].concat().repeat(50);
    for foreign in [&transport_stream[..], b"<html>Not found</html>\n"] {
        let heard = hear(foreign, 999);
        assert!(heard.tracks.is_empty() && heard.skipped.len() == 1, "{heard:?}");
    }
}

#[test]
fn lists_and_folders_are_read_as_players_write_them() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("more")).unwrap();
    for name in ["é 1.mp3", "more/10.ogg", "more/2.WAV", "more/cover.jpg", "more/.hidden.mp3"] {
        fs::write(at(name), "").unwrap();
    }
    let m3u = b"#EXTM3U\r\n#EXTINF:9,A - B, C\r\n\xE9 1.mp3\r\nmore\\2.WAV\r\n%C3%A9%201.mp3\r\n\
        http://radio.invalid/live\r\nb.pls\r\n";
    fs::write(at("a.m3u"), m3u).unwrap();
    let pls = "\u{FEFF}[playlist]\nFile10=a.m3u\nFile2=more\nNumberOfEntries=2\n";
    fs::write(at("b.pls"), pls.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();
    let playlist = Playlist::of(&[at("a.m3u")]);
    let paths: Vec<_> = playlist.tracks.iter().map(|track| track.path.clone()).collect();
    assert_eq!(paths, ["é 1.mp3", "more/2.WAV", "é 1.mp3", "more/2.WAV", "more/10.ogg"].map(at));
    assert_eq!(playlist.tracks[0].label.as_deref(), Some("A - B, C"));
    let problems: Vec<_> = playlist.problems.iter().map(|(_, reason)| &reason[..11]).collect();
    assert_eq!(problems, ["it is an ad", "it holds it"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..crate::seeded() })]

    #[test]
    fn damage_anywhere_is_survived(at in 0..12_000usize, patch in prop::collection::vec(any::<u8>(), 0..12)) {
        let mut bytes = mixed_pipe();
        bytes.splice(at..at + 4, patch);
        exercise_parsers(&bytes);
    }

    #[test]
    fn any_header_is_survived(kind in 0..6usize, rest in prop::collection::vec(0..6u8, 0..80)) {
        let starts: [&[u8]; 6] = [
            b"FORM\0\0\0\0AIFFCOMM\0\0\0\x12",
            b".snd\0\0\0\x18\xFF\xFF\xFF\xFF\0\0\0\x03",
            b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0",
            b"ID3\x04\0\0\0\0\0\x20TIT2",
            b"fLaC\0\0\0\x22",
            b"\0\0\0\x10ftypM4A ",
        ];
        exercise_parsers(&[starts[kind], &rest].concat());
    }
}
