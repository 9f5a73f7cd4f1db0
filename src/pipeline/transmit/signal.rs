//! Writes the transmitter's samples, a block at a time.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::audio::{Audio, AudioInput};
use super::feed::Feed;
use super::job::Job;
use super::length::Length;
use super::pace::Pace;
use crate::io::format::{Signal, SignalFormat};
use crate::io::input::Recording;
use crate::io::interrupt;
use crate::io::note::note;
use crate::io::sink::Sink;
use crate::io::source::Source;
use crate::rds::Transmitter;

const MPX_RATE_HZ: f64 = 192_000.0;
const IQ_RATE_HZ: f64 = 2_400_000.0;
/// Long enough to be cheap, short enough for commands to act at once.
const BLOCK_S: f64 = 0.02;
/// Added noise may clip one sample in this many without a warning.
const SAMPLES_PER_NOISE_PEAK: u64 = 10_000;

pub(super) fn write(job: &Job, format: SignalFormat) -> Result<()> {
    let is_iq = job.format.is_iq();
    let mix = job.mix.as_deref().map(|path| open_mix(path, job.rate_hz)).transpose()?;
    let rate_hz = match &mix {
        Some(mix) => mix.info().rate_hz,
        None => job.rate_hz.unwrap_or(if is_iq { IQ_RATE_HZ } else { MPX_RATE_HZ }),
    };
    let length = Length::of(job)?;
    let (feed, groups) = Feed::start(job)?;
    let iq_offset_hz = is_iq.then_some(job.offset_hz);
    let mut transmitter = Transmitter::with_groups(groups, rate_hz, iq_offset_hz, &job.options)?;
    if let Length::Loop { groups } = length {
        transmitter.close_loop(groups, length.samples(rate_hz));
    }
    let start_audio =
        |input: &AudioInput| input.start(rate_hz, transmitter.audio_ceiling(), job.is_on_air());
    let audio = job.audio.as_ref().map(start_audio).transpose()?;
    let sink = job.destination.open(format, rate_hz, job.offset_hz)?;
    let pace = Pace::new(job, length);
    let mut run =
        Run { transmitter, feed, sink, pace, length, rate_hz, is_iq, written: 0, beyond_scale: 0 };
    match mix {
        Some(mix) => run.mix(mix)?,
        None => run.generate(audio)?,
    }
    let tolerated = job.options.noise.map_or(0, |_| run.written / SAMPLES_PER_NOISE_PEAK);
    if run.beyond_scale > tolerated {
        note!(
            "biphase: warning: {} samples lie beyond full scale (75 kHz); only f32 holds them \
             unclipped",
            run.beyond_scale
        );
    }
    run.sink.finish().context("cannot write the output")
}

/// `rate_hz` is for a multiplex with no header.
fn open_mix(path: &Path, rate_hz: Option<f64>) -> Result<Box<dyn Source>> {
    let has_header = SignalFormat::from_extension(path).is_some_and(|it| it.raw_layout().is_none());
    let source = Recording::mpx(path, rate_hz.filter(|_| !has_header)).open()?;
    let own_hz = source.info().rate_hz;
    ensure!(
        rate_hz.is_none_or(|hz| hz == own_hz),
        "--mix keeps the rate of its multiplex, {own_hz} Hz: leave -r out"
    );
    ensure!(
        source.info().signal == Signal::Mpx { channels: 1 },
        "--mix takes MPX with one channel"
    );
    Ok(source)
}

struct Run {
    transmitter: Transmitter,
    feed: Feed,
    sink: Box<dyn Sink>,
    pace: Pace,
    length: Length,
    rate_hz: f64,
    is_iq: bool,
    written: u64,
    beyond_scale: u64,
}

impl Run {
    fn generate(&mut self, mut audio: Option<Audio>) -> Result<()> {
        let total = self.length.samples(self.rate_hz);
        let block = (self.rate_hz * BLOCK_S) as u64;
        let (mut stereo, mut output) = (Vec::new(), Vec::new());
        while self.written < total && !interrupt::requested() && !self.has_ended(audio.as_ref()) {
            let samples = block.min(total - self.written) as usize;
            if let Some(audio) = &mut audio {
                stereo.resize(2 * samples, 0.0);
                audio.fill(&mut stereo, total - self.written)?;
            }
            self.feed.supply(self.transmitter.groups())?;
            output.resize(samples * self.values_per_sample(), 0.0);
            self.transmitter.fill_with_audio(&stereo, &mut output);
            self.write(&output)?;
        }
        Ok(())
    }

    fn has_ended(&self, audio: Option<&Audio>) -> bool {
        match self.length {
            Length::OfInput => self.transmitter.has_ended() || audio.is_some_and(Audio::has_ended),
            Length::Endless => self.transmitter.has_ended(),
            Length::Exactly { .. } | Length::Loop { .. } => false,
        }
    }

    fn mix(&mut self, mut source: Box<dyn Source>) -> Result<()> {
        let mut left = self.length.samples(self.rate_hz);
        let mut output = Vec::new();
        while left > 0
            && !interrupt::requested()
            && let Some(samples) = source.read().context("cannot read the multiplex")?
        {
            let samples = &samples[..left.min(samples.len() as u64) as usize];
            left -= samples.len() as u64;
            for block in samples.chunks(self.transmitter.mix_block_samples()) {
                self.feed.supply(self.transmitter.groups())?;
                output.clear();
                self.transmitter.mix(block, &mut output);
                self.write(&output)?;
            }
        }
        self.feed.supply(self.transmitter.groups())?;
        output.clear();
        self.transmitter.finish_mix(&mut output);
        self.write(&output)?;
        ensure!(self.written > 0, "the multiplex of --mix holds no samples");
        if !self.transmitter.has_found_pilot() {
            note!("biphase: the multiplex has no pilot, so the subcarrier ran free");
        }
        Ok(())
    }

    fn write(&mut self, output: &[f32]) -> Result<()> {
        if !self.is_iq {
            self.beyond_scale += output.iter().filter(|sample| sample.abs() > 1.0).count() as u64;
        }
        self.sink.write(output).context("cannot write the output")?;
        self.written += (output.len() / self.values_per_sample()) as u64;
        self.pace.reach(self.written as f64 / self.rate_hz);
        Ok(())
    }

    fn values_per_sample(&self) -> usize {
        if self.is_iq { 2 } else { 1 }
    }
}
