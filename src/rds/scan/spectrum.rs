//! Levels across a wideband signal, by Welch's method: the mean of windowed power spectra.

use std::f32::consts::TAU;

use biphase_dsp::Complex32;
use biphase_dsp::spectrum::PowerSpectrum;

/// The widest that a bin may be.
const MAX_BIN_HZ: f64 = 5e3;
const MIN_BINS: usize = 64;
/// Nearly all of an FM station's power lies within this width.
const STATION_WIDTH_HZ: f64 = 160e3;
/// This share of the bins is taken to hold only noise.
const NOISE_SHARE: f64 = 0.15;
/// Higher misses weak stations, and lower takes ripples in the noise for stations.
const MIN_STATION_DB: f64 = 6.0;
/// Rounds of moving a window to the centre of the power within it.
const CENTRING_ROUNDS: usize = 4;

pub(crate) struct SpectrumMeter {
    rate_hz: f64,
    spectrum: PowerSpectrum,
    window: Vec<f32>,
    /// The samples to leave out between two spectra, and those of them still to come.
    pause: usize,
    pause_left: usize,
    block: Vec<Complex32>,
    /// From the lowest frequency to the highest.
    sums: Vec<f64>,
    count: usize,
}

impl SpectrumMeter {
    /// Takes one spectrum every `interval_s`.
    pub(crate) fn new(rate_hz: f64, interval_s: f64) -> Self {
        let bins = ((rate_hz / MAX_BIN_HZ) as usize).next_power_of_two().max(MIN_BINS);
        // Hann's window, scaled so that the bins add up to the signal's power.
        let gain = (2.0f32 / 3.0).sqrt() / bins as f32;
        let tap = |index: usize| gain * (1.0 - (TAU * index as f32 / bins as f32).cos());
        Self {
            rate_hz,
            spectrum: PowerSpectrum::new(bins),
            window: (0..bins).map(tap).collect(),
            pause: ((interval_s * rate_hz) as usize).saturating_sub(bins),
            pause_left: 0,
            block: Vec::new(),
            sums: vec![0.0; bins],
            count: 0,
        }
    }

    pub(crate) fn process(&mut self, iq: &[f32]) {
        let bins = self.sums.len();
        let mut rest: &[Complex32] = bytemuck::cast_slice(iq);
        while !rest.is_empty() {
            let skipped = self.pause_left.min(rest.len());
            self.pause_left -= skipped;
            let taken = (bins - self.block.len()).min(rest.len() - skipped);
            self.block.extend(&rest[skipped..][..taken]);
            rest = &rest[skipped + taken..];
            if self.block.len() == bins {
                self.add_block();
                self.pause_left = self.pause;
            }
        }
    }

    /// The spectra taken so far.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The power within `width_hz` around `offset_hz`. A carrier of magnitude 1 reads 0.
    pub(crate) fn level_dbfs(&self, offset_hz: f64, width_hz: f64) -> f64 {
        let sum: f64 = self.bins_around(offset_hz, width_hz).map(|(_, power)| power).sum();
        10.0 * (sum / self.count.max(1) as f64).max(1e-20).log10()
    }

    /// The offsets of what looks like FM stations, the strongest first.
    pub(crate) fn stations_hz(&self) -> Vec<f64> {
        let mut sorted = self.sums.clone();
        sorted.sort_by(f64::total_cmp);
        let noise = sorted[(NOISE_SHARE * sorted.len() as f64) as usize];
        let least = noise * STATION_WIDTH_HZ / self.bin_hz() * 10f64.powf(MIN_STATION_DB / 10.0);

        let steps = (self.rate_hz / STATION_WIDTH_HZ) as i32;
        let starts = (-steps..=steps).map(|step| f64::from(step) * STATION_WIDTH_HZ / 2.0);
        let mut peaks: Vec<(f64, f64)> = starts.filter_map(|start| self.climb(start)).collect();
        peaks.retain(|(_, power)| *power > least);
        peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut found: Vec<f64> = Vec::new();
        for (offset_hz, _) in peaks {
            if found.iter().all(|known_hz| (known_hz - offset_hz).abs() > STATION_WIDTH_HZ) {
                found.push(offset_hz);
            }
        }
        found
    }

    /// Mean shift: the offset and the power of the peak that a window settles on.
    fn climb(&self, start_hz: f64) -> Option<(f64, f64)> {
        let mut offset_hz = start_hz;
        let mut total = 0.0;
        for _ in 0..CENTRING_ROUNDS {
            let bins = || self.bins_around(offset_hz, STATION_WIDTH_HZ);
            total = bins().map(|(_, power)| power).sum();
            if total <= 0.0 {
                return None;
            }
            offset_hz = bins().map(|(hz, power)| hz * power).sum::<f64>() / total;
        }
        Some((offset_hz, total))
    }

    fn add_block(&mut self) {
        // Without the mean, the receiver's DC offset is not taken for a station.
        let bins = self.sums.len();
        let mean = self.block.iter().sum::<Complex32>() / bins as f32;
        let windowed = self.block.iter().zip(&self.window).map(|(value, tap)| (value - mean) * tap);
        for (bin, power) in self.spectrum.process(windowed).iter().enumerate() {
            self.sums[(bin + bins / 2) % bins] += f64::from(*power);
        }
        self.block.clear();
        self.count += 1;
    }

    fn bin_hz(&self) -> f64 {
        self.rate_hz / self.sums.len() as f64
    }

    /// The offset and the summed power of each.
    fn bins_around(&self, offset_hz: f64, width_hz: f64) -> impl Iterator<Item = (f64, f64)> {
        let bin_hz = self.bin_hz();
        let middle = (self.sums.len() / 2) as f64;
        let index = |hz: f64| ((hz / bin_hz + middle).round() as usize).min(self.sums.len() - 1);
        let bins = index(offset_hz - width_hz / 2.0)..=index(offset_hz + width_hz / 2.0);
        bins.map(move |bin| ((bin as f64 - middle) * bin_hz, self.sums[bin]))
    }
}

#[cfg(test)]
mod tests {
    use biphase_dsp::fm::Modulator;
    use biphase_dsp::noise::Noise;

    use super::*;

    #[test]
    fn finds_and_measures_stations_but_not_the_dc_offset() {
        let mut noise = Noise::new(1);
        let mut iq: Vec<f32> = (0..120_000).map(|_| 0.2 + 0.01 * noise.gaussian()).collect();
        let tone: Vec<f32> = (0..60_000).map(|index| 0.6 * (index as f32 * 0.02).sin()).collect();
        for (offset_hz, amplitude) in [(-400e3, 0.05), (300e3, 0.5)] {
            let mut station = Vec::new();
            Modulator::new(offset_hz, 75e3, 1.2e6).process(&tone, amplitude, &mut station);
            for (sum, value) in iq.iter_mut().zip(station) {
                *sum += value;
            }
        }
        let mut meter = SpectrumMeter::new(1.2e6, 0.0003);
        for piece in iq.chunks(334) {
            meter.process(piece);
        }
        let found = meter.stations_hz();
        assert_eq!(found.iter().map(|hz| (hz / 1e4).round()).collect::<Vec<_>>(), [30.0, -40.0]);
        assert!((meter.level_dbfs(300e3, 200e3) + 6.0).abs() < 0.2);
        assert!(meter.level_dbfs(0.0, 200e3) < -40.0);
    }
}
