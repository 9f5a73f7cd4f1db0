//! What the tests of the programs share.
#![allow(dead_code, reason = "each test program uses its own part")]

use std::io::Read;
use std::path::{Path, PathBuf};

/// The `biphase` program under test.
pub(crate) fn biphase() -> assert_cmd::Command {
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_biphase"))
}

/// What a run that must succeed prints.
pub(crate) fn stdout(command: &mut assert_cmd::Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

/// A path in this repository.
pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path in `../shared`. Tests that call this are `#[ignore = "needs ../shared"]`.
pub(crate) fn shared(path: &str) -> PathBuf {
    let path = project("../shared").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// The text of a gzip file.
pub(crate) fn gunzip(path: &Path) -> String {
    let mut text = String::new();
    let file = std::fs::File::open(path).unwrap();
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    text
}

/// The same arbitrary bytes on every run.
pub(crate) fn random_bytes(count: usize) -> Vec<u8> {
    let mut noise = biphase_dsp::noise::Noise::new(count as u64);
    (0..count).map(|_| noise.below(256) as u8).collect()
}

/// Checks that a run printed `words` on standard error.
#[track_caller]
pub(crate) fn assert_says(run: &assert_cmd::assert::Assert, words: &str) {
    let said = String::from_utf8_lossy(&run.get_output().stderr);
    assert!(said.contains(words), "expected {words:?} in {said:?}");
}
