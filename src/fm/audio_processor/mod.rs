//! Programme audio, made ready for the stereo coder.
//!
//! ```text
//! any rate -> 15 kHz band, 192 kS/s -> AGC -> pre-emphasis -> limiter -> power -> the MPX's rate
//! ```
//! The stages in the middle run at one rate, so they carry on from one track to the next.

mod agc;
mod power_limiter;
mod slow_gain;
#[cfg(test)]
mod tests;

use agc::Agc;
use biphase_dsp::taps::LowPass;
use biphase_dsp::transmit::{EmphasisLimiter, Limiter, Resampler, Spline};
use power_limiter::PowerLimiter;
use slow_gain::{BLOCK_FRAMES, SlowGain};

use crate::error::Error;

/// Stops where the upper stereo sideband would reach the RDS, at 54.6 kHz.
const BAND: LowPass = LowPass { pass_hz: 15_000.0, stop_hz: 16_500.0, attenuation_db: 80.0 };
/// Audio at a low rate is flat to this share of half that rate.
const LOW_RATE_PASS_SHARE: f64 = 0.94;
const RATES_HZ: std::ops::RangeInclusive<f64> = 8_000.0..=384_000.0;
/// High enough for the limiter to see the peaks between the audio's own samples.
const WORKING_RATE_HZ: f64 = 192_000.0;
/// Audio fades in and out over this long, where it would otherwise click.
const FADE_S: f64 = 0.005;
/// The two limiters together hold back less than this.
const LIMITER_DELAY_S: f64 = 0.01;
/// Input is worked in pieces of this length, which stay in the processor's cache.
const PIECE_S: f64 = 0.01;
/// Input beyond this is damage, and would hold the limiters down for a long time.
const MAX_SAMPLE: f32 = 16.0;

/// What is done to the audio.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) tau_s: f64,
    pub(crate) gain: f32,
    pub(crate) has_agc: bool,
    /// Audio at full scale comes out at this level, times the gain, and never above it.
    pub(crate) ceiling: f32,
    /// The mean square that the audio may add to the multiplex over any 60 s.
    pub(crate) max_power: Option<f64>,
    pub(crate) is_stereo: bool,
}

/// Refuses audio that cannot be processed.
pub(crate) fn check_layout(channels: usize, rate_hz: f64) -> Result<(), Error> {
    if RATES_HZ.contains(&rate_hz) && (1..=2).contains(&channels) {
        return Ok(());
    }
    Err(Error::Setting(format!(
        "the audio has {channels} channels at {rate_hz} Hz, and must be mono or stereo at 8 to \
         384 kHz"
    )))
}

#[derive(Clone, Debug)]
pub(crate) struct AudioProcessor {
    settings: Settings,
    mpx_hz: f64,
    /// While audio is playing; with the rate that it takes.
    resampler: Option<(Resampler, f64)>,
    speed: f64,
    /// Working frames since the audio began, as far as the fade goes.
    faded_in: usize,
    agc: Option<SlowGain<Agc>>,
    emphasis: EmphasisLimiter,
    limiter: Limiter,
    power_limiter: Option<SlowGain<PowerLimiter>>,
    spline: Spline,
    /// The two buffers that the stages hand back and forth.
    stereo: Vec<f32>,
    working: Vec<f32>,
}

impl AudioProcessor {
    pub(crate) fn new(settings: Settings, mpx_hz: f64) -> Self {
        let Settings { ceiling, is_stereo, .. } = settings;
        let block_s = BLOCK_FRAMES as f64 / WORKING_RATE_HZ;
        let agc = Agc::new(settings.gain * ceiling, block_s as f32);
        let power_limiter = |limit| PowerLimiter::new(limit, ceiling, is_stereo, block_s);
        Self {
            settings,
            mpx_hz,
            resampler: None,
            speed: 1.0,
            faded_in: 0,
            agc: settings.has_agc.then(|| SlowGain::new(agc)),
            emphasis: EmphasisLimiter::new(settings.tau_s, ceiling, WORKING_RATE_HZ),
            limiter: Limiter::new(ceiling, WORKING_RATE_HZ),
            power_limiter: settings.max_power.map(power_limiter).map(SlowGain::new),
            spline: Spline::new(WORKING_RATE_HZ, mpx_hz),
            stereo: Vec::new(),
            working: Vec::new(),
        }
    }

    /// Plays the audio this many times as fast as its rate says, to follow its source's clock.
    pub(crate) fn set_speed(&mut self, speed: f64) {
        self.speed = speed;
        if let Some((resampler, _)) = &mut self.resampler {
            resampler.set_speed(speed);
        }
    }

    /// Appends left and right in turn, at the rate of the multiplex. Channels and rate may differ
    /// from those of the last call.
    pub(crate) fn process(
        &mut self,
        audio: &[f32],
        channels: usize,
        rate_hz: f64,
        output: &mut Vec<f32>,
    ) -> Result<(), Error> {
        check_layout(channels, rate_hz)?;
        if !audio.len().is_multiple_of(channels) {
            return Err(Error::Setting("the audio has a left sample with no right".into()));
        }
        let mut resampler = match self.resampler.take() {
            Some((resampler, own_hz)) if own_hz == rate_hz => resampler,
            other => {
                if let Some((resampler, _)) = other {
                    self.working.clear();
                    resampler.finish(&mut self.working);
                    self.level(output);
                }
                self.new_resampler(rate_hz)
            }
        };
        let gain = self.settings.gain * self.settings.ceiling;
        let scale = |value: f32| if value.abs() <= MAX_SAMPLE { gain * value } else { 0.0 };
        for piece in audio.chunks((PIECE_S * rate_hz) as usize * channels) {
            self.stereo.clear();
            match channels {
                1 => self.stereo.extend(piece.iter().flat_map(|value| [scale(*value); 2])),
                _ => self.stereo.extend(piece.iter().map(|value| scale(*value))),
            }
            self.working.clear();
            resampler.process(&self.stereo, &mut self.working);
            self.level(output);
        }
        self.resampler = Some((resampler, rate_hz));
        Ok(())
    }

    /// Appends what the stages still hold, faded out. Audio that comes later fades in.
    pub(crate) fn finish(&mut self, output: &mut Vec<f32>) {
        let Some((resampler, _)) = self.resampler.take() else { return };
        let first = output.len();
        self.working.clear();
        resampler.finish(&mut self.working);
        self.working
            .resize(self.working.len() + 2 * (LIMITER_DELAY_S * WORKING_RATE_HZ) as usize, 0.0);
        self.level(output);
        // The audio ends about a millisecond before the padding does.
        let end = output.len() - 2 * (0.001 * self.mpx_hz) as usize;
        output.truncate(end);
        let frames = (end - first) / 2;
        fade_out(&mut output[first..], frames as u64, self.mpx_hz);
        self.faded_in = 0;
    }

    fn new_resampler(&self, rate_hz: f64) -> Resampler {
        let stop_hz = BAND.stop_hz.min(rate_hz / 2.0);
        let pass_hz = BAND.pass_hz.min(LOW_RATE_PASS_SHARE * stop_hz);
        let band = LowPass { pass_hz, stop_hz, ..BAND };
        let mut resampler = Resampler::new(band, rate_hz, WORKING_RATE_HZ, true);
        resampler.set_speed(self.speed);
        resampler
    }

    /// Takes `working` through the stages that set its level.
    fn level(&mut self, output: &mut Vec<f32>) {
        let fade_frames = (FADE_S * WORKING_RATE_HZ) as usize;
        for frame in self.working.chunks_exact_mut(2).take(fade_frames - self.faded_in) {
            scale_frame(frame, self.faded_in as f32 / fade_frames as f32);
            self.faded_in += 1;
        }
        if let Some(agc) = &mut self.agc {
            agc.process(&mut self.working);
        }
        self.stereo.clear();
        self.emphasis.process(&self.working, &mut self.stereo);
        self.working.clear();
        self.limiter.process(&self.stereo, &mut self.working);
        if let Some(power_limiter) = &mut self.power_limiter {
            power_limiter.process(&mut self.working);
        }
        self.spline.process(&self.working, output);
    }
}

/// Fades what is near to a silence that comes `frames_left` after the start of `stereo`.
pub(crate) fn fade_out(stereo: &mut [f32], frames_left: u64, rate_hz: f64) {
    let fade_frames = (FADE_S * rate_hz) as u64;
    let untouched = frames_left.saturating_sub(fade_frames).min(stereo.len() as u64 / 2);
    for (frame, number) in stereo[2 * untouched as usize..].chunks_exact_mut(2).zip(untouched..) {
        scale_frame(frame, frames_left.saturating_sub(number + 1) as f32 / fade_frames as f32);
    }
}

fn scale_frame(frame: &mut [f32], gain: f32) {
    frame[0] *= gain;
    frame[1] *= gain;
}
