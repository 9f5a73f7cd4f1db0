//! Messages for the user, beside the data.

/// Prints a line on standard error. Unlike `eprintln!` it does not panic when that is closed.
macro_rules! note {
    ($($words:tt)*) => {{
        use std::io::Write as _;
        let _ = writeln!(std::io::stderr(), $($words)*);
    }};
}
pub(crate) use note;
