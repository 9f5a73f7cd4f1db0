//! Text for a person, and data for a program.

use std::io::{self, IsTerminal};

/// The format for whoever reads standard output.
pub(super) fn by_reader<Format>(for_person: Format, for_program: Format) -> Format {
    if io::stdout().is_terminal() { for_person } else { for_program }
}
