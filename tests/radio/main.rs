//! Radios, against a server and a SoapySDR driver of our own. No hardware is involved.

#[path = "../common/mod.rs"]
mod common;
mod rtl_tcp;
#[cfg(feature = "soapy")]
mod soapy;

use std::io::{BufRead, BufReader, Lines};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use assert_cmd::assert::{Assert, OutputAssertExt};
use common::{assert_says, biphase};

/// Writes three seconds of a station as IQ at 1.2 MS/s.
fn station(path: &Path, pi: &str, ps: &str) {
    let flags = ["--seconds", "3", "-r", "1.2M", "--pi", pi, "--ps", ps];
    biphase().arg("encode").arg(path).args(flags).assert().success();
}

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
    command.current_dir(folder).args(arguments.split_whitespace()).stdin(Stdio::null());
    // Hides the system's own drivers, some of which search the network.
    command.env("SOAPY_SDR_ROOT", folder).env("SOAPY_SDR_PLUGIN_PATH", folder);
    command
}

/// A decoder that runs until it is interrupted.
struct Listening {
    child: Option<Child>,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Listening {
    fn start(mut command: Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { lines: BufReader::new(child.stdout.take().unwrap()).lines(), child: Some(child) }
    }

    fn wait_for(&mut self, text: &str) {
        let found = self.lines.by_ref().take(2000).any(|line| line.unwrap().contains(text));
        assert!(found, "{text} never came: {}", self.interrupt());
    }

    fn interrupt(&mut self) -> Assert {
        let mut child = self.child.take().unwrap();
        send_ctrl_c(&mut child);
        while self.lines.next().is_some() {}
        child.wait_with_output().unwrap().assert()
    }
}

#[cfg(unix)]
fn send_ctrl_c(child: &mut Child) {
    use rustix::process::{Pid, Signal, kill_process};
    kill_process(Pid::from_child(child), Signal::INT).unwrap();
}

/// Windows cannot send it to one process, so tests that need a tidy end are for Unix alone.
#[cfg(not(unix))]
fn send_ctrl_c(child: &mut Child) {
    child.kill().unwrap();
}

impl Drop for Listening {
    fn drop(&mut self) {
        let _ = self.child.as_mut().map(Child::kill);
    }
}

#[test]
fn flags_that_make_no_sense_are_refused_before_any_radio_is_opened() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old.sigmf-data"), "old").unwrap();
    for (arguments, message) in [
        ("--device driver=player", "--freq 98.5"),
        ("--device driver=player --freq 98.5 in.wav", "not both"),
        ("--device driver=player --freq 98.5 -i cu8", "no input format"),
        ("--device driver=player --freq 98.5 --record old", "exists already"),
        ("--device driver=player --freq 98.5 --gain nan", "from -100 to 150"),
        ("--gain 20 in.wav", "--gain is for a radio"),
        ("--record new -", "--record is for a radio"),
    ] {
        assert_says(
            &command(folder.path(), &format!("decode {arguments}")).assert().code(1),
            message,
        );
    }
}

#[test]
#[cfg(not(feature = "soapy"))]
fn a_build_without_soapy_says_how_to_add_it() {
    for arguments in [
        "decode --freq 98.5",
        "decode --list-devices",
        "scan --device driver=rtlsdr",
        "encode --pi 1234 --device driver=hackrf --freq 98.5",
    ] {
        assert_says(&command(Path::new("."), arguments).assert().code(1), "--features soapy");
    }
}
