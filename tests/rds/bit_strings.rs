use assert_cmd::Command;
use serde_json::Value;

use crate::common::{assert_says, shared, stdout};

const NAME: &str = "-g 0A -pi 4660 -pty 5 -tp 1 -ms 1 -ta 0 -af 87.6,107.9 -ps Ääni";

fn encoder() -> Command {
    Command::new(env!("CARGO_BIN_EXE_rds_encoder"))
}

fn decoder() -> Command {
    Command::new(env!("CARGO_BIN_EXE_rds_decoder"))
}

#[test]
fn both_records_come_from_groups_and_blocks_in_any_order() {
    let name = stdout(encoder().args(NAME.split(' ')));
    let text = stdout(encoder().args("-ab 1 -rt -h -g 2A -pi 1 -pty 0 -tp 0".split(' ')));
    let bits = [text.trim(), &name[104..416], &name[78..104], &name[..78]].concat();
    let expected = "PI: 4660\nGT: 0A\nTP: 1\nPTY: 5\nTA: Inactive\nMS: Music\nDI: 0\nAF: 87.6, 107.9\nPS: \"Ääni\"\n\
                    PI: 1\nGT: 2A\nTP: 0\nPTY: 0\nA/B: 1\nRT: \"-h\"\n";
    assert_eq!(stdout(decoder().args(["-b", &bits])), expected);
    assert_eq!(stdout(decoder().args(["-b", &(bits + "\r")])), expected);
}

#[test]
fn a_flipped_bit_fails_the_check_and_a_wrong_length_the_usage() {
    let bits = stdout(encoder().args(NAME.split(' ')).args(["-e", "3,57"]));
    assert_says(&decoder().args(["-b", bits.trim()]).assert().code(2).stdout(""), "block 1 fails");
    assert_says(&decoder().args(["-b", "0101"]).assert().code(1), "Usage");
    assert_says(&encoder().args(NAME.split(' ')).args(["-ab", "0"]).assert().code(1), "-ab");
}

#[test]
#[ignore = "needs ../shared"]
fn every_published_case_passes() {
    let read =
        |name| serde_json::from_slice::<Value>(&std::fs::read(shared(name)).unwrap()).unwrap();
    let words = |list: &Value| {
        list.as_array()
            .unwrap()
            .iter()
            .map(|it| it.as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    for example in read("data/bitstring/examples.json").as_array().unwrap() {
        let bits = example["bits"].as_str().unwrap();
        assert_eq!(stdout(encoder().args(words(&example["encoder_args"]))).trim_end(), bits);
        assert_eq!(stdout(decoder().args(["-b", bits])), example["decoder_output"]);
    }
    let mut count = 0;
    for (suite, cases) in read("data/bitstring/outside-cases.json").as_object().unwrap() {
        for case in cases.as_array().unwrap() {
            let output = if suite.contains("encoder") { encoder() } else { decoder() }
                .args(words(&case["args"]))
                .output()
                .unwrap();
            assert_eq!(output.status.code().unwrap(), case["exit_code"], "{}", case["name"]);
            if case["check_stdout"] == true {
                let expected = case["stdout"].as_str().unwrap_or_default();
                assert_eq!(
                    String::from_utf8_lossy(&output.stdout).trim_end(),
                    expected.trim_end(),
                    "{}",
                    case["name"]
                );
            }
            count += 1;
        }
    }
    assert_eq!(count, 59);
}
