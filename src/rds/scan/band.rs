//! A receiver for each channel of a wideband signal, on all cores.
//!
//! Every channel is received through a fixed filter. Beside that, the adaptive front end takes apart
//! the stations that trouble each other, and each of those gets a second receiver.

use std::ops::RangeInclusive;

use biphase_dsp::Complex32;

use super::ghosts::{without_ghosts, without_images};
use super::plain::PlainChannels;
use super::plan::Tuning;
use super::result::ScanResult;
use super::separated::SeparatedChannels;
use crate::fm::IQ_RATES_HZ;
use crate::fm::front_end::{Effort, FrontEndMode};
use crate::rds::{Error, Options};

/// Blocks, of about a millisecond, that are received at once. More wake the threads less often, but
/// leave the cache.
const BATCH_BLOCKS: usize = 24;

pub(crate) struct Band {
    rate_hz: f64,
    center_hz: f64,
    listed_hz: RangeInclusive<f64>,
    plain: PlainChannels,
    separated: Option<SeparatedChannels>,
    input: Vec<Complex32>,
    samples_used: u64,
}

impl Band {
    pub(crate) fn new(rate_hz: f64, tuning: &Tuning, options: Options) -> Result<Self, Error> {
        Error::check_iq(rate_hz, 0.0, IQ_RATES_HZ)?;
        let separated = match options.front_end {
            FrontEndMode::Plain => None,
            FrontEndMode::Adaptive => Some(SeparatedChannels::new(rate_hz, tuning, options)?),
        };
        Ok(Self {
            rate_hz,
            center_hz: tuning.center_hz,
            listed_hz: tuning.listed_hz.clone(),
            plain: PlainChannels::new(rate_hz, tuning, options)?,
            separated,
            input: Vec::new(),
            samples_used: 0,
        })
    }

    pub(crate) fn process(&mut self, iq: &[f32]) {
        self.input.extend_from_slice(bytemuck::cast_slice(iq));
        while self.plain.whole_blocks(self.input.len()) >= BATCH_BLOCKS {
            self.receive(BATCH_BLOCKS);
        }
    }

    /// Receives what the end of the input left waiting.
    pub(crate) fn finish(&mut self) {
        self.receive(self.plain.whole_blocks(self.input.len()));
        self.plain.finish();
        if let Some(separated) = &mut self.separated {
            separated.finish();
        }
    }

    pub(crate) fn set_effort(&mut self, effort: Effort) {
        if let Some(separated) = &mut self.separated {
            separated.set_effort(effort);
        }
    }

    /// Stops receiving the channels that have shown no carrier, which saves most of the work.
    pub(crate) fn keep_only_carriers(&mut self) {
        self.plain.keep_only_carriers();
    }

    /// The stations heard since the last call, in order of frequency. With `lists_carriers`, also
    /// those with no RDS. Their times count from `start_s`.
    pub(crate) fn take_results(&mut self, lists_carriers: bool, start_s: f64) -> Vec<ScanResult> {
        let mut results = self.plain.take_results(lists_carriers);
        if let Some(separated) = &mut self.separated {
            let now_s = self.samples_used as f64 / self.rate_hz;
            for result in separated.take_results(lists_carriers, now_s) {
                merge(&mut results, result);
            }
        }
        let mut results = without_ghosts(without_images(&results, self.center_hz));
        results.retain(|result| self.listed_hz.contains(&result.frequency_hz));
        for result in &mut results {
            result.first_heard_s += start_s;
            result.last_heard_s += start_s;
        }
        results
    }

    fn receive(&mut self, blocks: usize) {
        let used = blocks * self.plain.hop();
        let Self { plain, separated, input, .. } = self;
        rayon::join(
            || {
                if let Some(separated) = separated {
                    separated.process(bytemuck::cast_slice(&input[..used]));
                }
            },
            || plain.process(input, blocks),
        );
        self.input.drain(..used);
        self.samples_used += used as u64;
    }
}

/// Adds a separated station to the plain results. Its level and tuning are its own, where the fixed
/// filter's include the neighbours'.
fn merge(results: &mut Vec<ScanResult>, separated: ScanResult) {
    let is_here = |plain: &ScanResult| plain.frequency_hz == separated.frequency_hz;
    if let Some(plain) = results.iter_mut().find(|plain| plain.is_same_station(&separated)) {
        // Both receivers heard the same groups.
        let pi_count = plain.pi_count.max(separated.pi_count);
        plain.extend(separated);
        plain.pi_count = pi_count;
    } else if separated.pi.is_some() || !results.iter().any(is_here) {
        results.retain(|plain| !is_here(plain) || plain.pi.is_some());
        results.push(separated);
    }
}
