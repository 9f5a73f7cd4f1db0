//! What a line of text asks for, in either of its spellings.

use super::command::Command;
use crate::rds::tx::config::template::Piece;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Change(Command),
    /// A RadioText in pieces, of which some are to be tagged.
    Tagged(Vec<Piece>),
    /// Back to the RadioText that the station started with.
    DefaultText,
    /// Changes that are made as one.
    Several(Vec<Request>),
    /// The value of one key of the station.
    Query(&'static str),
    Status,
    /// A setting of hardware that has no counterpart here, and why. Scripts send these unasked.
    NoEffect(&'static str),
}
