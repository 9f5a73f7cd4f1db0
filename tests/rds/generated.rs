//! Signals from the independent generators, which need Python with numpy and scipy.

use std::collections::BTreeSet;

use assert_cmd::Command;
use serde_json::Value;

use crate::common::project;
use crate::text;

fn tool(name: &str) -> Command {
    let mut command = Command::new("python3");
    command.arg("-B").arg(project("scripts/tools").join(name));
    command
}

/// Makes a signal, and returns its truth and what a command says of it.
fn on_signal(generator: &str, name: &str, flags: &str, command: &str) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name).display().to_string();
    tool(generator).arg(&path).args(flags.split(' ')).assert().success();
    (std::fs::read_to_string(format!("{path}.truth")).unwrap(), text(&format!("{command} {path}")))
}

#[test]
#[ignore = "needs Python with numpy and scipy"]
fn a_quick_part_of_the_scoreboard_holds() {
    let command = format!("{} decode {{file}} -r {{rate}} -o hex", env!("CARGO_BIN_EXE_biphase"));
    let rows = "clean clip noise-2.5dB station-minus-2dB clock-500ppm no-groups fm-fading";
    tool("scoreboard.py")
        .args(["rds", &command, "--only"])
        .args(rows.split(' '))
        .assert()
        .success();
}

#[test]
#[ignore = "needs Python with numpy and scipy"]
fn the_pi_alone_comes_at_minus_4_db() {
    let (_, heard) =
        on_signal("rds_signal.py", "a.wav", "--ebn0=-4 --seconds 15 --pi C0DE", "decode -x");
    let codes: BTreeSet<&str> =
        heard.lines().map(|line| &line[..4]).filter(|pi| *pi != "----").collect();
    assert_eq!(codes, ["C0DE"].into());
}

#[test]
#[ignore = "needs Python with numpy and scipy"]
fn scan_finds_every_station_and_no_other() {
    let (truth, found) =
        on_signal("band_signal.py", "band.cu8", "--seconds 3", "scan -r 2.4M -o csv");
    let cells = |line: &str, separator, at: [usize; 3]| {
        let cells: Vec<&str> = line.split(separator).collect();
        at.map(|at| cells[at].trim_start_matches("0x").to_owned())
    };
    let expected: Vec<_> = truth.lines().map(|line| cells(line, '\t', [0, 1, 3])).collect();
    assert_eq!(
        found.lines().skip(1).map(|line| cells(line, ',', [0, 2, 3])).collect::<Vec<_>>(),
        expected
    );
    assert_eq!(expected.len(), 11);
}

#[test]
#[ignore = "needs Python with numpy and scipy"]
fn inspect_recovers_what_the_generator_was_given() {
    let given = "--seconds 10 --deviation 4000 --phase 37 --ppm=-120";
    // The generator's deviation is its highest peak, 3% above the peak on zeros.
    let mpx = [("rds_to_pilot", 4.0 / 6.75, 0.025), ("ebn0_db", 6.0, 0.3)];
    let iq = [("rds_khz", 4.0, 0.15), ("pilot_khz", 6.75, 0.07)];
    for (name, flags, rate, levels) in
        [("a.wav", "--ebn0 6", "171000", mpx), ("a.cs16", "--cnr 30", "1024000", iq)]
    {
        let (_, report) = on_signal(
            "rds_signal.py",
            name,
            &format!("{given} {flags} --rate {rate}"),
            &format!("inspect -r {rate}"),
        );
        let report: Value = serde_json::from_str(&report).unwrap();
        for (key, value, tolerance) in
            [("phase_degrees", 37.0, 1.5), ("clock_error_ppm", -120.0, 5.0)]
                .into_iter()
                .chain(levels)
        {
            assert!((report[key].as_f64().unwrap() - value).abs() < tolerance, "{key} in {report}");
        }
    }
}
