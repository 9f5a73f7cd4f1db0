//! An FFT and its inverse, planned once.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

/// Neither direction is scaled.
#[derive(Clone)]
pub struct Transform {
    /// Plans never change, so a panic cannot leave one broken.
    plans: Arc<AssertUnwindSafe<Plans>>,
    scratch: Vec<Complex32>,
}

struct Plans {
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
}

impl Transform {
    /// For `len` samples.
    pub fn new(len: usize) -> Self {
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(len);
        let inverse = planner.plan_fft_inverse(len);
        let scratch = forward.get_immutable_scratch_len().max(inverse.get_immutable_scratch_len());
        Self {
            plans: Arc::new(AssertUnwindSafe(Plans { forward, inverse })),
            scratch: vec![Complex32::ZERO; scratch],
        }
    }

    /// From samples to bins.
    pub fn forward(&mut self, samples: &[Complex32], bins: &mut [Complex32]) {
        self.plans.forward.process_immutable_with_scratch(samples, bins, &mut self.scratch);
    }

    /// From bins to samples.
    pub fn inverse(&mut self, bins: &[Complex32], samples: &mut [Complex32]) {
        self.plans.inverse.process_immutable_with_scratch(bins, samples, &mut self.scratch);
    }
}

impl fmt::Debug for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Transform({})", self.plans.forward.len())
    }
}
