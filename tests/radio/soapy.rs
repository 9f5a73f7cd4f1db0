//! Receive, sweep and transmit through the real SoapySDR library, with `driver.cpp` as the radio.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use assert_cmd::assert::OutputAssertExt;
use serde_json::Value;
use tempfile::TempDir;

use crate::common::{assert_says, project};
use crate::{Listening, command, station};

const DEVICE: &str = "--device driver=player,folder=.";

/// A folder that holds the driver, and these stations.
fn air(rate: &str, stations: &[(u32, &str, &str)]) -> TempDir {
    static MODULE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let folder = tempfile::tempdir().unwrap();
        let mut compiler = Command::new("c++");
        compiler.current_dir(&folder).args([
            "-std=c++17",
            "-O2",
            "-shared",
            "-fPIC",
            "-o",
            "module",
        ]);
        compiler.arg(project("tests/radio/driver.cpp")).arg("-lSoapySDR").assert().success();
        fs::read(folder.path().join("module")).unwrap()
    });
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("libplayer.so"), &*MODULE).unwrap();
    for (hz, pi, ps) in stations {
        station(&folder.path().join(format!("{hz}.cs8")), rate, pi, ps);
    }
    folder
}

fn log(folder: &Path) -> String {
    fs::read_to_string(folder.join("log")).unwrap().replace('\n', ", ")
}

#[test]
#[ignore = "needs a C++ compiler"]
fn receives_through_time_outs_overflows_and_a_lost_device() {
    let air = air("1.2M", &[(98_500_000, "C0DE", "ON AIR")]);
    let flags = "--freq 98.5 --gain 20.5 --ppm 12 --antenna B --bias-tee --record air";
    let mut decoder =
        Listening::start(command(air.path(), &format!("decode {DEVICE},lose=25 {flags}")));
    decoder.wait_for("ON AIR");
    let run = decoder.interrupt().success();
    for words in ["warning: overrun 1", "overruns in all: 3", "lost the radio", "the radio is back"]
    {
        assert_says(&run, words);
    }
    let each_time = "device open, antenna B, rate 1200000, agc 0, gain 20.5, CORR 12, biastee true, \
                     RF 98250000, biastee false, device closed, ";
    assert_eq!(log(air.path()), each_time.repeat(2));
    let replay = command(air.path(), "decode air.sigmf-meta").output().unwrap();
    assert!(String::from_utf8_lossy(&replay.stdout).contains("ON AIR"));
}

#[test]
#[ignore = "needs a C++ compiler"]
fn a_sweep_finds_each_station_once() {
    let stations = [
        (87_500_000, "1001", "LOWEST"),
        (98_500_000, "1002", "MIDDLE"),
        (98_900_000, "1003", "BESIDE"),
        (108_000_000, "1004", "HIGHEST"),
    ];
    let air = air("1.2M", &stations);
    assert_sweep_finds(air.path(), "", &stations);
}

/// The first lies at the edge of a step, and others do too.
const CROWDED: [(u32, &str, &str); 7] = [
    (98_000_000, "1001", "ONE"),
    (98_300_000, "1002", "TWO"),
    (99_400_000, "1003", "THREE"),
    (99_700_000, "1004", "FOUR"),
    (100_000_000, "1005", "FIVE"),
    (100_900_000, "1006", "SIX"),
    (101_200_000, "1007", "SEVEN"),
];

#[test]
#[ignore = "needs a C++ compiler"]
fn a_hackrf_sweeps_at_our_rate_with_fresh_samples_and_its_bias_tee_on() {
    let air = air("2.4M", &CROWDED);
    assert_sweep_finds(
        air.path(),
        ",like=hackrf -r 2.4M --from 98 --to 101.2 --bias-tee",
        &CROWDED,
    );
    let log = log(air.path());
    assert!(log.starts_with("device open, rate 2400000, bias_tx true, RF"), "{log}");
    assert!(log.ends_with("bias_tx false, antenna power off, device closed, "), "{log}");
    assert_eq!(log.matches("antenna power off").count(), 1, "{log}");
}

#[test]
#[ignore = "needs a C++ compiler"]
fn an_sdrplay_sweeps_within_its_filter_and_more_gain_is_less_reduction() {
    let air = air("2.4M", &CROWDED);
    assert_sweep_finds(
        air.path(),
        ",like=sdrplay --from 98 --to 101.2 --bias-tee --gain 40",
        &CROWDED,
    );
    let log = log(air.path());
    assert!(log.contains("agc 0, IFGR 28, RFGR 0, biasT_ctrl true"), "{log}");
}

#[test]
#[ignore = "needs a C++ compiler"]
fn uat_takes_the_highest_gain_in_place_of_an_automatic_one() {
    for (like, gain) in [("sdrplay", "agc 0, IFGR 20, RFGR 0, "), ("hackrf", "")] {
        let air = air("1.2M", &[]);
        // Refused by the driver's range, once all else is set.
        command(air.path(), &format!("uat decode {DEVICE},like={like} --freq 2G")).assert().code(1);
        assert_eq!(log(air.path()), format!("device open, rate 2083334, {gain}device closed, "));
    }
}

fn assert_sweep_finds(folder: &Path, more: &str, stations: &[(u32, &str, &str)]) {
    let arguments = format!("scan -o json --seconds 1.2 {DEVICE}{more}");
    let run = command(folder, &arguments).assert().success();
    let lines = serde_json::Deserializer::from_slice(&run.get_output().stdout).into_iter();
    let found: Vec<Value> = lines.map(Result::unwrap).collect();
    assert_eq!(found.len(), stations.len(), "{found:?}");
    for (found, &(hz, pi, ps)) in found.iter().zip(stations) {
        assert_eq!(found["frequency"].as_f64(), Some(hz.into()));
        assert!(found["pi"].as_str().unwrap().ends_with(pi));
        assert_eq!(found["ps"].as_str().unwrap().trim_end(), ps);
    }
}

#[test]
#[ignore = "needs a C++ compiler"]
fn transmits_exactly_what_a_file_would_hold() {
    let air = air("1.2M", &[]);
    let encode = |to: &str| {
        command(air.path(), &format!("encode --pi C0DE --seconds 1 -r 1.2M {to}")).assert()
    };
    encode("file.cf32").success();
    encode(&format!("{DEVICE} --freq 98.5 --gain 10 --antenna A")).success();
    let [file, sent] =
        ["file.cf32", "sent.cf32"].map(|name| fs::read(air.path().join(name)).unwrap());
    assert!(sent.strip_prefix(&file[..]).unwrap().iter().all(|byte| *byte == 0));
    let expected =
        "device open, antenna A, rate 1200000, RF 98500000, gain 10, burst ended, device closed, ";
    assert_eq!(log(air.path()), expected);
    assert_says(&encode(&format!("{DEVICE},lose=9 --freq 98.5")).code(1), "stopped transmitting");
}

#[test]
#[ignore = "needs a C++ compiler"]
fn devices_are_listed_and_what_one_cannot_do_is_named() {
    let air = air("1.2M", &[]);
    let run = |arguments: &str| command(air.path(), &format!("decode {arguments}")).assert();
    run("--list-devices --device player").success().stdout("driver=player, label=File player\n");
    assert_says(&run("--list-devices --device absent").success().stdout(""), "no radio found");
    assert_says(&run("--device absent --freq 98.5").code(1), "cannot open the radio");
    for (flags, message) in [
        ("--freq 98.5 -r 2M", "only 1200000"),
        ("--freq 98.5 --gain 60", "only 0 to 50"),
        ("--freq 98.5 --antenna C", "only A, B"),
        ("--freq 2G", "frequency of 1999.75 MHz"),
        ("--freq 98.5 --center 90", "outside"),
    ] {
        assert_says(&run(&format!("{DEVICE} {flags}")).code(1), message);
    }
}
