//! The path from a transmitter to the receiver: its response H, and how that moves.
//!
//! A steady path is learnt from a frame now and then. One that moves, as in a car, is fitted to every
//! frame, and the velocity of its taps predicts the next, as in an alpha-beta tracker. True
//! motion goes on in the same direction from frame to frame, where the noise of the fit turns back;
//! the correlation of successive changes tells which it is.

use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::{self, BAND};
use biphase_dsp::separation::{ChannelEstimator, Observation};

use super::grid::STATION_LEN;
use super::workspace::Workspace;

/// The delays that always have taps. The time to learn grows nearly with the square of their number.
pub(super) const DELAYS_S: Range<f64> = -10e-6..44e-6;
/// Steps learn from the segments at these samples in turn, one in each half of the frame.
const SEGMENT_STARTS: [usize; 2] = [STATION_LEN / 2 - 1280, STATION_LEN / 2 + 256];
/// A steady path is learnt from one frame in this many. That takes as long as five rounds.
const MAX_PERIOD: usize = 12;
/// It is learnt more often when a step removes this share of the error, and at last taken to move.
const SURPRISING_SHARE: f32 = 0.05;
/// It is steady again when the correlation of its changes falls below this. Noise alone gives -0.5.
const MIN_CORRELATION: f32 = -0.1;
/// It starts from this, which gives the velocity some ten frames to show.
const FIRST_CORRELATION: f32 = 0.2;
/// How much each frame counts in that correlation, and in the velocity.
const CORRELATION_GAIN: f32 = 0.06;
const VELOCITY_GAIN: f32 = 0.5;
/// The velocity is shrunk to this share, so that what the signal cannot show does not run away.
const VELOCITY_DAMPING: f32 = 0.9;
/// After a path proved steady, so many steps pass before it is again taken to move.
const STEADY_STEPS: usize = 40;

#[derive(Clone, Debug)]
pub(super) struct Path {
    estimator: ChannelEstimator,
    /// H, with a mean square of 1 over the station's spectrum.
    response: Vec<Complex32>,
    steps: usize,
    /// The frames from one step to the next.
    period: usize,
    /// The step before which it is not taken to move.
    steady_until: usize,
    motion: Option<Motion>,
}

/// All of these include the station's amplitude.
#[derive(Clone, Debug)]
struct Motion {
    /// The taps in the last frame, and their change in a frame.
    taps: Vec<Complex32>,
    velocity: Vec<Complex32>,
    /// For each band: the response in the last frame, and its change from the one before.
    response: Vec<Complex32>,
    change: Vec<Complex32>,
    correlation: f32,
}

impl Path {
    /// A flat path, for a station sampled at `rate_hz`.
    pub(super) fn new(rate_hz: f64) -> Self {
        let delay = |seconds: f64| (seconds * rate_hz).round() as isize;
        Self {
            estimator: ChannelEstimator::new(delay(DELAYS_S.start)..delay(DELAYS_S.end)),
            response: vec![Complex32::ONE; STATION_LEN],
            steps: 0,
            period: MAX_PERIOD / 4,
            steady_until: 0,
            motion: None,
        }
    }

    pub(super) fn response(&self) -> &[Complex32] {
        &self.response
    }

    pub(super) fn period(&self) -> usize {
        self.period
    }

    pub(super) fn add_taps(&mut self, delays: Range<isize>) {
        self.estimator.add_taps(delays);
        self.motion = None;
    }

    /// Whether each frame needs a fit of its own.
    pub(super) fn is_moving(&self) -> bool {
        self.motion.is_some() || self.period == 1 && self.steps >= self.steady_until
    }

    /// One step of the fit, with the samples of `G S` in `work.spectrum`. `spectrum` is the station's
    /// share of each band. Returns the gain that the amplitude must take over.
    pub(super) fn learn(
        &mut self,
        level: f32,
        rejection: &[f32],
        spectrum: &[f32],
        forgetting: f32,
        work: &mut Workspace,
    ) -> f32 {
        self.steps += 1;
        let observation = Observation {
            remodulator: &work.remodulator,
            regressor: &work.spectrum,
            level,
            start: SEGMENT_STARTS[self.steps % 2],
            rejection,
        };
        let explained = self.estimator.process(observation, forgetting, &mut work.matrix);
        self.period = if explained > SURPRISING_SHARE {
            self.period.div_ceil(2)
        } else {
            (self.period + 1).min(MAX_PERIOD)
        };
        self.make_response(spectrum, work)
    }

    /// Moves the taps on by a frame. Returns the gain that `amplitude` must take over.
    pub(super) fn predict(
        &mut self,
        amplitude: f32,
        spectrum: &[f32],
        work: &mut Workspace,
    ) -> f32 {
        let Some(motion) = &self.motion else { return 1.0 };
        self.estimator.add(&motion.velocity, 1.0 / amplitude);
        self.make_response(spectrum, work)
    }

    /// Learns the velocity from a frame that has had its own fit, or finds that there is none.
    pub(super) fn note_motion(&mut self, amplitude: f32, spectrum: &[f32]) {
        let taps: Vec<Complex32> = self.estimator.taps().map(|(_, tap)| tap * amplitude).collect();
        let middles = self.response[BAND / 2..].iter().step_by(BAND).zip(spectrum);
        let response: Vec<Complex32> =
            middles.map(|(h, share)| h * (amplitude * share.sqrt())).collect();
        let Some(motion) = &mut self.motion else {
            let velocity = vec![Complex32::ZERO; taps.len()];
            let change = vec![Complex32::ZERO; response.len()];
            self.motion =
                Some(Motion { taps, velocity, response, change, correlation: FIRST_CORRELATION });
            return;
        };
        for ((velocity, now), before) in motion.velocity.iter_mut().zip(&taps).zip(&motion.taps) {
            *velocity += VELOCITY_GAIN * (now - before - *velocity);
            *velocity *= VELOCITY_DAMPING;
        }
        let mut change: Vec<Complex32> =
            response.iter().zip(&motion.response).map(|(a, b)| a - b).collect();
        // A change of gain or of phase alone needs no fit.
        let common = dot(&change, &response) / dot(&response, &response);
        for (change, value) in change.iter_mut().zip(&response) {
            *change -= common * value;
        }
        let sizes = dot(&change, &change).re + dot(&motion.change, &motion.change).re;
        let correlation = 2.0 * dot(&change, &motion.change).re / (sizes + f32::MIN_POSITIVE);
        motion.correlation += CORRELATION_GAIN * (correlation - motion.correlation);
        motion.taps = taps;
        motion.response = response;
        motion.change = change;
        let is_moving = motion.correlation > MIN_CORRELATION;
        if !is_moving {
            self.hold_steady();
        }
    }

    /// Takes it not to move, for some time.
    pub(super) fn hold_steady(&mut self) {
        self.motion = None;
        self.steady_until = self.steps + STEADY_STEPS;
    }

    /// Makes H from the taps, and returns the gain that was taken out of both.
    fn make_response(&mut self, spectrum: &[f32], work: &mut Workspace) -> f32 {
        work.samples.fill(Complex32::ZERO);
        for (delay, tap) in self.estimator.taps() {
            work.samples[delay.rem_euclid(STATION_LEN as isize) as usize] = tap;
        }
        work.transform.forward(&work.samples, &mut work.spectrum);
        let mut powers = Vec::new();
        bins::band_powers(&work.spectrum, &mut powers);
        let power: f32 = powers.iter().zip(spectrum).map(|(power, share)| power * share).sum();
        let gain = (power / (BAND as f32 * spectrum.iter().sum::<f32>())).sqrt();
        if !gain.is_normal() {
            return 1.0;
        }
        self.estimator.scale(1.0 / gain);
        self.response.fill(Complex32::ZERO);
        bins::accumulate(&work.spectrum, 1.0 / gain, &mut self.response);
        gain
    }
}

fn dot(a: &[Complex32], b: &[Complex32]) -> Complex32 {
    a.iter().zip(b).map(|(a, b)| a * b.conj()).sum()
}
