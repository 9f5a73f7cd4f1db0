//! `scripts/truth.py` on those of the shared logs that have no errors.

use assert_cmd::Command;

use crate::common::{project, shared, stdout};

#[test]
#[ignore = "needs ../shared and Python"]
fn damaged_logs_give_many_right_values_and_few_false_ones() {
    let decoder = format!("biphase='{}' decode -i hex", env!("CARGO_BIN_EXE_biphase"));
    let mut script = Command::new("python3");
    script.arg(project("scripts/truth.py")).arg(shared("data/rds/logs")).arg(decoder);
    let table = stdout(&mut script);
    // Each row ends in the numbers of right and of false values.
    let total = |from_end: usize| -> usize {
        let cell = |row: &str| row.split_whitespace().nth_back(from_end).unwrap().parse::<usize>();
        table.lines().skip(2).map(|row| cell(row).unwrap()).sum()
    };
    assert!(total(1) >= 169 && total(0) <= 6, "{table}");
}
