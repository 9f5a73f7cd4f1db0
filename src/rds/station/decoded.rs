//! What one group gave.

use super::event::Event;
use super::fields::Update;
use super::state::StationState;
use crate::rds::rds2::Rds2Decoded;

#[derive(Debug, Default)]
pub(crate) struct Decoded {
    /// All that it says, the PI first. Nothing, if it is not known whose group it is.
    pub(crate) events: Vec<Event>,
    /// What that changed in the station's state.
    pub(crate) updates: Vec<Update>,
    /// What a group of an RDS2 stream holds.
    pub(crate) rds2: Option<Rds2Decoded>,
    /// A station that was forgotten, to make room for this group's.
    pub(crate) departed: Option<Box<StationState>>,
    /// The station on the air, if the channel has had others.
    pub(crate) pi_among_several: Option<u16>,
    /// The groups just before it of which nothing arrived.
    pub(crate) groups_skipped: usize,
    /// The percentage of recent blocks that were damaged, before any repair.
    pub(crate) error_percentage: f64,
}
