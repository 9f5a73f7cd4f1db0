//! Buffers that all stations share, so that they stay in the cache.

use biphase_dsp::Complex32;
use biphase_dsp::separation::{Remodulator, Transform};

use super::grid::STATION_LEN;

#[derive(Clone, Debug)]
pub(super) struct Workspace {
    pub(super) remodulator: Remodulator,
    pub(super) transform: Transform,
    pub(super) spectrum: Vec<Complex32>,
    pub(super) samples: Vec<Complex32>,
    pub(super) envelope: Vec<f32>,
    pub(super) windowed: Vec<Complex32>,
    pub(super) matrix: Vec<f32>,
}

impl Workspace {
    pub(super) fn new() -> Self {
        Self {
            remodulator: Remodulator::new(STATION_LEN),
            transform: Transform::new(STATION_LEN),
            spectrum: vec![Complex32::ZERO; STATION_LEN],
            samples: vec![Complex32::ZERO; STATION_LEN],
            envelope: Vec::new(),
            windowed: Vec::new(),
            matrix: Vec::new(),
        }
    }
}
