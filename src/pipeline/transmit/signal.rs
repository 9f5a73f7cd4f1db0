//! Writes the transmitter's samples, a block at a time.

use anyhow::{Context, Result, ensure};

use super::feed::Feed;
use super::job::Job;
use super::length::Length;
use super::mix::Mix;
use super::pace::Pace;
use super::playout::{Player, Playout};
use crate::fm::IQ_RATES_HZ;
use crate::io::audio::Tags;
use crate::io::format::SignalFormat;
use crate::io::interrupt;
use crate::io::note::note;
use crate::io::sink::Sink;
use crate::rds::Transmitter;

const MPX_RATE_HZ: f64 = 192_000.0;
const IQ_RATE_HZ: f64 = 2_400_000.0;
/// Long enough to be cheap, short enough for commands to act at once.
const BLOCK_S: f64 = 0.02;
/// Added noise may clip one sample in this many without a warning.
const SAMPLES_PER_NOISE_PEAK: u64 = 10_000;

pub(super) fn write(job: &Job, format: SignalFormat) -> Result<()> {
    let is_iq = job.format.is_iq();
    let mut mix = job.mix.as_ref().map(|mix| Mix::open(mix, job.rate_hz, is_iq)).transpose()?;
    let rate_hz = match &mut mix {
        Some(mix) => rate_for_mix(job, mix)?,
        None => job.rate_hz.unwrap_or(if is_iq { IQ_RATE_HZ } else { MPX_RATE_HZ }),
    };
    let length = Length::of(job)?;
    let (feed, groups) = Feed::start(job)?;
    let iq_offset_hz = is_iq.then_some(job.offset_hz);
    let mut transmitter = Transmitter::with_groups(groups, rate_hz, iq_offset_hz, &job.options)?;
    if let Length::Loop { groups } = length {
        transmitter.close_loop(groups, length.samples(rate_hz));
    }
    transmitter.end_audio_after(length.samples(rate_hz));
    length.warn_if_short_for_logo(job);
    let playout = job.audio.as_ref().map(|audio| {
        let ends_signal = audio.ends_signal || (job.seconds.is_none() && !job.is_on_air());
        Playout::start(audio, job.is_on_air(), ends_signal)
    });
    let playout = playout.transpose()?;
    let mut run = Run {
        transmitter,
        feed,
        sink: job.destination.open(format, job.encoding, rate_hz, job.offset_hz)?,
        pace: Pace::new(job, length),
        length,
        rate_hz,
        is_iq,
        sends_tags: job.audio.as_ref().is_some_and(|audio| audio.programme.sends_tags),
        written: 0,
        beyond_scale: 0,
    };
    match mix {
        Some(mix) => run.mix(mix)?,
        None => run.generate(playout)?,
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

/// MPX keeps the rate of the given multiplex. So does IQ, unless it is told another or needs more.
fn rate_for_mix(job: &Job, mix: &mut Mix) -> Result<f64> {
    let own_hz = mix.rate_hz();
    if !job.format.is_iq() {
        ensure!(
            job.rate_hz.is_none_or(|hz| hz == own_hz),
            "--mix keeps the rate of its multiplex, {own_hz} Hz: leave -r out"
        );
        return Ok(own_hz);
    }
    let rate_hz = match job.rate_hz {
        Some(rate_hz) => rate_hz,
        None if IQ_RATES_HZ.contains(&own_hz) => {
            note!("biphase: the IQ has the rate of its multiplex, {own_hz} Hz; -r gives another");
            own_hz
        }
        None => IQ_RATE_HZ,
    };
    crate::rds::Error::check_iq(rate_hz, job.offset_hz, IQ_RATES_HZ)?;
    mix.resample_to(rate_hz);
    Ok(rate_hz)
}

struct Run {
    transmitter: Transmitter,
    feed: Feed,
    sink: Box<dyn Sink>,
    pace: Pace,
    length: Length,
    rate_hz: f64,
    is_iq: bool,
    sends_tags: bool,
    written: u64,
    beyond_scale: u64,
}

impl Run {
    fn generate(&mut self, mut playout: Option<Playout>) -> Result<()> {
        let total = self.length.samples(self.rate_hz);
        let block = (self.rate_hz * BLOCK_S) as u64;
        let mut output = Vec::new();
        while self.written < total && !interrupt::requested() && !self.has_ended(playout.as_ref()) {
            let samples = block.min(total - self.written) as usize;
            if let Some(playout) = &mut playout {
                playout.supply(self, samples as f64 / self.rate_hz)?;
            }
            self.supply_groups()?;
            output.resize(samples * self.values_per_sample(), 0.0);
            self.transmitter.fill(&mut output);
            self.write(&output)?;
        }
        Ok(())
    }

    fn has_ended(&self, playout: Option<&Playout>) -> bool {
        let has_audio_ended =
            playout.is_some_and(Playout::has_ended_signal) && self.transmitter.queued_audio() == 0;
        let is_loop = matches!(self.length, Length::Loop { .. });
        (has_audio_ended && !is_loop)
            || (self.length.seconds().is_none() && self.transmitter.has_ended())
    }

    fn mix(&mut self, mut source: Mix) -> Result<()> {
        let mut left = self.length.samples(self.rate_hz);
        let mut output = Vec::new();
        while left > 0
            && !interrupt::requested()
            && let Some(samples) = source.read()?
        {
            let samples = &samples[..left.min(samples.len() as u64) as usize];
            left -= samples.len() as u64;
            for block in samples.chunks(self.transmitter.mix_block_samples()) {
                self.supply_groups()?;
                output.clear();
                self.transmitter.mix(block, &mut output);
                self.write(&output)?;
            }
        }
        self.supply_groups()?;
        output.clear();
        self.transmitter.finish_mix(&mut output);
        self.write(&output)?;
        ensure!(self.written > 0, "the multiplex of --mix holds no samples");
        if !self.transmitter.has_found_pilot() {
            note!("biphase: the multiplex has no pilot, so the subcarrier ran free");
        }
        Ok(())
    }

    fn supply_groups(&mut self) -> Result<()> {
        let next_group_s =
            self.written as f64 / self.rate_hz + self.transmitter.seconds_to_next_group();
        self.feed.supply(self.transmitter.groups(), next_group_s)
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

impl Player for Run {
    fn held_s(&self) -> f64 {
        self.transmitter.queued_audio() as f64 / self.rate_hz
    }

    fn push(&mut self, samples: &[f32], channels: usize, rate_hz: f64) -> Result<()> {
        Ok(self.transmitter.push_audio(samples, channels, rate_hz)?)
    }

    fn interrupt(&mut self) {
        self.transmitter.interrupt_audio();
    }

    fn set_speed(&mut self, speed: f64) {
        self.transmitter.set_audio_speed(speed);
    }

    fn report(&mut self, state: &'static str) {
        self.feed.report_audio(state);
    }

    fn announce(&mut self, tags: &Tags) {
        if self.sends_tags {
            self.feed.announce(tags);
        }
    }
}
