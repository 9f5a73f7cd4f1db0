//! The `rds_encoder` program.

fn main() -> std::process::ExitCode {
    biphase::cli::fixed::rds_encoder()
}
