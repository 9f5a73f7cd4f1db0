use std::fs;
use std::path::Path;

use crate::common::{assert_says, biphase, project, stdout};
use crate::texts::heard;

fn write_tone(path: &Path) {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 8000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create(path, spec).unwrap();
    for sample in [0, 9000, 0, -9000i16].repeat(600) {
        wav.write_sample(sample).unwrap();
    }
    wav.finalize().unwrap();
}

fn encode(file: &Path, text: &str, flags: &[&str]) -> assert_cmd::assert::Assert {
    fs::write(file, text).unwrap();
    biphase().args(["encode", "--config"]).arg(file).args(flags).assert()
}

#[test]
fn the_file_does_what_its_flags_do_and_flags_override_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    write_tone(&path("tone.wav"));
    let text = "pi = C201\n[audio]\nfiles = ['tone.wav']\ngain = -6\nloop = false\n[processing]\npreemphasis = 75\n\
                [output]\nfile = 'file.wav'\nrate = 171k\nrds_level = 3\nrds_only = false\n";
    encode(&path("station.toml"), text, &[]).success();
    let flags = "encode flags.wav --pi C201 --audio tone.wav --audio-gain -6 --preemphasis 75 \
                 -r 171k --rds-level 3";
    biphase().current_dir(&folder).args(flags.split(' ')).assert().success();
    assert!(fs::read(path("file.wav")).unwrap() == fs::read(path("flags.wav")).unwrap());

    let other = path("other.wav");
    encode(&path("station.toml"), text, &[other.to_str().unwrap(), "--rds-level", "2"]).success();
    assert_eq!(hound::WavReader::open(other).unwrap().spec().sample_rate, 192_000);
    let looped = text.replace("loop = false", "loop = true");
    encode(&path("station.toml"), &looped, &["--rds-only", "--seconds", "0.1"]).success();
    let hex = encode(&path("station.toml"), text, &["-", "-o", "hex", "--seconds", "1"]).success();
    assert!(hex.get_output().stdout.starts_with(b"C201 "));
}

#[test]
fn an_error_names_its_line_and_key() {
    let folder = tempfile::tempdir().unwrap();
    for (text, expected) in [
        ("[audio]\nvolume = 3", "line 3: audio.volume: there is no such key"),
        ("[audio]\n\ngain = 99", "line 4: audio.gain: invalid value '99'"),
        ("[audio]\nloop = 'often'", "line 3: audio.loop: \"often\" is neither on"),
        ("[output]\nrate = [1, 2]", "line 3: output.rate: it takes one value"),
        ("[control]\nlisten = 99999", "line 3: control.listen: invalid value"),
    ] {
        let run = encode(
            &folder.path().join("station.toml"),
            &format!("pi = 1\n{text}"),
            &["-", "--seconds", "0.1"],
        );
        assert_says(&run.code(1), expected);
    }
}

#[test]
fn version_1_sends_what_it_always_did() {
    let file = project("fixtures/station.toml");
    let mut encode = biphase();
    encode.args(["encode", "-", "-o", "hex", "--seconds", "30", "--config"]).arg(file);
    let sent = stdout(&mut encode);
    // Of the output of release 0.1.0.
    assert_eq!(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(sent.as_bytes()), 0x3AF9_9184);

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "version = 1\npi = '6204'\nrt = ['One', 'two']").unwrap();
    assert_eq!(heard(&["--config", file.path().to_str().unwrap()], "radiotext"), ["One, two"]);
}

#[test]
fn the_manuals_station_is_read() {
    let manual = fs::read_to_string(project("docs/station-file.md")).unwrap();
    let text = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("station.toml");
    let run = encode(&file, text, &["-", "-o", "hex", "--seconds", "0.2", "--control", "0"]);
    assert!(run.success().get_output().stdout.starts_with(b"C201 "));
}

#[test]
fn a_logo_that_cannot_be_sent_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let run = |logo: &[u8]| {
        fs::write(folder.path().join("logo.png"), logo).unwrap();
        encode(
            &folder.path().join("station.toml"),
            "pi = 1\nlogo = 'logo.png'",
            &["-", "--seconds", "0.1"],
        )
        .code(1)
    };
    let large = run(&[&b"\x89PNG\r\n\x1A\n"[..], &[0; 200_000]].concat());
    assert_says(&large, "200008 bytes, and RDS2 carries at most 163840");
    assert_says(&large, " minutes");
    assert_says(&run(b"<svg/>"), "neither a PNG nor a JPEG");
}

#[test]
fn codes_and_names_are_read_as_typed() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (text, key, expected) in [
        ("pi = C201\necc = E1", "country", "gb"),
        ("pi = 1\npty = \"Rock\"", "prog_type", "Rock music"),
        ("callsign = \"WXYZ-LP\"", "pi", "0x93ED"),
    ] {
        fs::write(&file, text).unwrap();
        assert_eq!(heard(&["--config", file.path().to_str().unwrap()], key), [expected]);
    }
}
