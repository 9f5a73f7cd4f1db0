//! What a command assumes where the user and the recording are silent.

use crate::io::format::SignalFormat;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Defaults {
    /// Of input with no header and no known extension.
    pub(crate) format: Option<SignalFormat>,
    /// Of raw IQ.
    pub(crate) iq_rate_hz: Option<f64>,
    /// The command has no use for MPX.
    pub(crate) iq_only: bool,
    pub(crate) radio_rate_hz: f64,
    /// What a radio receives without `--freq`.
    pub(crate) frequency_hz: Option<f64>,
    /// How far beside the station a radio is tuned, to keep its DC spike out of the channel.
    pub(crate) tune_beside_hz: f64,
    /// The signal comes in bursts, so that a radio needs a fixed gain.
    pub(crate) has_bursts: bool,
}

impl Defaults {
    /// One FM station, as MPX or IQ.
    pub(crate) const FM: Self = Self {
        format: Some(SignalFormat::Mpx),
        iq_rate_hz: None,
        iq_only: false,
        radio_rate_hz: 1_024_000.0,
        frequency_hz: None,
        tune_beside_hz: 250_000.0,
        has_bursts: false,
    };

    /// UAT at two samples a bit.
    pub(crate) const UAT: Self = Self {
        format: Some(SignalFormat::Cs16),
        iq_rate_hz: Some(2_083_334.0),
        iq_only: true,
        radio_rate_hz: 2_083_334.0,
        frequency_hz: Some(978e6),
        tune_beside_hz: 0.0,
        has_bursts: true,
    };
}
