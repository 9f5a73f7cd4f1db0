//! `decode` on logs of groups: their formats, and what real stations send in them.

mod formats;
mod off_air;
mod stations;
mod text_output;
mod truth;

use serde_json::Value;

use crate::{piped, text};

/// What `decode` prints for a file of `faults/`.
fn fault(name: &str, flags: &str) -> String {
    text(&format!("decode tests/rds/logs/faults/{name} {flags}"))
}

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn summaries(log: &str) -> Vec<Value> {
    objects(&piped(log.as_bytes(), "decode -h --summary"))
}

/// The values under a JSON pointer, without those that repeat the one before.
fn each(lines: &str, pointer: &str) -> Vec<Value> {
    let mut found: Vec<Value> =
        objects(lines).iter().filter_map(|object| object.pointer(pointer).cloned()).collect();
    found.dedup();
    found
}

/// The four groups 0A of a name, as hex lines.
fn name_lines(pi: u16, pty: u16, name: &str) -> Vec<String> {
    let pairs = name.as_bytes().chunks(2).zip(0..);
    let line = |(pair, segment): (&[u8], u16)| {
        format!("{pi:04X} {:04X} E0CD {:02X}{:02X}\n", pty << 5 | segment, pair[0], pair[1])
    };
    pairs.map(line).collect()
}
