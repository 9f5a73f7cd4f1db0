//! Measurements of a signal, as a modulation monitor makes them, and the limits that they must meet.

mod detector;
mod interference;
mod limits;
mod measurement;
mod meter;
mod pictures;
mod pilot;
mod subcarrier;

pub(crate) use detector::{DETECTOR_PIECE_S, detect_mpx};
pub(crate) use limits::{Figure, Limit, Quantity, figures};
pub(crate) use measurement::{Measurement, StreamReading};
pub(crate) use meter::{Meter, Scale};
pub(crate) use pictures::{Pictures, TRACE_POINTS};
