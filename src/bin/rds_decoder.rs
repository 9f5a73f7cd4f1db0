//! The `rds_decoder` program.

fn main() -> std::process::ExitCode {
    biphase::cli::fixed::rds_decoder()
}
