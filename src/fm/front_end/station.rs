//! One FM station in the capture, and how it is rebuilt from a frame.
//!
//! The capture is `X = Σ a H S + noise`: each station's FM signal S, through its channel H, at its
//! amplitude a. With r what is left once all of them are subtracted, a round makes for each
//!
//! ```text
//! Y = S + G r / a,    S = remodulate(Y),    G = conj(H) / (|H|² + R / V)
//! ```
//!
//! R is the measured spectrum of r, and V that of the error in S: in the first round the whole of an
//! FM spectrum, and later only a few times the noise. So G is at once the equaliser and the channel
//! filter, closing on whichever side is noisy, and where it is closed Y keeps what S implies.

use std::f64::consts::TAU;
use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::{self, BAND};

use super::frame::Frame;
use super::grid::{Grid, STATION_BANDS, STATION_LEN, VALID, mean, quantile};
use super::modulation::Modulation;
use super::path::{DELAYS_S, Path};
use super::workspace::Workspace;
use crate::fm::FULL_DEVIATION_HZ;

/// The spectrum of a loud station is a Gaussian of this deviation...
const CORE_HZ: f64 = 32e3;
/// ...out to here, and then falls in a straight line.
const SKIRT_START_HZ: f64 = 70e3;
/// The fall of the skirt over the width of the multiplex.
const SKIRT_DB: f64 = 24.0;
/// Where a station has nearly all its power, to each side.
pub(super) const BODY_HZ: f64 = 90e3;
/// V over the usual noise, after the first round. Higher leaves more to the equaliser, and lower
/// more to the constant envelope.
const ERROR_OVER_NOISE: f32 = 3.0;
/// V also holds this share of the signal, for the errors of H. Without it those would count as noise,
/// close G, and never be seen; with more, G stays open to a band of noise.
const MISFIT_SHARE: f32 = 0.003;
/// How much each frame counts in the measured spectrum.
const SHAPE_GAIN: f32 = 0.1;
/// The FM spectrum is raised by this much in V, so that G does not shave the subcarriers.
const SKIRT_BOOST: f32 = 4.0;
/// The share of a station's bands that are quieter than its usual noise. Lower copes with a wider
/// band of noise, and closes the filter further.
const QUIET_SHARE: f32 = 0.25;
/// How much of each frame's error of amplitude is corrected.
const AMPLITUDE_GAIN: f32 = 0.7;
/// How much each frame counts in the carrier's frequency. Bass moves it in a single frame.
const CARRIER_GAIN: f64 = 0.1;
/// A late echo is looked for up to this delay, and gets taps this far to each side.
const MAX_DELAY_S: f64 = 300e-6;
const ECHO_REACH_S: f64 = 8e-6;
/// It must have this share of the station's power.
const MIN_ECHO_SHARE: f32 = 0.002;

#[derive(Clone, Debug)]
pub(super) struct Station {
    grid: Grid,
    first_band: usize,
    /// Its mean frequency, from the middle of the capture.
    pub(super) carrier_hz: f64,
    pub(super) amplitude: f32,
    pub(super) modulation: Modulation,
    pub(super) path: Path,
    /// The share of its power that is expected in each of its bands.
    shape: Vec<f32>,
    /// The share that S has lately had in each.
    measured: Vec<f32>,
    /// G / a for the present round.
    gains: Vec<Complex32>,
    /// The signal's share of each band that G was made from.
    shares: Vec<f32>,
    /// The frames since it last learnt.
    waited: usize,
}

/// The share of a loud station's power in each hertz, `distance_hz` from its carrier, where its
/// multiplex ends at `top_hz`.
pub(super) fn fm_density(distance_hz: f64, top_hz: f64) -> f64 {
    let core = distance_hz.abs().min(SKIRT_START_HZ) / CORE_HZ;
    let skirt = (distance_hz.abs() - SKIRT_START_HZ).max(0.0) / top_hz;
    let exponent = -core * core / 2.0 - skirt * SKIRT_DB * std::f64::consts::LN_10 / 10.0;
    exponent.exp() / (CORE_HZ * TAU.sqrt())
}

impl Station {
    /// A station whose power in each of the capture's bands is at most `powers`.
    pub(super) fn new(
        grid: Grid,
        carrier_hz: f64,
        power: f32,
        powers: &[f32],
        work: &Workspace,
    ) -> Self {
        let mut station = Self {
            grid,
            first_band: grid.first_band_of(carrier_hz),
            carrier_hz,
            amplitude: power.sqrt(),
            modulation: Modulation::new(&grid, &work.remodulator),
            path: Path::new(grid.station_rate_hz()),
            shape: Vec::new(),
            measured: Vec::new(),
            gains: vec![Complex32::ZERO; STATION_LEN],
            shares: vec![0.0; STATION_BANDS],
            waited: 0,
        };
        let core = grid.bands_around(carrier_hz, CORE_HZ);
        let share = |band| if core.contains(&band) { powers[band] / power } else { 0.0 };
        station.measured = station.bands().map(share).collect();
        station.make_shape();
        station
    }

    pub(super) fn power(&self) -> f32 {
        self.amplitude * self.amplitude
    }

    pub(super) fn bands(&self) -> Range<usize> {
        self.first_band..self.first_band + STATION_BANDS
    }

    pub(super) fn bins(&self) -> Range<usize> {
        self.first_band * BAND..self.first_band * BAND + STATION_LEN
    }

    /// Whether it should learn from the next frame, if it waits `patience` times as long as usual.
    pub(super) fn is_due(&self, patience: usize) -> bool {
        self.waited + 1 >= patience * self.path.period()
    }

    /// Adds `sign` times its expected power to each of the capture's bands.
    pub(super) fn add_expected(&self, sign: f32, powers: &mut [f32]) {
        for (power, share) in powers[self.bands()].iter_mut().zip(&self.shape) {
            *power = (*power + sign * self.power() * share).max(0.0);
        }
    }

    /// The power in a quiet band of its body.
    pub(super) fn usual_noise(&self, noise: &[f32]) -> f32 {
        quantile(&noise[self.grid.bands_around(self.carrier_hz, BODY_HZ)], QUIET_SHARE)
    }

    /// Makes G, for R = `noise`. In the first round nothing is known of the signal.
    pub(super) fn design(&mut self, noise: &[f32], is_first_round: bool) {
        let captured = self.grid.captured();
        let max_error = ERROR_OVER_NOISE * self.usual_noise(noise);
        let boost = if is_first_round { 1.0 } else { SKIRT_BOOST };
        for (at, band) in self.bands().enumerate() {
            let signal = boost * self.power() * self.shape[at];
            let mut ratio = noise[band] / signal;
            if !is_first_round {
                ratio +=
                    noise[band] / (max_error + MISFIT_SHARE * self.power() * self.measured[at]);
            }
            let is_inside = at > 0 && at + 1 < STATION_BANDS;
            let is_seen = is_inside && band > captured.start && band + 1 < captured.end;
            self.shares[at] = if is_seen && ratio.is_finite() { 1.0 / (1.0 + ratio) } else { 0.0 };
        }
        // G is scaled to pass the usual band whole.
        let scale = if is_first_round { 1.0 } else { 1.0 + 1.0 / ERROR_OVER_NOISE };
        bins::wiener(self.path.response(), &self.shares, scale / self.amplitude, &mut self.gains);
    }

    /// Puts back what was subtracted of it from `frame`, where it is station `index`.
    pub(super) fn restore(&self, frame: &mut Frame, index: usize) {
        let rebuilt = &mut frame.stations[index];
        bins::accumulate(&rebuilt.subtracted, 1.0, &mut frame.residual[self.bins()]);
        for spectrum in [&mut rebuilt.latest, &mut rebuilt.estimate, &mut rebuilt.subtracted] {
            spectrum.clear();
            spectrum.resize(STATION_LEN, Complex32::ZERO);
        }
    }

    /// One round. `work` is left holding the samples of Y and S.
    pub(super) fn rebuild(
        &self,
        frame: &mut Frame,
        index: usize,
        momentum: f32,
        work: &mut Workspace,
    ) {
        self.cut_out(frame, index, work);
        self.remodulate(frame, index, momentum, work);
    }

    /// The first half of a round, which leaves Y in `work.spectrum`.
    pub(super) fn cut_out(&self, frame: &Frame, index: usize, work: &mut Workspace) {
        let residual = &frame.residual[self.bins()];
        bins::multiply_add(
            &frame.stations[index].estimate,
            &self.gains,
            residual,
            &mut work.spectrum,
        );
    }

    /// The second half.
    pub(super) fn remodulate(
        &self,
        frame: &mut Frame,
        index: usize,
        momentum: f32,
        work: &mut Workspace,
    ) {
        let rebuilt = &mut frame.stations[index];
        let residual = &mut frame.residual[self.bins()];
        work.remodulator.process(self.modulation.filter(), &mut work.spectrum);
        bins::extrapolate(&work.spectrum, momentum, &mut rebuilt.latest, &mut rebuilt.estimate);
        let subtracted = &mut rebuilt.subtracted;
        bins::replace(
            self.path.response(),
            &rebuilt.estimate,
            self.amplitude,
            subtracted,
            residual,
        );
    }

    /// Follows the amplitude and the frequency, straight after [`Self::rebuild`]. With a
    /// `forgetting` factor it also learns the multiplex, and `with_channel` the channel.
    pub(super) fn learn(
        &mut self,
        forgetting: Option<f32>,
        with_channel: bool,
        work: &mut Workspace,
    ) {
        work.remodulator.envelope(&mut work.envelope);
        let level = mean(&work.envelope[VALID]);
        if !level.is_normal() {
            return;
        }
        let frequency_hz = self.frequency_hz(mean(&work.remodulator.steps()[VALID]));
        self.carrier_hz += CARRIER_GAIN * (frequency_hz - self.carrier_hz);
        let mut powers = Vec::new();
        bins::band_powers(&work.spectrum, &mut powers);
        for (measured, power) in self.measured.iter_mut().zip(powers) {
            *measured += SHAPE_GAIN * (power - *measured);
        }
        self.waited += 1;
        if let Some(forgetting) = forgetting {
            self.waited = 0;
            if with_channel {
                self.learn_channel(level, forgetting, work);
            }
            let Workspace { remodulator, transform, envelope, .. } = work;
            self.modulation.learn(remodulator, transform, envelope, level, forgetting);
            self.make_shape();
        }
        self.amplitude *= 1.0 + AMPLITUDE_GAIN * (level - 1.0);
    }

    fn learn_channel(&mut self, level: f32, forgetting: f32, work: &mut Workspace) {
        bins::multiply(&work.spectrum, &self.gains, self.amplitude, &mut work.samples);
        work.transform.inverse(&work.samples, &mut work.spectrum);
        let rejection = self.modulation.rejection();
        self.amplitude *= self.path.learn(level, rejection, &self.measured, forgetting, work);
    }

    /// Moves a moving path on to the next frame.
    pub(super) fn predict(&mut self, work: &mut Workspace) {
        self.amplitude *= self.path.predict(self.amplitude, &self.measured, work);
    }

    pub(super) fn note_motion(&mut self) {
        self.path.note_motion(self.amplitude, &self.measured);
    }

    /// Looks for an echo beyond its taps, by correlating the residual with S. Returns whether it
    /// found one, and made room for it.
    pub(super) fn add_late_echo(
        &mut self,
        frames: &[Frame],
        index: usize,
        work: &mut Workspace,
    ) -> bool {
        let peak = self.measured.iter().copied().fold(0.0, f32::max);
        work.spectrum.fill(Complex32::ZERO);
        let mut total = 0.0;
        for frame in frames {
            let pairs = frame.residual[self.bins()].iter().zip(&frame.stations[index].latest);
            for (bin, (sum, (residual, source))) in work.spectrum.iter_mut().zip(pairs).enumerate()
            {
                // Flattening the spectrum sharpens the peak.
                let weight = 1.0 / (self.measured[bin / BAND] + 0.01 * peak);
                *sum += residual * source.conj() * weight;
                total += source.norm_sqr() * weight;
            }
        }
        work.transform.inverse(&work.spectrum, &mut work.samples);
        let samples = |seconds: f64| (seconds * self.grid.station_rate_hz()) as usize;
        let share = |delay: &usize| (work.samples[*delay] / (total * self.amplitude)).norm_sqr();
        let delays = samples(DELAYS_S.end - ECHO_REACH_S)..samples(MAX_DELAY_S);
        let strongest = delays.max_by(|a, b| share(a).total_cmp(&share(b)));
        let Some(delay) = strongest.filter(|delay| share(delay) > MIN_ECHO_SHARE) else {
            return false;
        };
        let reach = samples(ECHO_REACH_S);
        self.path.add_taps((delay - reach) as isize..(delay + reach + 1) as isize);
        true
    }

    /// Appends the frame's MPX for a receiver tuned to `tuned_hz`, straight after [`Self::rebuild`].
    pub(super) fn append_mpx(&self, tuned_hz: f64, work: &Workspace, mpx: &mut Vec<f32>) {
        let offset = ((self.frequency_hz(0.0) - tuned_hz) / FULL_DEVIATION_HZ) as f32;
        let gain = (self.grid.mpx_rate_hz() / (TAU * FULL_DEVIATION_HZ)) as f32;
        let steps = work.remodulator.steps();
        if self.grid.oversampling == 1 {
            mpx.extend(steps[VALID].iter().map(|step| offset + gain * step));
        } else {
            let pairs = steps[VALID.start - 1..VALID.end - 1].as_chunks::<2>().0;
            mpx.extend(pairs.iter().map(|pair| offset + gain * (pair[0] + pair[1])));
        }
    }

    /// The delay in seconds and the relative power of the strongest echo.
    pub(super) fn echo(&self) -> Option<(f64, f32)> {
        super::echo::strongest(self.path.response(), &self.shape, self.grid.station_rate_hz())
    }

    /// How much G passes in each of its bands, where H is 1.
    pub(super) fn shares(&self) -> &[f32] {
        &self.shares
    }

    /// The frequency at which its samples turn by `step` radians each.
    fn frequency_hz(&self, step: f32) -> f64 {
        let centre_hz = self.grid.hz((self.bins().start + STATION_LEN / 2) as f64);
        centre_hz + f64::from(step) / TAU * self.grid.station_rate_hz()
    }

    fn make_shape(&mut self) {
        let top_hz = self.modulation.top_hz();
        let share = |(band, measured): (usize, &f32)| {
            let density = fm_density(self.grid.middle_hz(band) - self.carrier_hz, top_hz);
            ((density * self.grid.band_hz()) as f32 + measured) / 2.0
        };
        self.shape = self.bands().zip(&self.measured).map(share).collect();
    }
}
