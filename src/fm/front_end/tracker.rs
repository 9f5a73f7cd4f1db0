//! One scene, followed from frame to frame for one channel.

use biphase_dsp::separation::bins;

use super::frame::Frame;
use super::grid::STATION_LEN;
use super::scene::{MAX_RISE, Scene};
use super::settings::Effort;
use super::spectra::SpectraMeter;
use super::station::Station;
use super::workspace::Workspace;

/// A new survey may do better where the multiplex has more noise than this, in Hz² per Hz, and the
/// residual is this many times the floor.
const POOR_MPX_NOISE: f32 = 100.0;
const UNEXPLAINED_RATIO: f32 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Tracker {
    pub(super) scene: Scene,
    tuned_hz: f64,
    /// Which of the scene's stations is in the channel.
    wanted: Option<usize>,
    /// What was left in the channel when the scene settled.
    settled_residual: f32,
}

/// What one frame gave.
#[derive(Clone, Debug)]
pub(super) struct Outcome {
    /// Silence, if there is no station.
    pub(super) mpx: Vec<f32>,
    /// The power in the channel, without what was subtracted.
    pub(super) power: f32,
    pub(super) impulses: usize,
    /// The spectrum of the MPX's source, if it was asked for.
    pub(super) after: Vec<f64>,
}

impl Tracker {
    pub(super) fn new(scene: Scene, tuned_hz: f64) -> Self {
        Self { wanted: scene.station_at(tuned_hz), scene, tuned_hz, settled_residual: 0.0 }
    }

    pub(super) fn wanted(&self) -> Option<&Station> {
        self.wanted.map(|index| &self.scene.stations[index])
    }

    /// The noise in the wanted station's multiplex, in Hz² per Hz.
    pub(super) fn mpx_noise(&self) -> f32 {
        self.wanted().map_or(f32::INFINITY, |station| station.modulation.noise())
    }

    pub(super) fn settle(&mut self) {
        self.scene.settle();
        self.settled_residual = self.scene.residual_around(self.tuned_hz);
    }

    /// Whether the scene is much as it was when it settled.
    pub(super) fn fits(&self) -> bool {
        let residual = self.scene.residual_around(self.tuned_hz);
        // A moving path fades, and its residual comes and goes.
        if self.wanted().is_some_and(|station| station.path.is_moving()) && self.scene.is_settled()
        {
            return true;
        }
        self.scene.fits() && residual < MAX_RISE * self.settled_residual
    }

    /// Whether reception is poor for some other reason than the receiver's noise.
    pub(super) fn may_improve(&self) -> bool {
        let floor = self.scene.floor_around(self.tuned_hz);
        let is_unexplained = self.scene.residual_around(self.tuned_hz) > UNEXPLAINED_RATIO * floor;
        self.scene.pair.is_none() && is_unexplained && self.mpx_noise() > POOR_MPX_NOISE
    }

    pub(super) fn process(
        &mut self,
        frame: &mut Frame,
        effort: Effort,
        meter: Option<&SpectraMeter>,
        work: &mut Workspace,
    ) -> Outcome {
        let mut mpx = Vec::new();
        let mut after = Vec::new();
        self.scene.process(frame, effort, work, |index, station, work| {
            if Some(index) != self.wanted {
                return;
            }
            station.append_mpx(self.tuned_hz, work, &mut mpx);
            if let Some(meter) = meter {
                work.transform.forward(work.remodulator.received(), &mut work.samples);
                let mut spectrum = vec![Default::default(); STATION_LEN];
                bins::accumulate(
                    &work.samples,
                    station.amplitude / STATION_LEN as f32,
                    &mut spectrum,
                );
                after = meter.points(&spectrum, station.bins().start);
            }
        });
        if let (Some(meter), None) = (meter, self.wanted) {
            after = meter.points(&frame.residual, 0);
        }
        mpx.resize(self.scene.grid.mpx_hop(), 0.0);
        let power =
            self.wanted().map_or(0.0, Station::power) + self.scene.residual_around(self.tuned_hz);
        Outcome { mpx, power, impulses: frame.impulses, after }
    }
}
