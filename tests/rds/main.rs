//! The RDS programs, as a user runs them.

mod bit_strings;
#[path = "../common/mod.rs"]
mod common;
mod decode;
mod encode;
mod generated;
#[cfg(unix)]
mod live;
mod logs;
mod measured;
#[cfg(unix)]
mod readme;
mod recorded;

use std::collections::BTreeSet;

use serde_json::Value;

/// `biphase` with arguments that hold no spaces.
fn run(words: &str) -> assert_cmd::Command {
    let mut command = common::biphase();
    command.args(words.split_whitespace()).current_dir(common::project(""));
    command
}

fn bytes(command: &mut assert_cmd::Command) -> Vec<u8> {
    command.assert().success().get_output().stdout.clone()
}

fn text(words: &str) -> String {
    common::stdout(&mut run(words))
}

fn piped(input: &[u8], words: &str) -> String {
    common::stdout(run(words).write_stdin(input))
}

/// The distinct values of JSON lines, each under the path of its key. A list is one value.
fn values(lines: &str) -> BTreeSet<(String, String)> {
    fn walk(path: String, value: &Value, found: &mut BTreeSet<(String, String)>) {
        match value.as_object() {
            Some(object) => {
                object.iter().for_each(|(key, it)| walk(format!("{path}/{key}"), it, found))
            }
            None => drop(found.insert((path, value.to_string()))),
        }
    }
    let mut found = BTreeSet::new();
    lines
        .lines()
        .for_each(|line| walk(String::new(), &serde_json::from_str(line).unwrap(), &mut found));
    found
}

#[track_caller]
fn assert_has(lines: &str, expected: &[(&str, &str)]) {
    let found = values(lines);
    for (key, value) in expected {
        let under_key: Vec<_> = found.iter().filter(|(own, _)| own == key).collect();
        assert!(
            under_key.iter().any(|(_, own)| own == value),
            "no {key} = {value} in {under_key:?}"
        );
    }
}
