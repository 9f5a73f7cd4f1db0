//! Tells whether each of two channels holds an FM multiplex.
//!
//! Single bins of a windowed DFT are averaged over short pieces (Bartlett's method). A multiplex
//! shows a pilot, or the two lobes of RDS, well above the gaps on both sides of them.

use biphase_dsp::Complex32;
use biphase_dsp::oscillator::Oscillator;
use biphase_dsp::taps::kaiser;

use crate::rds::waveform::{PILOT_HZ, SUBCARRIER_HZ};

/// The length of one piece, which resolves about 300 Hz.
pub(crate) const DETECTOR_PIECE_S: f64 = 0.01;
/// Higher keeps loud audio out of the gaps, but widens each bin.
const WINDOW_ATTENUATION_DB: f64 = 70.0;
/// From the pilot: the gap below it, and the gap above.
const PILOT_GAPS_HZ: [[f64; 1]; 2] = [[-600.0], [600.0]];
/// From the subcarrier: where RDS is strongest, and the gaps beyond its edges.
const RDS_PEAKS_HZ: [f64; 6] = [-1300.0, -1000.0, -700.0, 700.0, 1000.0, 1300.0];
const RDS_GAPS_HZ: [[f64; 2]; 2] = [[-3300.0, -3000.0], [3000.0, 3300.0]];
/// Power over that of the gaps. Lower finds weaker stations, and takes noise for one more often.
const MIN_PILOT_RATIO: f64 = 10.0;
const MIN_RDS_RATIO: f64 = 3.0;
/// The squared coherence above which the RDS of both channels is one signal.
const MIN_COHERENCE: f64 = 0.95;

/// What the two channels hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MpxPresence {
    /// Left, then right.
    pub(crate) has_mpx: [bool; 2],
    /// Two stations may share a pilot and a programme, so only their RDS is compared.
    pub(crate) is_same_station: bool,
}

/// `means` is the DC level of each channel.
pub(crate) fn detect_mpx(frames: &[[f32; 2]], means: [f64; 2], rate_hz: f64) -> MpxPresence {
    let analyser = Analyser::new(frames, means, rate_hz);
    let pilot = analyser.bins(PILOT_HZ, &[0.0]);
    let pilot_gaps = PILOT_GAPS_HZ.map(|gap_hz| analyser.bins(PILOT_HZ, &gap_hz));
    let rds = analyser.bins(SUBCARRIER_HZ, &RDS_PEAKS_HZ);
    let rds_gaps = RDS_GAPS_HZ.map(|gap_hz| analyser.bins(SUBCARRIER_HZ, &gap_hz));
    let has_mpx = [0, 1].map(|side| {
        pilot.stands_above(&pilot_gaps, MIN_PILOT_RATIO, side)
            || rds.stands_above(&rds_gaps, MIN_RDS_RATIO, side)
    });
    let is_same_station = rds.cross_power().powi(2) > MIN_COHERENCE * rds.power(0) * rds.power(1);
    MpxPresence { has_mpx, is_same_station }
}

struct Analyser<'a> {
    frames: &'a [[f32; 2]],
    means: [f64; 2],
    rate_hz: f64,
    window: Vec<f32>,
}

impl<'a> Analyser<'a> {
    fn new(frames: &'a [[f32; 2]], means: [f64; 2], rate_hz: f64) -> Self {
        let length = ((rate_hz * DETECTOR_PIECE_S) as usize).max(1);
        let weight = |n: usize| kaiser(2.0 * n as f64 / length as f64 - 1.0, WINDOW_ATTENUATION_DB);
        Self { frames, means, rate_hz, window: (0..length).map(|n| weight(n) as f32).collect() }
    }

    fn bins(&self, centre_hz: f64, offsets_hz: &[f64]) -> Bins {
        let mut bins = Vec::new();
        for offset_hz in offsets_hz {
            let oscillator = Oscillator::new(centre_hz + offset_hz, self.rate_hz);
            let taps: Vec<Complex32> =
                self.window.iter().zip(0..).map(|(weight, n)| oscillator.at(n) * weight).collect();
            for piece in self.frames.chunks_exact(taps.len()) {
                bins.push([0, 1].map(|side| self.correlate(piece, &taps, side)));
            }
        }
        Bins(bins)
    }

    fn correlate(&self, piece: &[[f32; 2]], taps: &[Complex32], side: usize) -> Complex32 {
        let mean = self.means[side] as f32;
        piece.iter().zip(taps).map(|(frame, tap)| tap * (frame[side] - mean)).sum()
    }
}

/// The amplitude on both channels, for each frequency and piece.
struct Bins(Vec<[Complex32; 2]>);

impl Bins {
    fn power(&self, side: usize) -> f64 {
        let sum: f64 = self.0.iter().map(|bin| f64::from(bin[side].norm()).powi(2)).sum();
        sum / self.0.len() as f64
    }

    fn cross_power(&self) -> f64 {
        let sum: Complex32 = self.0.iter().map(|[left, right]| left * right.conj()).sum();
        f64::from((sum / self.0.len() as f32).norm())
    }

    fn stands_above(&self, gaps: &[Self; 2], ratio: f64, side: usize) -> bool {
        gaps.iter().all(|gap| self.power(side) > ratio * gap.power(side))
    }
}
