//! The multiplex that RDS is added to.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use biphase_dsp::taps::LowPass;
use biphase_dsp::transmit::Resampler;

use crate::io::format::{Signal, SignalFormat};
use crate::io::input::Recording;
use crate::io::note::note;
use crate::io::source::{Source, wav};
use crate::io::stop;
use crate::rds::{Options, Receiver};

/// Enough to tell a WAV or a FLAC.
const MAGIC_BYTES: usize = 16;
/// For so long it is searched for RDS of its own, which this many whole groups prove.
const SEARCH_S: f64 = 5.0;
const PROOF_GROUPS: usize = 2;
/// At another rate it is kept up to this share of the lower rate, and this frequency.
const PASS_SHARE: f64 = 0.42;
const MAX_PASS_HZ: f64 = 100e3;
const ATTENUATION_DB: f64 = 80.0;
/// Input is resampled in pieces of this many samples, to bound the output of each.
const PIECE_SAMPLES: usize = 2048;

pub(crate) struct MixSettings {
    pub(crate) path: PathBuf,
    /// For a multiplex with no header.
    pub(crate) rate_hz: Option<f64>,
}

pub(super) struct Mix {
    source: Box<dyn Source>,
    search: Option<RdsSearch>,
    /// Read, and from `used` on not yet given out.
    waiting: Vec<f32>,
    used: usize,
    resampler: Option<Resampler>,
    output: Vec<f32>,
}

struct RdsSearch {
    receiver: Receiver,
    samples_left: usize,
    groups: usize,
}

impl Mix {
    /// `output_hz` also stands for the rate of a multiplex with no header.
    pub(super) fn open(
        settings: &MixSettings,
        output_hz: Option<f64>,
        is_iq: bool,
    ) -> Result<Self> {
        let path = &settings.path;
        let mut bytes = stop::may_block(|| Recording::mpx(path, None).open_bytes())?;
        let head = bytes.peek(MAGIC_BYTES).context("cannot read the multiplex")?;
        let has_header = match SignalFormat::from_extension(path) {
            Some(format) => format.raw_layout().is_none(),
            None => is_iq && (wav::is_wav(head) || head.starts_with(b"fLaC")),
        };
        let rate_hz = settings.rate_hz.or(output_hz.filter(|_| !has_header));
        let source = Recording::mpx(path, rate_hz).open_samples(bytes)?;
        let is_mono = source.info().signal == Signal::Mpx { channels: 1 };
        ensure!(is_mono, "--mix takes MPX with one channel");
        let rate_hz = source.info().rate_hz;
        let search = RdsSearch {
            receiver: Receiver::mpx(rate_hz, Options::default())?,
            samples_left: (SEARCH_S * rate_hz) as usize,
            groups: 0,
        };
        Ok(Self {
            source,
            search: Some(search),
            waiting: Vec::new(),
            used: 0,
            resampler: None,
            output: Vec::new(),
        })
    }

    pub(super) fn rate_hz(&self) -> f64 {
        self.source.info().rate_hz
    }

    pub(super) fn resample_to(&mut self, to_hz: f64) {
        let from_hz = self.rate_hz();
        let lower_hz = from_hz.min(to_hz);
        let pass_hz = MAX_PASS_HZ.min(PASS_SHARE * lower_hz);
        let stop_hz = pass_hz / PASS_SHARE / 2.0;
        let band = LowPass { pass_hz, stop_hz, attenuation_db: ATTENUATION_DB };
        self.resampler = (from_hz != to_hz).then(|| Resampler::new(band, from_hz, to_hz, false));
    }

    /// The next samples; `None` at the end.
    pub(super) fn read(&mut self) -> Result<Option<&[f32]>> {
        let mut stereo = Vec::new();
        if self.used == self.waiting.len() {
            let samples = self.source.read().context("cannot read the multiplex")?;
            self.search.take_if(|search| search.is_over_with(samples));
            match (samples, &self.resampler) {
                (Some(samples), _) => samples.clone_into(&mut self.waiting),
                (None, None) => return Ok(None),
                (None, Some(_)) => self.waiting.clear(),
            }
            self.used = 0;
            if let Some(resampler) = self.resampler.take_if(|_| samples.is_none()) {
                resampler.finish(&mut stereo);
            }
        }
        let start = self.used;
        self.used = self.waiting.len().min(start + PIECE_SAMPLES);
        let piece = &self.waiting[start..self.used];
        match &mut self.resampler {
            // The resampler has two channels, of which one is used.
            Some(resampler) => {
                let doubled: Vec<f32> = piece.iter().flat_map(|sample| [*sample; 2]).collect();
                resampler.process(&doubled, &mut stereo);
            }
            None if stereo.is_empty() => return Ok(Some(piece)),
            None => {}
        }
        self.output.clear();
        self.output.extend(stereo.iter().step_by(2));
        Ok(Some(&self.output))
    }
}

impl RdsSearch {
    fn is_over_with(&mut self, samples: Option<&[f32]>) -> bool {
        let mut heard = Vec::new();
        match samples {
            Some(samples) => self.receiver.process(samples, &mut heard),
            None => self.receiver.finish(&mut heard),
        }
        self.groups += heard.iter().filter(|it| it.group.whole().is_some()).count();
        self.samples_left = samples.map_or(0, |it| self.samples_left.saturating_sub(it.len()));
        if self.groups >= PROOF_GROUPS {
            note!(
                "biphase: warning: the multiplex of --mix already has RDS, and the two will garble each other"
            );
        }
        self.groups >= PROOF_GROUPS || self.samples_left == 0
    }
}
