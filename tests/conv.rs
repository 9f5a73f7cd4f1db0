//! `bms` and `biphase conv`, as a user runs them.

mod common;

use std::fs;

use assert_cmd::Command;
use biphase_dsp::noise::Noise;
use common::{biphase, project, random_bytes, shared, stdout};

const K7: [&str; 4] = ["--params", "6", "109", "79"];
const BMS: &str = "0010011101100101111111001101010010001111110100010110110111";

fn bms(arguments: &str, input: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bms"));
    command.args(arguments.split_whitespace()).write_stdin(input);
    command
}

fn conv_k7(arguments: [&str; 3], input: &[u8]) -> Vec<u8> {
    let run = biphase().arg("conv").args(arguments).args(K7).write_stdin(input).assert();
    run.success().get_output().stdout.clone()
}

#[test]
#[ignore = "needs ../shared"]
fn the_published_examples_pass() {
    let examples = fs::read(shared("data/conv/examples.json")).unwrap();
    let examples: serde_json::Value = serde_json::from_slice(&examples).unwrap();
    for (list, flag, from, to) in
        [("encode", "-e", "text", "bits"), ("decode", "-d", "bits", "text")]
    {
        for example in examples[list].as_array().unwrap() {
            let line = |key: &str| format!("{}\n", example[key].as_str().unwrap());
            assert_eq!(stdout(&mut bms(flag, &line(from))), line(to));
        }
    }
}

#[test]
fn one_line_ending_is_not_part_of_the_message() {
    for input in ["BMS", "BMS\n", "BMS\r\n"] {
        assert_eq!(stdout(&mut bms("-e", input)), format!("{BMS}\n"));
    }
    for text in ["", "é", "two\nlines\n", &"long ".repeat(3000)] {
        let bits = stdout(&mut bms("-e --params 2 0o7 0b101", &format!("{text}\n")));
        assert_eq!(stdout(&mut bms("--params 2 7 5 -d", &bits)), format!("{text}\n"));
    }
}

#[test]
fn three_separate_pairs_of_flips_are_repaired() {
    for first in 0..16 {
        let mut bits = BMS.as_bytes().to_vec();
        for at in [0, 1, 20, 21, 40, 41] {
            bits[first + at] ^= 1;
        }
        assert_eq!(stdout(&mut bms("-d", str::from_utf8(&bits).unwrap())), "BMS\n");
    }
}

/// With `--nocapture` it prints the rate that the manual states.
#[test]
fn three_pairs_at_random_places_seldom_spoil_a_word() {
    let clean = stdout(&mut bms("-e", "test")).trim_end().as_bytes().to_vec();
    let mut noise = Noise::new(1);
    let mut wrong = 0;
    for _ in 0..200 {
        let mut bits = clean.clone();
        let mut pairs = 0;
        while pairs < 3 {
            let at = noise.below(bits.len() - 1);
            if bits[at..at + 2] == clean[at..at + 2] {
                bits[at] ^= 1;
                bits[at + 1] ^= 1;
                pairs += 1;
            }
        }
        let line = format!("\u{FEFF}{}\r\n", str::from_utf8(&bits).unwrap());
        wrong += usize::from(bms("-d", &line).output().unwrap().stdout != b"test\n");
    }
    println!("wrong {wrong} times in 200");
    assert!(wrong <= 25, "{wrong}");
}

#[test]
fn the_output_may_not_be_the_input() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a"), "kept").unwrap();
    for line in ["conv encode a ./a", "link demo a ./a --retry"] {
        let run = biphase().args(line.split(' ')).current_dir(&folder).assert();
        common::assert_says(&run.code(1), "the same file");
    }
    assert_eq!(fs::read(folder.path().join("a")).unwrap(), b"kept");
}

#[test]
fn bad_input_is_named_and_prints_nothing() {
    for (arguments, input, message) in [
        ("-d", "0010x1", "character 5 is 'x'"),
        ("-d", &"0".repeat(75), "75 bits"),
        ("-d", "", "0 bits"),
        ("-e --params 13 1 1", "", "from 1 to 12"),
        ("-e --params 0 1 1", "", "from 1 to 12"),
        ("-e --params 2 8 5", "", "taps 8 do not fit"),
        ("-e --params 2 7 0", "", "taps 0 do not fit"),
        ("-e --params 2 7", "", "3 values"),
        ("-e -d", "", "Usage"),
        ("", "", "Usage"),
    ] {
        common::assert_says(&bms(arguments, input).assert().code(1).stdout(""), message);
    }
}

#[test]
fn a_catastrophic_code_works_with_a_warning() {
    common::assert_says(&bms("-e --params 2 6 5", "A").assert().success(), "catastrophic");
    bms("-e", "A").assert().success().stderr("");
}

#[test]
fn any_bytes_survive_every_format_and_instruction_set() {
    let message = random_bytes(20_000);
    for format in ["bits", "packed", "soft"] {
        let stored = conv_k7(["encode", "-o", format], &message);
        for simd in ["", "baseline"] {
            let mut decode = biphase();
            decode.args(["conv", "decode", "-i", format]).args(K7).env("BIPHASE_SIMD", simd);
            decode.write_stdin(&stored[..]).assert().success().stdout(message.clone());
        }
    }
}

#[test]
fn a_failed_run_leaves_the_output_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    fs::write(&out, "old").unwrap();
    let decode =
        |bits: &str| biphase().args(["conv", "decode", "-"]).arg(&out).write_stdin(bits).assert();
    decode(&"0".repeat(100_001)).code(1);
    assert_eq!(fs::read(&out).unwrap(), b"old");
    decode(BMS).success();
    assert_eq!(fs::read(&out).unwrap(), b"BMS");
}

#[test]
#[ignore = "needs libfec and a C compiler"]
fn soft_decoding_is_within_a_fifth_of_a_decibel_of_libfec() {
    let folder = tempfile::tempdir().unwrap();
    let peer = folder.path().join("viterbi27");
    let file = folder.path().join("symbols");
    let source = project("tests/libfec/viterbi27.c");
    Command::new("cc").arg(source).args(["-lfec", "-lm", "-o"]).arg(&peer).assert().success();
    let message = random_bytes(100_000);
    let clean = conv_k7(["encode", "-o", "soft"], &message);
    let received = |ebn0_db: f32| -> Vec<u8> {
        let sigma = 10f32.powf(-ebn0_db / 20.0);
        let mut noise = Noise::new(3);
        let level = |symbol: &u8| f32::from(*symbol) / 127.5 - 1.0 + sigma * noise.gaussian();
        clean.iter().map(level).map(|level| (128.0 + 32.0 * level) as u8).collect()
    };
    let errors = |decoded: &[u8]| {
        assert_eq!(decoded.len(), message.len());
        decoded.iter().zip(&message).map(|(a, b)| (a ^ b).count_ones()).sum::<u32>()
    };
    for ebn0_db in [1.0, 2.0, 3.0] {
        let ours = errors(&conv_k7(["decode", "-i", "soft"], &received(ebn0_db)));
        let [better, worse] = [0.2, -0.2].map(|margin_db| {
            fs::write(&file, received(ebn0_db + margin_db)).unwrap();
            errors(&Command::new(&peer).arg(&file).unwrap().stdout)
        });
        assert!((better..worse).contains(&ours), "{ebn0_db} dB: {better} {ours} {worse}");
    }
}
