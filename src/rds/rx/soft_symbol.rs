//! What the demodulator hands to block sync: a hard decision, and its reliability.

/// The log-likelihood ratio that block sync gives a sliced symbol: about one in fifty is taken to
/// be wrong. Higher locks sooner on clean bits, and later on damaged ones.
const SLICED_LLR: f32 = 4.0;

/// A channel symbol, before differential decoding. Its polarity is arbitrary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SoftSymbol {
    pub(crate) is_high: bool,
    /// P(`is_high` is wrong) / P(it is right), which is e^-|LLR|: 0 is certain, 1 says nothing.
    pub(crate) error_odds: f32,
    /// As a ratio; NaN where there was no signal to measure.
    pub(crate) ebn0: f32,
    /// The time of the symbol's centre.
    pub(crate) time_s: f64,
}

impl SoftSymbol {
    /// Stands for what came before the input, or after it.
    pub(crate) const ERASED: Self =
        Self { is_high: false, error_odds: 1.0, ebn0: f32::NAN, time_s: 0.0 };

    pub(crate) fn is_erased(&self) -> bool {
        self.error_odds >= 1.0
    }

    /// The same symbol with its reliability thrown away.
    pub(crate) fn sliced(self) -> Self {
        Self { error_odds: (-SLICED_LLR).exp(), ..self }
    }

    /// The opposite decision, with the odds that this is wrong in turn.
    pub(crate) fn flipped(self, error_odds: f32) -> Self {
        Self { is_high: !self.is_high, error_odds, ..self }
    }
}
