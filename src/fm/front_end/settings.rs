//! What the caller chooses: whether the front end adapts, how wide its channel is, and how much
//! work it may do.

use biphase_dsp::taps::LowPass;

/// How IQ becomes the multiplex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrontEndMode {
    /// Find neighbours, echoes, spurs and impulses, and remove them
    #[default]
    Adaptive,
    /// A fixed channel filter and a discriminator
    Plain,
}

/// How much of the band around the station is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Width {
    /// For a multiplex that ends at 60 kHz.
    #[default]
    Normal,
    /// For subcarriers up to 78 kHz.
    Wide,
    /// For measuring: it shaves none of the sidebands.
    Full,
}

impl Width {
    /// The fixed channel filter. Narrower lets in less noise and less of the neighbours, but
    /// distorts loud passages and weakens high subcarriers.
    pub(super) fn filter(self) -> LowPass {
        match self {
            Self::Normal => LowPass { pass_hz: 75e3, stop_hz: 135e3, attenuation_db: 50.0 },
            Self::Wide => LowPass { pass_hz: 100e3, stop_hz: 155e3, attenuation_db: 50.0 },
            Self::Full => LowPass { pass_hz: 125e3, stop_hz: 165e3, attenuation_db: 50.0 },
        }
    }

    /// The multiplex ends just below this.
    pub(super) fn mpx_top_hz(self) -> f64 {
        match self {
            Self::Normal => 60.5e3,
            Self::Wide | Self::Full => 79.5e3,
        }
    }

    /// The rate that a capture is decimated to: a whole fraction of its own.
    pub(super) fn mpx_rate_hz(self, rate_hz: f64) -> f64 {
        let min_rate_hz = match self {
            Self::Normal => 240e3,
            Self::Wide => 280e3,
            Self::Full => 330e3,
        };
        rate_hz / (rate_hz / min_rate_hz).floor().max(1.0)
    }
}

/// A cap on the adaptive front end's work, for a live pipeline that falls behind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// The fixed channel filter alone.
    Minimal,
    /// Also the adaptive filter, and removal of spurs and impulses.
    Low,
    /// Every stage, with fewer iterations.
    Reduced,
    /// All that helps.
    #[default]
    Full,
}

impl Effort {
    /// The next cheaper one, if there is one.
    pub(crate) fn lower(self) -> Option<Self> {
        match self {
            Self::Full => Some(Self::Reduced),
            Self::Reduced => Some(Self::Low),
            Self::Low => Some(Self::Minimal),
            Self::Minimal => None,
        }
    }

    /// The next costlier one, if there is one.
    pub(crate) fn higher(self) -> Option<Self> {
        match self {
            Self::Minimal => Some(Self::Low),
            Self::Low => Some(Self::Reduced),
            Self::Reduced => Some(Self::Full),
            Self::Full => None,
        }
    }
}
