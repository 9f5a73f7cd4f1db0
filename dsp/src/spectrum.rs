//! Power spectra: the periodogram `P[k] = |Σ x[n] exp(-j2πkn / N)|²`.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

/// The squared magnitudes of an FFT, planned once.
#[derive(Clone)]
pub struct PowerSpectrum {
    fft: Arc<dyn Fft<f32>>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    power: Vec<f32>,
}

impl PowerSpectrum {
    /// A spectrum of `bins` bins, from 0 Hz upwards and round to the negative frequencies.
    pub fn new(bins: usize) -> Self {
        let fft = FftPlanner::new().plan_fft_forward(bins);
        let scratch = vec![Complex32::ZERO; fft.get_inplace_scratch_len()];
        Self { fft, bins: Vec::new(), scratch, power: vec![0.0; bins] }
    }

    /// The spectrum of `samples`, cut or padded with zeros to its length. It is not scaled.
    pub fn process(&mut self, samples: impl Iterator<Item = Complex32>) -> &[f32] {
        self.bins.clear();
        self.bins.extend(samples);
        self.bins.resize(self.power.len(), Complex32::ZERO);
        self.fft.process_with_scratch(&mut self.bins, &mut self.scratch);
        for (power, bin) in self.power.iter_mut().zip(&self.bins) {
            *power = bin.norm_sqr();
        }
        &self.power
    }

    /// Another name for [`Self::process`].
    pub fn of(&mut self, samples: impl Iterator<Item = Complex32>) -> &[f32] {
        self.process(samples)
    }
}

impl fmt::Debug for PowerSpectrum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PowerSpectrum({})", self.power.len())
    }
}
