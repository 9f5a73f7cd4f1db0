//! The receiver of one channel of a band.

use biphase_dsp::Complex32;
use biphase_dsp::taps::LowPass;

use super::result::ScanResult;
use crate::fm::FULL_DEVIATION_HZ;
use crate::fm::front_end::{FrontEnd, FrontEndMode};
use crate::rds::station::StationDecoder;
use crate::rds::{Error, Options, Receiver, Reception};

/// Narrower lets in less of the neighbours, but distorts loud passages.
pub(super) const CHANNEL: LowPass = LowPass { pass_hz: 75e3, stop_hz: 122e3, attenuation_db: 60.0 };
/// A carrier further than this from a channel's centre belongs to another channel.
pub(super) const MAX_MISTUNING_HZ: f64 = 56e3;
/// Levels are taken from one sample in this many.
const LEVEL_STRIDE: usize = 61;
/// Variance of the power over its squared mean: 1 for noise, and this for FM 9 dB above it.
const MAX_CARRIER_ROUGHNESS: f64 = 0.22;

#[derive(Clone)]
pub(super) struct ChannelReceiver {
    front_end: FrontEnd,
    receiver: Receiver,
    decoder: StationDecoder,
    moments: Moments,
}

/// Sums over `count` samples.
#[derive(Clone, Copy, Default)]
struct Moments {
    power: f64,
    power_squared: f64,
    /// In units of the full deviation.
    frequency: f64,
    count: f64,
}

/// Buffers that the channels on one thread share, so that they stay in the cache.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) iq: Vec<Complex32>,
    mpx: Vec<f32>,
    heard: Vec<Reception>,
}

impl ChannelReceiver {
    pub(super) fn new(rate_hz: f64, options: Options) -> Result<Self, Error> {
        Ok(Self {
            front_end: FrontEnd::for_channel(rate_hz, FrontEndMode::Plain),
            receiver: Receiver::mpx(rate_hz, options)?,
            decoder: StationDecoder::new(),
            moments: Moments::default(),
        })
    }

    /// Takes the channel's samples from `scratch.iq`.
    pub(super) fn process(&mut self, scratch: &mut Scratch, is_last: bool) {
        let Scratch { iq, mpx, heard } = scratch;
        mpx.clear();
        self.front_end.process(bytemuck::cast_slice(iq), mpx);
        self.receiver.process(mpx, heard);
        if is_last {
            self.receiver.finish(heard);
        }
        for (sample, frequency) in iq.iter().zip(&*mpx).step_by(LEVEL_STRIDE) {
            let power = f64::from(sample.norm_sqr());
            self.moments.power += power;
            self.moments.power_squared += power * power;
            self.moments.frequency += f64::from(*frequency);
            self.moments.count += 1.0;
        }
        for reception in heard.drain(..) {
            self.decoder.read(&reception);
        }
    }

    /// The station, if it has RDS. With `lists_carriers`, any FM carrier will do.
    pub(super) fn result(&self, frequency_hz: f64, lists_carriers: bool) -> Option<ScanResult> {
        let sums = self.moments;
        let power = sums.power / sums.count;
        let roughness = sums.power_squared / sums.count / (power * power) - 1.0;
        let mistuning_hz = (sums.frequency / sums.count).abs() * FULL_DEVIATION_HZ;
        let is_carrier = lists_carriers && roughness < MAX_CARRIER_ROUGHNESS;
        let station = self.decoder.station();
        let is_listed = mistuning_hz < MAX_MISTUNING_HZ && (station.is_some() || is_carrier);
        is_listed.then(|| ScanResult {
            frequency_hz,
            level_db: 10.0 * power.log10(),
            mistuning_hz,
            ..station.map(ScanResult::of).unwrap_or_default()
        })
    }
}
