//! Programme audio, made ready for the stereo coder: filtered, emphasised, resampled and limited.

use biphase_dsp::fir::Fir;
use biphase_dsp::taps::LowPass;
use biphase_dsp::transmit::{Limiter, emphasis_taps};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler, WindowFunction};

use crate::error::Error;

/// Stops where the upper stereo sideband would reach the RDS, at 54.6 kHz.
const BAND: LowPass = LowPass { pass_hz: 15_000.0, stop_hz: 16_500.0, attenuation_db: 80.0 };
const RATES_HZ: std::ops::RangeInclusive<f64> = 8_000.0..=384_000.0;
const RESAMPLER_FRAMES: usize = 1024;
/// Rates with no common factor make the resampler's blocks as long as a second.
const MAX_RESAMPLED_FRAMES: usize = 1 << 21;

pub(crate) struct AudioProcessor {
    channels: usize,
    stereo: Vec<f32>,
    emphasis: Fir,
    emphasised: Vec<f32>,
    resampler: Fft<f32>,
    resampled: Vec<f32>,
    limiter: Limiter,
}

impl AudioProcessor {
    /// Audio at full scale comes out at `ceiling`, times `gain`, and never above it.
    pub(crate) fn new(
        channels: usize,
        audio_hz: f64,
        mpx_hz: f64,
        tau_s: f64,
        gain: f32,
        ceiling: f32,
    ) -> Result<Self, Error> {
        let refuse = |reason: String| Error::Setting(reason);
        if !RATES_HZ.contains(&audio_hz) || channels > 2 {
            let needs = "mono or stereo at 8 to 384 kHz";
            return Err(refuse(format!(
                "the audio has {channels} channels at {audio_hz} Hz, and must be {needs}"
            )));
        }
        let [from, to] = [audio_hz, mpx_hz].map(|hz| hz.round() as usize);
        if (1..=from)
            .find(|frames| (frames * to) % from == 0)
            .is_none_or(|frames| frames * to / from > MAX_RESAMPLED_FRAMES)
        {
            return Err(refuse(format!(
                "audio at {from} Hz cannot be resampled to {to} Hz: choose a rounder rate"
            )));
        }
        let stop_hz = BAND.stop_hz.min(audio_hz / 2.0);
        let band = LowPass { pass_hz: BAND.pass_hz.min(0.94 * stop_hz), stop_hz, ..BAND };
        let taps =
            emphasis_taps(band, tau_s, audio_hz).iter().map(|tap| tap * gain * ceiling).collect();
        let window = WindowFunction::BlackmanHarris2;
        let resampler = Fft::new_custom(from, to, RESAMPLER_FRAMES, 1, 2, window, FixedSync::Both)
            .map_err(|error| refuse(error.to_string()))?;
        Ok(Self {
            channels,
            stereo: Vec::new(),
            emphasis: Fir::new(taps, 2),
            emphasised: Vec::new(),
            resampled: vec![0.0; 2 * resampler.output_frames_max()],
            resampler,
            limiter: Limiter::new(ceiling, mpx_hz),
        })
    }

    /// Appends left and right in turn, at the rate of the multiplex.
    pub(crate) fn process(&mut self, audio: &[f32], output: &mut Vec<f32>) {
        self.stereo.clear();
        self.stereo.extend(
            audio
                .chunks_exact(self.channels)
                .flat_map(|frame| [frame[0], frame[self.channels - 1]]),
        );
        self.emphasis.process(&self.stereo, &mut self.emphasised);
        let (from, to) = (self.resampler.input_frames_next(), self.resampler.output_frames_next());
        for block in self.emphasised.chunks_exact(2 * from) {
            let sizes = "the buffers have the sizes that the resampler asks for";
            let input = InterleavedSlice::new(block, 2, from).expect(sizes);
            let mut resampled = InterleavedSlice::new_mut(&mut self.resampled, 2, to).expect(sizes);
            self.resampler.process_into_buffer(&input, &mut resampled, None).expect(sizes);
            self.limiter.process(&self.resampled[..2 * to], output);
        }
        self.emphasised.drain(..self.emphasised.len() - self.emphasised.len() % (2 * from));
    }

    /// Appends what the filters still hold.
    pub(crate) fn finish(&mut self, output: &mut Vec<f32>) {
        self.process(&vec![0.0; 3 * self.channels * self.resampler.input_frames_next()], output);
    }
}
