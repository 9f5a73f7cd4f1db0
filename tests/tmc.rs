//! `decode --loctable` and `--events`, on a made-up table and a made-up list.

mod common;

use std::fs;

use assert_cmd::Command;
use common::{assert_says, biphase, stdout};
use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder with an unpacked table 1 of Germany in `table`, and `EL.DAT` with `SIL.DAT`.
fn files() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("table/LT_22.0")).unwrap();
    let files: [(&str, &[u8]); 8] = [
        ("table/LT_22.0/readme.dat", b"1;;;Nobody;ISO 8859-15\r\n"),
        ("table/LT_22.0/countries.dat", b"CID;ECC;CCD;CNAME\r\n58;E0;D;Germany\r\n"),
        ("table/LT_22.0/names.dat", b"CID;NID;NAME\r\n58;1;M\xFChle\r\n58;2;Hof\x1B[2J\r\n"),
        ("table/LT_22.0/roads.dat", b"CID;TABCD;LCD;ROADNUMBER;RNID\r\n58;1;9;A7;\r\n"),
        (
            "table/LT_22.0/points.dat",
            b"CID;TABCD;LCD;N1ID;ROA_LCD;XCOORD;YCOORD\r\n\
              58;1;1;1;9;+01000000;+5000000\r\n58;1;2;2;9;+01010000;+5010000\r\n",
        ),
        (
            "table/LT_22.0/poffsets.dat",
            b"CID;TABCD;LCD;NEG_OFF_LCD;POS_OFF_LCD\r\n58;1;1;;2\r\n58;1;2;1;\r\n",
        ),
        ("EL.DAT", b"CODE;TEXT;TEXT_Q0;N;Q\r\n201;$Q goat(s) loose;goats loose;;0\r\n"),
        ("SIL.DAT", b"L;N;TEXT\r\nZ;2;honk\r\n"),
    ];
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

/// Event 201 at location 1, with an extent of +1, the quantity 3 and the supplement 2.
fn log(pi: u16, table: u16) -> String {
    let announcement = format!("{pi:04X} 3010 {:04X} CD46\n", table << 6);
    let message = [[0x8001, 0x88C9, 0x0001], [0x8001, 0x441B, 0x0100]]
        .map(|[b, c, d]| format!("{pi:04X} {b:04X} {c:04X} {d:04X}\n").repeat(2));
    announcement.repeat(4) + &message.concat().repeat(2)
}

fn decode(folder: &TempDir, flags: &str, log: &str) -> Command {
    let mut command = biphase();
    command.current_dir(folder).args(["decode", "-i", "hex"]).args(flags.split(' '));
    command.write_stdin(log);
    command
}

fn message(lines: &str) -> Value {
    let mut objects = lines.lines().map(|line| line.parse::<Value>().unwrap());
    objects.find_map(|object| object.pointer("/tmc/message").cloned()).unwrap()
}

const WORDS: &str = "-l table --events EL.DAT";

#[test]
fn a_message_gets_its_description_and_its_place_in_every_output() {
    let folder = files();
    let log = log(0xD311, 1);
    let per_group = message(&stdout(&mut decode(&folder, WORDS, &log)));
    let summary: Value =
        stdout(&mut decode(&folder, &format!("{WORDS} --summary"), &log)).parse().unwrap();
    assert_eq!(summary["tmc_messages"][0], per_group);
    for (key, value) in [
        ("description", json!("3 goats loose. Honk.")),
        ("coordinates", json!([{"lat": 50.0, "lon": 10.0}, {"lat": 50.1, "lon": 10.1}])),
        ("span_from", json!("Mühle")),
        ("span_to", json!("Hof [2J")),
        ("road_number", json!("A7")),
    ] {
        assert_eq!(per_group[key], value, "{key}");
    }
    let text = stdout(&mut decode(&folder, &format!("{WORDS} -o text"), &log));
    let row = "A7 between Mühle and Hof [2J: 3 goats loose. Honk.";
    assert_eq!(text.matches(row).count(), 2, "{text}");
}

#[test]
fn other_countries_other_tables_and_encrypted_locations_stay_numbers() {
    let folder = files();
    for (pi, table, key, remark) in [
        (0xA201, 1, "location", "(no table 1 of country A)"),
        (0xD311, 2, "location", "(no table 2 of country D)"),
        (0xD311, 0, "encrypted_location", "(encrypted location)"),
    ] {
        let message = message(&stdout(&mut decode(&folder, WORDS, &log(pi, table))));
        assert_eq!(message[key], 1);
        assert!(message["description"].is_string() && message["coordinates"].is_null());
        let text = stdout(&mut decode(&folder, &format!("{WORDS} -o text"), &log(pi, table)));
        assert!(text.contains(remark), "{text}");
    }
}

#[test]
fn what_is_no_table_or_no_list_is_refused_by_name() {
    let folder = files();
    fs::create_dir(folder.path().join("empty")).unwrap();
    fs::write(folder.path().join("table.zip"), b"PK\x03\x04").unwrap();
    for (flags, words) in [
        ("-l missing", "location table in missing"),
        ("-l empty", "no POINTS.DAT"),
        ("-l table.zip", "unpack"),
        ("-l table -l table/LT_22.0", "given twice"),
        ("--events missing", "event list missing"),
        ("--events table.zip", "unpack"),
        ("--events table/LT_22.0/names.dat", "not an event list"),
    ] {
        assert_says(&decode(&folder, flags, &log(0xD311, 1)).assert().code(1).stdout(""), words);
    }
}
