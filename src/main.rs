//! The `biphase` program.

fn main() -> std::process::ExitCode {
    biphase::cli::main()
}
