//! The largest magnitude in a block of values.

/// For a length that is a multiple of 16. Several running peaks let the comparisons vectorise.
pub(super) fn peak(block: &[f32]) -> f32 {
    const LANES: usize = 16;
    debug_assert!(block.len().is_multiple_of(LANES));
    let higher = |a: f32, b: f32| if a > b { a } else { b };
    let mut peaks = [0.0; LANES];
    for samples in block.as_chunks::<LANES>().0 {
        for (peak, sample) in peaks.iter_mut().zip(samples) {
            *peak = higher(*peak, sample.abs());
        }
    }
    let quarters: [f32; 4] = std::array::from_fn(|n| {
        higher(higher(peaks[n], peaks[n + 4]), higher(peaks[n + 8], peaks[n + 12]))
    });
    quarters.into_iter().fold(0.0, higher)
}
