//! Programme audio, read and processed on its own thread so that a stall cannot stop the signal.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::fm::audio_processor::AudioProcessor;
use crate::io::audio::{self, RawAudio};
use crate::io::note::note;

/// Frames of input that are processed and handed over at a time.
const PIECE_FRAMES: usize = 4096;
/// On the air, audio that is this late has stalled. A sound card's pipe holds about 0.17 s.
const STALL_TIMEOUT: Duration = Duration::from_millis(120);
/// Time for the program at the other end of a pipe to start.
const START_TIMEOUT: Duration = Duration::from_millis(500);
/// Audio fades in and out over this long, where it would otherwise click.
const FADE_S: f64 = 0.005;

#[derive(Clone)]
pub(crate) struct AudioInput {
    pub(crate) path: PathBuf,
    pub(crate) raw: RawAudio,
    pub(crate) repeats: bool,
    pub(crate) gain_db: f64,
    pub(crate) preemphasis_us: f64,
}

impl AudioInput {
    fn open(&self, path: &Path) -> Result<Box<dyn crate::io::source::Source>> {
        audio::open(path, self.raw)
            .with_context(|| format!("cannot read the audio {}", path.display()))
    }

    /// The length of an audio file, by reading it: headers are often wrong or silent about it.
    pub(super) fn seconds(&self) -> Result<Option<f64>> {
        let path = &self.path;
        if !path.is_file() {
            return Ok(None);
        }
        let (mut source, mut seconds) = (self.open(path)?, 0.0);
        while let Some(values) = source.read().context("cannot read the audio")?.map(<[f32]>::len) {
            seconds += values as f64 / source.info().frame_len() as f64 / source.info().rate_hz;
        }
        Ok(Some(seconds))
    }

    /// `is_on_air` fills a stall with silence, where otherwise the signal would wait.
    pub(super) fn start(&self, rate_hz: f64, ceiling: f32, is_on_air: bool) -> Result<Audio> {
        let path = self.path.clone();
        let may_stall = is_on_air && !path.is_file();
        let (args, (sender, pieces)) = (self.clone(), mpsc::sync_channel(2));
        std::thread::spawn(move || {
            if let Err(error) = args.produce(&path, rate_hz, ceiling, is_on_air, &sender) {
                let _ = sender.send(Err(error));
            }
        });
        let mut audio = Audio {
            pieces,
            rate_hz,
            may_stall,
            is_on_air: false,
            is_stalled: false,
            has_ended: false,
            waiting: Vec::new(),
            used: 0,
            gain: 1.0,
        };
        audio.receive(START_TIMEOUT)?;
        audio.is_on_air = is_on_air;
        Ok(audio)
    }

    fn produce(
        &self,
        path: &Path,
        rate_hz: f64,
        ceiling: f32,
        is_on_air: bool,
        pieces: &SyncSender<Result<Vec<f32>>>,
    ) -> Result<()> {
        let (tau_s, gain) = (self.preemphasis_us * 1e-6, 10f32.powf(self.gain_db as f32 / 20.0));
        // With the channels and the rate that it is made for.
        let mut current: Option<(AudioProcessor, (usize, f64))> = None;
        let (mut source, mut samples, mut has_played) = (self.open(path)?, Vec::new(), false);
        loop {
            let Some(read) = source.read().context("cannot read the audio")? else {
                // On the air, a FIFO goes on with its next writer.
                let is_fifo = path != Path::new("-") && !path.is_file();
                if (is_fifo && is_on_air)
                    || (self.repeats && path.is_file() && std::mem::take(&mut has_played))
                {
                    source = self.open(path)?;
                    continue;
                }
                let (mut processor, _) = current.context("the audio holds no samples")?;
                let mut rest = Vec::new();
                processor.finish(&mut rest);
                return Ok(pieces.send(Ok(rest))?);
            };
            read.clone_into(&mut samples);
            has_played |= !samples.is_empty();
            let layout @ (channels, audio_hz) = (source.info().frame_len(), source.info().rate_hz);
            let (processor, _) = match current.take().filter(|(_, made_for)| *made_for == layout) {
                Some(same) => current.insert(same),
                None => current.insert((
                    AudioProcessor::new(channels, audio_hz, rate_hz, tau_s, gain, ceiling)?,
                    layout,
                )),
            };
            let frames =
                PIECE_FRAMES.min((PIECE_FRAMES as f64 * 8.0 * audio_hz / rate_hz) as usize + 1);
            for piece in samples.chunks(frames * channels) {
                let mut processed = Vec::new();
                processor.process(piece, &mut processed);
                pieces.send(Ok(processed))?;
            }
        }
    }
}

pub(super) struct Audio {
    pieces: Receiver<Result<Vec<f32>>>,
    rate_hz: f64,
    may_stall: bool,
    is_on_air: bool,
    is_stalled: bool,
    has_ended: bool,
    waiting: Vec<f32>,
    used: usize,
    gain: f32,
}

impl Audio {
    pub(super) fn has_ended(&self) -> bool {
        self.has_ended && self.used == self.waiting.len()
    }

    /// Fills `stereo` with left and right in turn. `frames_left` is to the end of the whole signal.
    pub(super) fn fill(&mut self, stereo: &mut [f32], frames_left: u64) -> Result<()> {
        let fade_frames = FADE_S * self.rate_hz;
        // In a stall the silence comes a little faster than it plays, and no faster.
        let length = Duration::from_secs_f64(stereo.len() as f64 / 2.0 / self.rate_hz);
        while self.waiting.len() - self.used < stereo.len() + 2 * fade_frames as usize
            && self.receive(if self.is_stalled { length.mul_f64(0.8) } else { STALL_TIMEOUT })?
        {
        }
        let waiting = &self.waiting[self.used..];
        let (count, until_silence) =
            (waiting.len().min(stereo.len()), (waiting.len() as u64 / 2).min(frames_left));
        stereo[..count].copy_from_slice(&waiting[..count]);
        stereo[count..].fill(0.0);
        self.used += count;
        if self.gain < 1.0 || (until_silence as f64) < (count / 2) as f64 + fade_frames.floor() {
            let step = fade_frames.recip() as f32;
            for (frame, left) in stereo[..count].chunks_exact_mut(2).zip((0..until_silence).rev()) {
                self.gain = (self.gain + step).min(left as f32 * step).min(1.0);
                frame[0] *= self.gain;
                frame[1] *= self.gain;
            }
        }
        Ok(())
    }

    /// False if nothing came.
    fn receive(&mut self, timeout: Duration) -> Result<bool> {
        let was_stalled = std::mem::take(&mut self.is_stalled);
        match self.pieces.recv_timeout(if self.may_stall { timeout } else { Duration::MAX }) {
            Ok(Ok(piece)) => {
                self.waiting.drain(..std::mem::take(&mut self.used));
                self.waiting.extend(piece);
                return Ok(true);
            }
            Ok(Err(error)) if self.is_on_air => note!("biphase: {error:#}; going on without audio"),
            Ok(Err(error)) => return Err(error),
            Err(RecvTimeoutError::Timeout) => {
                if !was_stalled {
                    note!("biphase: the audio has stalled; pilot and RDS go on");
                }
                self.is_stalled = true;
            }
            Err(RecvTimeoutError::Disconnected) => {
                if !std::mem::replace(&mut self.has_ended, true) && self.is_on_air {
                    note!("biphase: the audio has ended; pilot and RDS go on");
                }
            }
        }
        Ok(false)
    }
}
