//! The `bms` program.

fn main() -> std::process::ExitCode {
    biphase::cli::fixed::bms()
}
