//! Damage that the symbols' own error odds do not foresee.

use std::ops::RangeInclusive;

use crate::rds::rx::reception::BlockState;
use crate::rds::rx::soft_symbol::SoftSymbol;

/// The error odds of a sliced symbol, from a stream with no damaged blocks to one with nothing
/// else. Higher repairs more blocks, and more of them wrongly.
const SLICED_ERROR_ODDS: RangeInclusive<f32> = 0.003..=0.025;
/// The weight of one block in the share that is damaged. Higher follows a fade, and is noisier.
const DAMAGE_WEIGHT: f32 = 0.03;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ChannelModel {
    /// The odds that the carrier slips by half a turn at a symbol. That makes one wrong bit, where
    /// a wrong symbol makes two. Higher repairs such blocks, and trusts other repairs less.
    pub(super) phase_slip_odds: f32,
    /// The chance that a block is destroyed while its neighbours are not. Higher asks more of each
    /// block's own symbols.
    pub(super) burst_probability: f32,
    /// The symbols bring no error odds of their own.
    pub(super) is_sliced: bool,
}

impl ChannelModel {
    /// Symbols from our demapper.
    pub(crate) const SOFT: Self =
        Self { phase_slip_odds: 1e-5, burst_probability: 0.0005, is_sliced: false };
    /// Hard decisions, in which a fade or a click does not show.
    pub(crate) const SLICED: Self =
        Self { phase_slip_odds: 3e-3, burst_probability: 0.03, is_sliced: true };
}

/// Gives sliced symbols error odds, by the share of recent blocks that were damaged.
#[derive(Clone, Debug, Default)]
pub(super) struct ErrorRateEstimator {
    damaged_share: f32,
}

impl ErrorRateEstimator {
    pub(super) fn with_error_odds(&self, symbols: &[SoftSymbol]) -> Vec<SoftSymbol> {
        let (least, most) = SLICED_ERROR_ODDS.into_inner();
        let error_odds = least + self.damaged_share * (most - least);
        let rated = |symbol: &SoftSymbol| {
            if symbol.is_erased() { *symbol } else { SoftSymbol { error_odds, ..*symbol } }
        };
        symbols.iter().map(rated).collect()
    }

    pub(super) fn learn(&mut self, states: [BlockState; 4]) {
        for state in states {
            let is_damaged = f32::from(state != BlockState::Clean);
            self.damaged_share += DAMAGE_WEIGHT * (is_damaged - self.damaged_share);
        }
    }
}
