//! Recordings as people have them, from files and from pipes.

mod common;

use std::fs;

use assert_cmd::assert::Assert;
use biphase_dsp::noise::Noise;
use biphase_dsp::oscillator::Oscillator;
use biphase_dsp::pcm::Encoding::{self, *};
use common::{assert_says, biphase};
use tempfile::TempDir;

const RATE_HZ: u32 = 250_000;

/// Two seconds of a station, as `f32` or `cf32`.
fn station(format: &str, pi: &str, rate_hz: u32) -> Vec<f32> {
    let flags = ["--seconds", "2", "-o", format, "--pi", pi, "-r", &rate_hz.to_string()];
    let mut samples = Vec::new();
    F32.decode(&biphase().args(["encode", "-"]).args(flags).unwrap().stdout, &mut samples);
    samples
}

fn mpx(pi: &str) -> Vec<f32> {
    station("f32", pi, RATE_HZ)
}

/// At a usual level, and `offset_hz` above the middle.
fn iq(rate_hz: u32, offset_hz: f64) -> Vec<f32> {
    let (centred, shift) =
        (station("cf32", "1111", rate_hz), Oscillator::new(offset_hz, rate_hz.into()));
    let frames = bytemuck::cast_slice::<_, biphase_dsp::Complex32>(&centred).iter().zip(0..);
    frames
        .map(|(frame, at)| frame * shift.at(at) * 0.3)
        .flat_map(|frame| [frame.re, frame.im])
        .collect()
}

fn hiss(level: f32, count: usize) -> Vec<f32> {
    let mut samples = vec![0.0; count];
    Noise::new(1).add(level, &mut samples);
    samples
}

fn scaled(samples: &[f32], gain: f32, offset: f32) -> Vec<f32> {
    samples.iter().map(|sample| sample * gain + offset).collect()
}

fn interleaved(left: &[f32], right: &[f32]) -> Vec<f32> {
    left.iter().zip(right).flat_map(|(left, right)| [*left, *right]).collect()
}

fn raw(encoding: Encoding, samples: &[f32]) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoding.encode(samples, &mut bytes);
    bytes
}

/// With the lengths of zero that a recorder leaves when it is killed.
fn wav(encoding: Encoding, channels: u16, rate_hz: u32, samples: &[f32]) -> Vec<u8> {
    let (tag, size) = (if matches!(encoding, F32 | F64) { 3 } else { 1 }, encoding.bytes() as u16);
    let format =
        [tag, channels, rate_hz as u16, (rate_hz >> 16) as u16, 0, 0, channels * size, 8 * size];
    let format = format.map(u16::to_le_bytes).concat();
    [b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0", &format[..], b"data\0\0\0\0", &raw(encoding, samples)]
        .concat()
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), bytes).unwrap();
        self
    }

    fn command(&self, arguments: &str) -> assert_cmd::Command {
        let mut command = biphase();
        command
            .current_dir(&self.0)
            .args(["decode", "-o", "hex"])
            .args(arguments.split_whitespace());
        command
    }

    fn decode(&self, arguments: &str) -> Assert {
        self.command(arguments).assert()
    }
}

fn piped(bytes: Vec<u8>, arguments: &str) -> Assert {
    Folder::new().command(arguments).write_stdin(bytes).assert()
}

fn printed(run: &Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stdout).into()
}

/// Decodes the bytes as a file with no telling name and as a pipe, which must agree.
fn both_ways(bytes: Vec<u8>, arguments: &str) -> Assert {
    let from_file = Folder::new().with("in", &bytes).decode(&format!("in {arguments}"));
    piped(bytes, arguments).stdout(printed(&from_file))
}

/// Checks that each station gave nearly all of its 22 groups, once.
#[track_caller]
fn assert_heard(run: &Assert, stations: &[&str]) {
    let text = printed(run);
    let whole =
        |pi: &&str| text.lines().filter(|line| line.contains(pi) && !line.contains("----")).count();
    assert!(stations.iter().map(whole).all(|count| (21..=23).contains(&count)), "{text}");
    assert!(text.lines().count() <= 24 * stations.len(), "{text}");
}

#[test]
fn a_wav_of_any_depth_is_known_by_its_header() {
    let mpx = mpx("1111");
    for encoding in [U8, S16, S24, S32, F32, F64] {
        assert_heard(&both_ways(wav(encoding, 1, RATE_HZ, &mpx), ""), &["1111"]);
    }
    assert_heard(&piped(wav(S16, 1, RATE_HZ, &mpx), "-i mpx"), &["1111"]);
}

#[test]
fn two_channels_are_worked_out_and_named() {
    let (one, other) = (mpx("1111"), mpx("2222"));
    let (hiss, silence) = (hiss(0.002, one.len()), vec![0.0; one.len()]);
    let late = |samples: &[f32]| [&self::hiss(1e-4, 500_000), samples].concat();
    let noisy_iq: Vec<f32> =
        iq(RATE_HZ, 900.0).iter().zip(self::hiss(0.03, 1_000_000)).map(|(a, b)| a + b).collect();
    for (samples, note, stations) in [
        (interleaved(&one, &silence), "left channel", &["1111"][..]),
        (interleaved(&hiss, &one), "right channel", &["1111"]),
        (interleaved(&scaled(&one, 0.03, 0.0), &one), "right channel", &["1111"]),
        (late(&interleaved(&one, &hiss)), "left channel", &["1111"]),
        (interleaved(&one, &scaled(&one, -0.8, 0.1)), "same MPX on both", &["1111"]),
        (interleaved(&one, &other), "MPX on each", &["1111", "2222"]),
        (interleaved(&scaled(&hiss, 50.0, 0.0), &one), "either channel", &["1111"]),
        (iq(RATE_HZ, 0.0), "are IQ", &["1111"]),
        (late(&scaled(&iq(RATE_HZ, 3e3), 1.0, 0.1)), "are IQ", &["1111"]),
        (noisy_iq, "are IQ", &["1111"]),
    ] {
        let run = both_ways(wav(S16, 2, RATE_HZ, &samples), "");
        assert_says(&run, note);
        assert_heard(&run, stations);
    }
    let told = piped(wav(S16, 2, RATE_HZ, &interleaved(&one, &one)), "-c 2").success();
    assert!(printed(&told).matches("1111").count() > 40);
}

#[test]
fn a_dc_offset_or_a_very_low_level_changes_nothing() {
    for (format, samples) in [("f32", mpx("1111")), ("cf32", iq(RATE_HZ, 3e3))] {
        let decode = |gain, offset| {
            piped(raw(F32, &scaled(&samples, gain, offset)), &format!("-i {format} -r {RATE_HZ}"))
        };
        let plain = decode(1.0, 0.0);
        assert_heard(&plain, &["1111"]);
        for (gain, offset) in [(1e-6, 0.0), (1.0, 0.3), (0.01, -0.2), (3e4, 0.0)] {
            assert_eq!(
                printed(&decode(gain, offset)),
                printed(&plain),
                "{format} x {gain} + {offset}"
            );
        }
    }
}

#[test]
fn names_give_the_format_the_rate_and_the_centre() {
    let iq = iq(1_000_000, 300e3);
    for (name, bytes) in [
        ("gqrx_20240131_120000_98200000_1000000_fc.raw", raw(F32, &iq)),
        ("baseband_98200000Hz_12-00-00_31-01-2024.wav", wav(S16, 2, 1_000_000, &iq)),
        ("SDRSharp_20240131_120000Z_98200000Hz_IQ.wav", wav(U8, 2, 1_000_000, &iq)),
        ("fm_98.2M_1000k.cs8", raw(S8, &iq)),
        ("RTL-SDR-20240131_120000-98_2MHz-1MSps-1_2MHz.complex16s", raw(S8, &iq)),
        ("rtlsdr_98200000_1000000.cu8", raw(U8, &iq)),
    ] {
        let folder = Folder::new().with(name, bytes);
        assert_heard(&folder.decode(&format!("{name} --freq 98.5")), &["1111"]);
        assert_says(&folder.decode(&format!("{name} --freq 99")).code(1), "97.7 to 98.7 MHz");
    }
    assert_heard(&piped(raw(U8, &iq), "-i cu8 -r 1M --center 98.2 --freq 98.5"), &["1111"]);
}

fn sigmf_meta(datatype: &str, rate_hz: f64) -> String {
    let global = serde_json::json!({ "core:datatype": datatype, "core:sample_rate": rate_hz });
    serde_json::json!({ "global": global, "captures": [{ "core:frequency": 98.5e6 }] }).to_string()
}

#[test]
fn sigmf_is_read_by_any_of_its_names() {
    let (mpx, iq) = (mpx("1111"), iq(RATE_HZ, 0.0));
    for (datatype, data) in
        [("ci16_le", raw(S16, &iq)), ("cu8", raw(U8, &iq)), ("rf32_le", raw(F32, &mpx))]
    {
        let folder = Folder::new()
            .with("a.b.sigmf-meta", sigmf_meta(datatype, RATE_HZ.into()))
            .with("a.b.sigmf-data", data);
        for name in ["a.b", "a.b.sigmf", "a.b.sigmf-meta", "a.b.sigmf-data"] {
            assert_heard(&folder.decode(name), &["1111"]);
        }
    }
    let folder = Folder::new();
    let written = folder.0.path().join("ours.sigmf-meta");
    biphase().args(["encode", "--pi", "1111", "--seconds", "2"]).arg(written).assert().success();
    assert_heard(&folder.decode("ours"), &["1111"]);
}

#[test]
fn sigmf_is_read_in_either_byte_order_and_unsigned() {
    let iq = iq(RATE_HZ, 0.0);
    for (name, encoding) in [("i16", S16), ("u16", S16), ("i32", S32), ("u32", S32), ("f32", F32)] {
        for order in ["le", "be"] {
            let mut data = raw(encoding, &iq);
            for value in data.chunks_mut(encoding.bytes()) {
                if name.starts_with('u') {
                    value[value.len() - 1] ^= 0x80;
                }
                if order == "be" {
                    value.reverse();
                }
            }
            let meta = sigmf_meta(&format!("c{name}_{order}"), RATE_HZ.into());
            let folder = Folder::new().with("x.sigmf-meta", meta).with("x.sigmf-data", data);
            assert_heard(&folder.decode("x"), &["1111"]);
        }
    }
}

#[test]
fn sigmf_reads_on_through_captures_that_are_no_retune() {
    let data = raw(U8, &iq(RATE_HZ, 0.0));
    let global = serde_json::json!({ "core:datatype": "cu8", "core:sample_rate": RATE_HZ });
    for first in [serde_json::json!({ "core:frequency": 98_500_000.01 }), serde_json::json!({})] {
        let second = serde_json::json!({ "core:sample_start": 9000, "core:frequency": 98.5e6 });
        let meta = serde_json::json!({ "global": global, "captures": [first, second] });
        let folder = Folder::new()
            .with("x.sigmf-meta", format!("\u{FEFF}{meta}"))
            .with("x.sigmf-data", &data);
        assert_heard(&folder.decode("x --freq 98.5"), &["1111"]);
    }
}

fn archive(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, *bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn a_sigmf_archive_is_read_in_place() {
    let meta = sigmf_meta("cu8", RATE_HZ.into());
    let meta = ("a/a.sigmf-meta", meta.as_bytes());
    let data = ("a/a.sigmf-data", &raw(U8, &iq(RATE_HZ, 0.0))[..]);
    let other = ("a/._a.sigmf-meta", &b"attributes"[..]);
    assert_heard(&both_ways(archive(&[other, meta, data]), ""), &["1111"]);
    let folder = Folder::new().with("a.sigmf", archive(&[data, other, meta]));
    for name in ["a", "a.sigmf"] {
        assert_heard(&folder.decode(name), &["1111"]);
    }
    assert_says(&piped(archive(&[data, meta]), "").code(1), "name the file");
    assert_says(&piped(archive(&[other, meta]), "").code(1), "holds no .sigmf-meta file with");
}

fn sdriq(bits: u32, time: u64, data: &[u8]) -> Vec<u8> {
    let mut header = [&1_000_000u32.to_le_bytes()[..], &98_200_000u64.to_le_bytes()].concat();
    header.extend([&time.to_le_bytes()[..], &bits.to_le_bytes(), &[0; 4]].concat());
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&header);
    [&header[..], &checksum.to_le_bytes(), data].concat()
}

/// With a chunk after the format.
fn with_auxi(mut wav: Vec<u8>, body: &[u8]) -> Vec<u8> {
    wav.splice(36..36, [b"auxi", &(body.len() as u32).to_le_bytes()[..], body].concat());
    wav
}

#[test]
fn the_headers_of_sdrangel_and_sdr_console_give_the_centre() {
    let iq = iq(1_000_000, 300e3);
    let xml = r#"<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="98200000"/>"#;
    let xml: Vec<u8> = format!("\u{FEFF}{xml}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        sdriq(16, 1_600_000_000, &raw(S16, &iq)),
        sdriq(24, 1_600_000_000_000, &raw(S32, &scaled(&iq, 1.0 / 256.0, 0.0))),
        with_auxi(wav(S16, 2, 1_000_000, &iq), &xml),
    ] {
        let run = Folder::new().with("in", &bytes).decode("in --freq 98.5");
        assert_heard(&run, &["1111"]);
        piped(bytes, "- --freq 98.5").stdout(printed(&run));
    }
    assert_says(&Folder::new().with("x.sdriq", [1; 99]).decode("x.sdriq").code(1), "SDRangel");
}

#[test]
fn what_was_heard_in_2020_is_dated_2020() {
    let iq = raw(S16, &iq(1_000_000, 0.0));
    let riff = [&wav(S16, 2, 1_000_000, &[])[..], &iq].concat();
    let system_time = [2020u16, 9, 0, 13, 12, 26, 40, 0].map(u16::to_le_bytes).concat();
    let meta = r#"{"global": {"core:datatype": "ci16_le", "core:sample_rate": 1e6},
        "captures": [{"core:sample_start": 0, "core:datetime": "2020-09-13T12:26:40Z"}]}"#;
    let named = "SDRSharp_20200913_122640Z_98200000Hz_IQ.wav";
    let folder = Folder::new()
        .with("a.sdriq", sdriq(16, 1_600_000_000_000, &iq))
        .with("b.wav", with_auxi(riff.clone(), &system_time))
        .with("c.sigmf-meta", meta)
        .with("c.sigmf-data", &iq)
        .with(named, riff);
    for name in ["a.sdriq", "b.wav", "c", named] {
        let text = printed(&folder.decode(&format!("{name} -o json")).success());
        let [first, last] = [text.lines().next(), text.lines().last()].map(Option::unwrap);
        assert!(first.contains(r#""recorded_at":"2020-09-13T12:26:40."#), "{name}: {first}");
        assert!(last.contains(r#""recorded_at":"2020-09-13T12:26:41."#), "{name}: {last}");
    }
}

#[test]
fn iq_with_nothing_in_its_middle_says_where_its_station_is() {
    let station = iq(1_000_000, 300e3);
    let noisy: Vec<f32> =
        station.iter().zip(hiss(0.02, station.len())).map(|(a, b)| a + b).collect();
    for (flags, advice) in [("", "--offset 300k"), ("--center 98.2", "--freq 98.5")] {
        let flags = format!("- -i cu8 -r 1M {flags}");
        assert_says(&piped(raw(U8, &noisy), &flags).code(2), advice);
        assert_heard(&piped(raw(U8, &noisy), &format!("{flags} {advice}")), &["1111"]);
    }
}

#[test]
fn wave64_is_read_to_its_real_end() {
    let chunk = |name: &[u8], stated: u64, body: &[u8]| {
        let guid_tail = b"\xF3\xAC\xD3\x11\x8C\xD1\x00\xC0\x4F\x8E\xDB\x8A";
        let padding = vec![0; body.len().wrapping_neg() % 8];
        [name, guid_tail, &stated.to_le_bytes(), body, &padding].concat()
    };
    let riff = wav(S16, 1, RATE_HZ, &mpx("1111"));
    let (format, data) = (&riff[20..36], &riff[44..]);
    for stated in [24 + data.len() as u64, 24, 0, u64::MAX] {
        let bytes = [
            &b"riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\0\0\0\0\0\0\0\0\0\0"[..],
            &chunk(b"wave", 0, b"")[..16],
            &chunk(b"junk", 27, b"odd"),
            &chunk(b"fmt ", 40, format),
            &chunk(b"data", stated, data),
        ];
        assert_heard(&both_ways(bytes.concat(), ""), &["1111"]);
    }
}

#[test]
fn the_g_stream_of_a_tuner_program_is_known_by_its_content() {
    for start in ["", "G:\r\nRESET\r\n\r\n"] {
        let stream = start.to_owned() + &"G:\r\nA5400548E0CD414E\r\n\r\n".repeat(3);
        let run = both_ways(stream.into(), "").success().stderr("");
        assert!(printed(&run).contains("A540 0548 E0CD 414E"));
    }
}

#[test]
fn a_raw_format_that_looks_wrong_gets_a_hint_and_the_right_one_gets_none() {
    let (mpx, iq) = (mpx("1111"), iq(RATE_HZ, 3e3));
    let formats = [
        ("mpx", S16, &mpx),
        ("f32", F32, &mpx),
        ("cu8", U8, &iq),
        ("cs8", S8, &iq),
        ("cs16", S16, &iq),
        ("cf32", F32, &iq),
    ];
    for (actual, encoding, samples) in formats {
        for (given, ..) in formats {
            let run = piped(raw(encoding, &samples[..50_000]), &format!("-i {given} -r {RATE_HZ}"));
            let said = String::from_utf8_lossy(&run.get_output().stderr);
            let hint = said.lines().find(|line| line.contains("the input looks like"));
            let is_helpful = hint.map(|hint| hint.contains(&format!("-i {actual}")));
            assert_eq!(
                is_helpful,
                (given != actual).then_some(true),
                "{actual} as {given}: {said}"
            );
        }
    }
}

#[test]
fn what_cannot_hold_rds_or_is_past_a_limit_is_refused() {
    let silence = [0.0; 400];
    for (bytes, arguments, message) in [
        (wav(S16, 2, 48_000, &silence), "", "57 kHz"),
        (wav(S16, 1, u32::MAX, &silence), "", "to 64 MHz"),
        (wav(S16, 999, RATE_HZ, &silence), "", "1 to 32"),
        (wav(S16, 1, RATE_HZ, &silence), "-c 2", "it has 1"),
        (wav(S16, 1, RATE_HZ, &silence), "- --freq 98.5", "this is MPX"),
        (raw(U8, &silence), "-i cu8 -r 1e15", "to 64 MHz"),
        (raw(U8, &silence), "-i cu8", "give it with -r"),
        (raw(U8, &silence), "- -i cu8 -r 1M --freq 98.5", "--center"),
        (b"RIFF\0\0\0\0WAVEJUNK\xFF\xFF\xFF\xFF".into(), "", "longer than 16 MiB"),
        (b"OggS\0\x02\0\0\0\0\0\0".into(), "", "Ogg"),
        (Vec::new(), "-i sigmf", "two files"),
    ] {
        assert_says(&piped(bytes, arguments).code(1), message);
    }
    for (meta, message) in [
        (sigmf_meta("cf16_le", 1e6), "cf16_le"),
        (sigmf_meta("cu8", -1.0), "sample rate"),
        ("{".into(), "bad SigMF header"),
    ] {
        let folder = Folder::new().with("x.sigmf-meta", meta).with("x.sigmf-data", "");
        assert_says(&folder.decode("x.sigmf-data").code(1), message);
    }
    assert_says(
        &Folder::new().with("x.sigmf-data", "").decode("x.sigmf-data").code(1),
        "x.sigmf-meta",
    );
}

#[test]
#[ignore = "needs ../shared"]
fn flac_is_read_from_a_pipe_and_up_to_a_cut() {
    let flac = fs::read(common::shared("data/rds/signals/minirds-192k.flac")).unwrap();
    let [whole, half] = [flac.len(), flac.len() / 2]
        .map(|length| both_ways(flac[..length].into(), "").success().get_output().stdout.clone());
    assert!(half.len() > whole.len() / 3 && whole.starts_with(&half[..whole.len() / 3]));
}
