//! The ratio of two sample rates.

/// `numerator / denominator` in lowest terms, to the millihertz.
pub(super) fn ratio(numerator: f64, denominator: f64) -> (u64, u64) {
    let quotient = numerator / denominator;
    if (quotient - quotient.round()).abs() < 1e-9 {
        return (quotient.round() as u64, 1);
    }
    let [numerator, denominator] = [numerator, denominator].map(|hz| (hz * 1e3).round() as u64);
    let divisor = greatest_common_divisor(numerator, denominator);
    (numerator / divisor, denominator / divisor)
}

pub(super) fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
