//! Every station in a wideband signal: a receiver for each channel of the raster, on all cores.

use biphase_dsp::Complex32;
use biphase_dsp::channelizer::{Channel, Channelizer};
use biphase_dsp::fm::Discriminator;
use biphase_dsp::taps::LowPass;
use rayon::prelude::*;

use super::station::{Decoder, Event, TextKind};
use super::waveform::{FULL_DEVIATION_HZ, IQ_RATES_HZ};
use super::{Error, Options, Receiver, Reception};

const CHANNEL: LowPass = LowPass { pass_hz: 75e3, stop_hz: 122e3, attenuation_db: 60.0 };
const CHANNEL_RATE_HZ: f64 = 245e3;
/// Blocks, of about a millisecond, that each task takes at once.
const BATCH_BLOCKS: usize = 24;
/// Levels are taken from one sample in this many.
const LEVEL_STRIDE: usize = 61;
/// A channel this near a stronger one with the same PI only hears that one's skirt.
const SKIRT_HZ: f64 = 260e3;
/// A carrier further than this from a channel's centre belongs to another channel.
const MAX_MISTUNING_HZ: f64 = 56e3;
/// A receiver's mirror image lies at least this far below the station.
const IMAGE_DB: f64 = 20.0;
/// Variance of the power over its squared mean: 1 for noise, and this for FM 9 dB above it.
const ROUGHEST_CARRIER: f64 = 0.22;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ScanResult {
    pub(crate) frequency_hz: f64,
    pub(crate) level_db: f64,
    /// How far the carrier lies from that frequency.
    pub(crate) mistuning_hz: f64,
    pub(crate) pi: Option<u16>,
    pub(crate) ps: Option<String>,
    pub(crate) pty: Option<u8>,
    pub(crate) radiotext: Option<String>,
}

struct ChannelReceiver {
    channel: Channel,
    discriminator: Discriminator,
    receiver: Receiver,
    decoder: Decoder,
    finding: ScanResult,
    /// Sums over `count` samples: of the power, of its square, and of the frequency.
    sums: [f64; 3],
    count: f64,
}

/// Buffers that the listeners on one thread share, so that they stay in the cache.
#[derive(Default)]
struct Scratch {
    iq: Vec<Complex32>,
    mpx: Vec<f32>,
    heard: Vec<Reception>,
}

pub(crate) struct Band {
    center_hz: f64,
    channelizer: Channelizer,
    listeners: Vec<ChannelReceiver>,
    input: Vec<Complex32>,
    spectra: Vec<Complex32>,
}

impl Band {
    /// Listens on each of `frequencies_hz`, in IQ whose middle is `center_hz`.
    pub(crate) fn new(
        rate_hz: f64,
        center_hz: f64,
        frequencies_hz: &[f64],
        options: Options,
    ) -> Result<Self, Error> {
        Error::check_iq(rate_hz, 0.0, IQ_RATES_HZ)?;
        let channelizer = Channelizer::new(rate_hz, CHANNEL_RATE_HZ, CHANNEL);
        let receiver = Receiver::mpx(channelizer.channel_rate_hz(), options)?;
        let listener = |&frequency_hz: &f64| ChannelReceiver {
            channel: channelizer.channel(frequency_hz - center_hz),
            discriminator: Discriminator::new(
                0.0,
                FULL_DEVIATION_HZ,
                channelizer.channel_rate_hz(),
            ),
            receiver: receiver.clone(),
            decoder: Decoder::new(false),
            finding: ScanResult { frequency_hz, ..ScanResult::default() },
            sums: [0.0; 3],
            count: 0.0,
        };
        let listeners = frequencies_hz.iter().map(listener).collect();
        Ok(Self { center_hz, channelizer, listeners, input: Vec::new(), spectra: Vec::new() })
    }

    pub(crate) fn process(&mut self, iq: &[f32]) {
        self.input.extend_from_slice(bytemuck::cast_slice(iq));
        while self.blocks() >= BATCH_BLOCKS {
            self.run(BATCH_BLOCKS, false);
        }
    }

    /// The stations with RDS, and with `carriers` also those without. Neighbours may still hold
    /// the same station: see [`without_ghosts`].
    pub(crate) fn finish(mut self, carriers: bool) -> Vec<ScanResult> {
        self.run(self.blocks(), true);
        let found: Vec<ScanResult> =
            self.listeners.into_iter().filter_map(|it| it.finding(carriers)).collect();
        let is_image = |weak: &ScanResult, strong: &ScanResult| {
            let is_mirrored = (weak.frequency_hz + strong.frequency_hz - 2.0 * self.center_hz)
                .abs()
                < MAX_MISTUNING_HZ;
            is_mirrored
                && strong.level_db > weak.level_db + IMAGE_DB
                && weak.pi.is_none_or(|pi| strong.pi == Some(pi))
        };
        found
            .iter()
            .filter(|weak| !found.iter().any(|strong| is_image(weak, strong)))
            .cloned()
            .collect()
    }

    fn blocks(&self) -> usize {
        let overlap = self.channelizer.block_len() - self.channelizer.hop();
        self.input.len().saturating_sub(overlap) / self.channelizer.hop()
    }

    fn run(&mut self, blocks: usize, is_last: bool) {
        let (channelizer, length) = (&self.channelizer, self.channelizer.block_len());
        self.spectra.resize(blocks * length, Complex32::ZERO);
        let spectra =
            self.spectra.par_chunks_mut(length).enumerate().with_min_len(BATCH_BLOCKS / 8);
        spectra.for_each_init(Vec::new, |scratch, (block, spectrum)| {
            channelizer.transform(
                &self.input[block * channelizer.hop()..][..length],
                spectrum,
                scratch,
            );
        });
        self.input.drain(..blocks * channelizer.hop());
        self.listeners.par_iter_mut().for_each_init(Scratch::default, |scratch, listener| {
            scratch.iq.clear();
            for spectrum in self.spectra.chunks(length) {
                channelizer.extract(&mut listener.channel, spectrum, &mut scratch.iq);
            }
            listener.listen(scratch, is_last);
        });
    }
}

impl ChannelReceiver {
    fn listen(&mut self, Scratch { iq, mpx, heard }: &mut Scratch, is_last: bool) {
        mpx.clear();
        self.discriminator.process(iq, mpx);
        self.receiver.process(mpx, heard);
        if is_last {
            self.receiver.finish(heard);
        }
        for (sample, frequency) in iq.iter().zip(&*mpx).step_by(LEVEL_STRIDE) {
            let power = f64::from(sample.norm_sqr());
            let terms = [power, power * power, f64::from(*frequency)];
            self.sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            self.count += 1.0;
        }
        for field in heard.drain(..).flat_map(|reception| self.decoder.read(&reception)) {
            match field {
                Event::Pi(pi) if self.finding.pi != Some(pi) => {
                    self.finding = ScanResult {
                        pi: Some(pi),
                        frequency_hz: self.finding.frequency_hz,
                        ..<_>::default()
                    };
                }
                Event::Pty(pty) => self.finding.pty = Some(pty),
                Event::Text(TextKind::Name, text) => self.finding.ps = Some(text),
                Event::Text(TextKind::RadioText, text) => self.finding.radiotext = Some(text),
                _ => {}
            }
        }
    }

    fn finding(self, carriers: bool) -> Option<ScanResult> {
        let [power, power_squared, frequency] = self.sums.map(|sum| sum / self.count);
        let is_carrier = carriers && power_squared / (power * power) - 1.0 < ROUGHEST_CARRIER;
        let mistuning_hz = frequency.abs() * FULL_DEVIATION_HZ;
        let is_tuned = mistuning_hz < MAX_MISTUNING_HZ;
        let finding = ScanResult { level_db: 10.0 * power.log10(), mistuning_hz, ..self.finding };
        (is_tuned && (finding.pi.is_some() || is_carrier)).then_some(finding)
    }
}

/// Keeps the strongest of the channels that hear one station, in order of frequency.
pub(crate) fn without_ghosts(mut findings: Vec<ScanResult>) -> Vec<ScanResult> {
    // A quiet station is as strong in the next channel as in its own, but off centre there.
    let merit = |finding: &ScanResult| finding.level_db - finding.mistuning_hz / 10e3;
    findings.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut kept: Vec<ScanResult> = Vec::new();
    for weaker in findings {
        let is_its_source = |stronger: &ScanResult| match (
            (stronger.frequency_hz - weaker.frequency_hz).abs(),
            weaker.pi,
        ) {
            (distance_hz, Some(pi)) => distance_hz < SKIRT_HZ && stronger.pi == Some(pi),
            (distance_hz, None) => distance_hz < CHANNEL.stop_hz,
        };
        if !kept.iter().any(is_its_source) {
            kept.push(weaker);
        }
    }
    kept.sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
    kept
}
