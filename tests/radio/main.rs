//! Radios, against a server and a SoapySDR driver of our own. No hardware is involved.

#[path = "../common/mod.rs"]
mod common;
mod rtl_tcp;
mod server;
#[cfg(feature = "soapy")]
mod soapy;

use std::io::{BufRead, BufReader, Lines};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use assert_cmd::assert::{Assert, OutputAssertExt};
use common::{assert_says, biphase};

/// Writes three seconds of a station as IQ.
fn station(path: &Path, rate: &str, pi: &str, ps: &str) {
    let flags = ["--seconds", "3", "-r", rate, "--pi", pi, "--ps", ps];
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

    fn kill(&mut self) {
        if let Some(mut child) = self.child.take() {
            let _ = child.kill();
            let _ = child.wait();
        }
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
        self.kill();
    }
}

#[test]
fn flags_that_make_no_sense_are_refused_before_any_radio_is_opened() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old.sigmf-data"), "old").unwrap();
    for (arguments, message) in [
        ("--device serial=absent", "--freq 98.5"),
        ("--device serial=absent --freq 98.5 in.wav", "not both"),
        ("--device serial=absent --freq 98.5 -i cu8", "no input format"),
        ("--device serial=absent --freq 98.5 --record old", "exists already"),
        ("--device serial=absent --freq 98.5 --gain nan", "from -100 to 150"),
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
    for arguments in
        ["scan --device driver=airspy", "encode --pi 1234 --device driver=hackrf --freq 98.5"]
    {
        assert_says(&command(Path::new("."), arguments).assert().code(1), "--features soapy");
    }
}

/// A rate that no dongle takes shows who was asked, and keeps a real one closed.
#[test]
#[cfg(not(feature = "soapy"))]
fn with_no_input_the_commands_turn_to_a_dongle_on_usb() {
    let run = |arguments: &str| command(Path::new("."), arguments).assert();
    let mut commands = vec!["decode --freq 98.5", "scan --gain 20", "uat decode --bias-tee"];
    if cfg!(unix) {
        commands.extend(["scan", "uat decode"]);
    }
    for arguments in commands {
        assert_says(&run(&format!("{arguments} -r 5M")).code(1), "an RTL-SDR over USB cannot take");
    }
    assert_says(&run("decode --list-devices --device serial=absent").success(), "no radio found");
    assert_says(&run("decode --freq 98.5 --device serial=absent").code(1), "no radio found");
    biphase().args(["uat", "decode"]).write_stdin("").assert().code(2);
}
