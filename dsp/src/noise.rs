//! Seeded random numbers for test signals.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

/// A source of noise that repeats for the same seed.
#[derive(Clone, Debug)]
pub struct Noise(Pcg64Mcg);

impl Noise {
    /// Starts the sequence that belongs to `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    /// One Gaussian value of mean 0 and variance 1.
    pub fn gaussian(&mut self) -> f32 {
        self.0.sample(StandardNormal)
    }

    /// One value spread evenly over `0.0..1.0`.
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// One whole number spread evenly over `0..limit`, or 0 for a limit of 0.
    pub fn below(&mut self, limit: usize) -> usize {
        self.0.random_range(0..limit.max(1) as u64) as usize
    }

    /// Adds white Gaussian noise of standard deviation `sigma` to every sample.
    pub fn add(&mut self, sigma: f32, samples: &mut [f32]) {
        for sample in samples {
            *sample += sigma * self.gaussian();
        }
    }
}
