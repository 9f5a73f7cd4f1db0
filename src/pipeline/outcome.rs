//! What a pipeline tells the program that ran it.

/// How a run that could read its input ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done,
    /// The input failed its check, or held nothing valid.
    Invalid,
}
