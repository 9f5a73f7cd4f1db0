//! Runs the `console` blocks of the manual. A line of `...` stands for any output.

use std::path::Path;

use crate::common::{project, stdout};

#[test]
fn the_commands_print_what_the_manual_shows() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(project("fixtures"), folder.path().join("fixtures")).unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_biphase")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let mut commands = 0;
    for page in ["README.md", "docs/architecture.md", "docs/bit-strings.md"] {
        let page = std::fs::read_to_string(project(page)).unwrap();
        for block in page.split("```console").skip(1).filter_map(|rest| rest.split("```").next()) {
            for step in block.split("\n$ ").skip(1) {
                let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
                let mut shell = assert_cmd::Command::new("sh");
                let printed =
                    stdout(shell.args(["-c", line]).env("PATH", &path).current_dir(folder.path()));
                let mut rest = printed.as_str();
                for part in shown.split("...").map(str::trim) {
                    rest = rest
                        .split_once(part)
                        .unwrap_or_else(|| panic!("{line} printed:\n{printed}"))
                        .1;
                }
                commands += 1;
            }
        }
    }
    assert!(commands >= 8);
}
