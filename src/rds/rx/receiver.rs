//! The whole receiver, from samples to groups.

use super::blanker::Blanker;
use super::diagnosis::{Diagnosis, InputLevels};
use super::options::Options;
use super::reception::Reception;
use super::streams::Streams;
use crate::error::Error;
use crate::fm::front_end::{Effort, Finding, FrontEnd, FrontEndMode, Spectra, Width};
use crate::rds::waveform::MIN_RDS2_IQ_RATE_HZ;

/// Longer input is taken in pieces of this many values, which stay in the cache.
const PIECE_VALUES: usize = 16 * 1024;
/// Fewer impulses a second than this are not worth a mention.
const MIN_IMPULSES_PER_SECOND: f64 = 1.0;

/// Decodes the samples of one station to groups, in constant memory. How the samples are cut into
/// chunks changes nothing. A group comes out about 0.2 s after its last bit.
///
/// ```
/// use biphase::rds::{Options, Receiver};
///
/// let wav = hound::WavReader::open("fixtures/station.wav")?;
/// let mut receiver = Receiver::mpx(wav.spec().sample_rate.into(), Options::default())?;
/// let mpx: Vec<f32> = wav.into_samples::<i16>().flatten().map(f32::from).collect();
/// let mut heard = Vec::new();
/// receiver.process(&mpx, &mut heard);
/// receiver.finish(&mut heard);
/// assert_eq!(heard[0].group.0[0], Some(0x6204));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Receiver {
    options: Options,
    /// For IQ.
    front_end: Option<FrontEnd>,
    offset_hz: f64,
    /// For MPX, unless the front end is to be plain.
    blanker: Option<Blanker>,
    /// What the front end made of the last piece.
    mpx: Vec<f32>,
    mpx_rate_hz: f64,
    values_per_second: f64,
    streams: Streams,
    levels: InputLevels,
    /// The time of the last retune, from which the stages count.
    tuned_at_s: f64,
}

impl Receiver {
    /// A receiver for the FM multiplex, at any level.
    ///
    /// # Errors
    /// If the rate is below 128 kHz or above 64 MHz. RDS2 needs 160 kHz.
    pub fn mpx(rate_hz: f64, options: Options) -> Result<Self, Error> {
        let receiver = Self::new(None, rate_hz, options)?;
        let blanker = (options.front_end != FrontEndMode::Plain).then(|| Blanker::new(rate_hz));
        Ok(Self { blanker, ..receiver })
    }

    /// A receiver for IQ, as I and Q in turn, with the station `offset_hz` above the middle.
    ///
    /// ```
    /// use biphase::rds::{Options, Receiver};
    ///
    /// let bytes = std::fs::read("fixtures/weak-250k.cu8")?;
    /// let iq: Vec<f32> = bytes.iter().map(|byte| f32::from(*byte) / 127.5 - 1.0).collect();
    /// let mut receiver = Receiver::iq(250e3, 0.0, Options::default())?;
    /// let mut heard = Vec::new();
    /// receiver.process(&iq, &mut heard);
    /// receiver.finish(&mut heard);
    /// assert!(heard.iter().any(|reception| reception.group.whole().is_some()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the rate is below 170 kHz or above 64 MHz, or the station lies outside the capture.
    /// RDS2 needs 200 kHz.
    pub fn iq(rate_hz: f64, offset_hz: f64, options: Options) -> Result<Self, Error> {
        if options.streams {
            Error::check_min_rate("IQ with RDS2", rate_hz, MIN_RDS2_IQ_RATE_HZ)?;
        }
        let width =
            if options.streams || options.wide_channel { Width::Wide } else { Width::Normal };
        let front_end = FrontEnd::tuned(rate_hz, offset_hz, options.front_end, width)?;
        Ok(Self { offset_hz, ..Self::new(Some(front_end), 2.0 * rate_hz, options)? })
    }

    fn new(
        front_end: Option<FrontEnd>,
        values_per_second: f64,
        options: Options,
    ) -> Result<Self, Error> {
        let mpx_rate_hz = front_end.as_ref().map_or(values_per_second, FrontEnd::mpx_rate_hz);
        let streams = Streams::new(mpx_rate_hz, options)?;
        Ok(Self {
            options,
            front_end,
            offset_hz: 0.0,
            blanker: None,
            mpx: Vec::new(),
            mpx_rate_hz,
            values_per_second,
            streams,
            levels: InputLevels::default(),
            tuned_at_s: 0.0,
        })
    }

    /// Appends the groups that `samples` complete. A group of which no block is sure is left out.
    pub fn process(&mut self, samples: &[f32], groups: &mut Vec<Reception>) {
        self.run(samples, groups, |_| {});
    }

    /// As [`Self::process`], and appends the multiplex to `mpx`, at [`Self::mpx_rate_hz`]. From IQ,
    /// 1.0 is 75 kHz of deviation. MPX input is passed on.
    ///
    /// ```
    /// use biphase::rds::{Options, Receiver};
    ///
    /// // A bare carrier, 7.5 kHz above the middle.
    /// let phase = |n: i32| std::f32::consts::TAU * 7.5 / 250.0 * n as f32;
    /// let iq: Vec<f32> = (0..5000).flat_map(|n| [phase(n).cos(), phase(n).sin()]).collect();
    /// let mut receiver = Receiver::iq(250e3, 0.0, Options::default())?;
    /// let (mut heard, mut mpx) = (Vec::new(), Vec::new());
    /// receiver.process_with_mpx(&iq, &mut heard, &mut mpx);
    /// receiver.finish_with_mpx(&mut heard, &mut mpx);
    /// assert!((mpx[mpx.len() / 2] - 0.1).abs() < 0.001);
    /// # Ok::<(), biphase::rds::Error>(())
    /// ```
    pub fn process_with_mpx(
        &mut self,
        samples: &[f32],
        groups: &mut Vec<Reception>,
        mpx: &mut Vec<f32>,
    ) {
        self.run(samples, groups, |piece| mpx.extend_from_slice(piece));
    }

    /// Appends the groups that were waiting for what follows them. Call it at the end of the input.
    pub fn finish(&mut self, groups: &mut Vec<Reception>) {
        let first_new = groups.len();
        self.mpx.clear();
        if let Some(front_end) = &mut self.front_end {
            front_end.finish(&mut self.mpx);
        }
        self.streams.process(&self.mpx, groups);
        if let Some(blanker) = &mut self.blanker {
            self.streams.process(&blanker.finish(), groups);
        }
        self.streams.finish(groups);
        self.count_time_from_start(&mut groups[first_new..]);
    }

    /// As [`Self::finish`], and appends the rest of the multiplex to `mpx`.
    pub fn finish_with_mpx(&mut self, groups: &mut Vec<Reception>, mpx: &mut Vec<f32>) {
        self.finish(groups);
        mpx.extend_from_slice(&self.mpx);
    }

    /// The rate of the multiplex, which for IQ is lower than that of the input.
    pub fn mpx_rate_hz(&self) -> f64 {
        self.mpx_rate_hz
    }

    /// Says that the samples which follow are of another station. What is buffered of the last one
    /// is dropped, unless [`Self::finish`] was called first, and the diagnosis starts afresh. The
    /// times of groups run on.
    pub fn retune(&mut self) {
        let result = self.retune_to(self.offset_hz);
        debug_assert!(result.is_ok(), "the receiver was made with these settings");
    }

    /// As [`Self::retune`], to the station `offset_hz` above the middle of the IQ. For MPX the
    /// offset means nothing.
    ///
    /// # Errors
    /// If the station lies outside the capture. The receiver then goes on as it was.
    pub fn retune_to(&mut self, offset_hz: f64) -> Result<(), Error> {
        if let Some(front_end) = &mut self.front_end {
            front_end.retune(offset_hz)?;
        }
        self.offset_hz = offset_hz;
        if let Some(blanker) = &mut self.blanker {
            *blanker = Blanker::new(self.mpx_rate_hz);
        }
        self.streams = Streams::new(self.mpx_rate_hz, self.options)?;
        self.tuned_at_s += self.levels.seconds();
        self.levels = InputLevels::default();
        Ok(())
    }

    /// What the front end is finding and doing at present.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let mut findings = self.front_end.as_ref().map(FrontEnd::findings).unwrap_or_default();
        let per_second = self.blanker.as_ref().map_or(0.0, Blanker::impulses_per_second);
        if per_second >= MIN_IMPULSES_PER_SECOND {
            findings.push(Finding::Impulses { per_second });
        }
        findings
    }

    /// Has the front end gather [`Self::spectra`] from here on.
    pub(crate) fn keep_spectra(&mut self) {
        if let Some(front_end) = &mut self.front_end {
            front_end.keep_spectra();
        }
    }

    /// The channel before the front end, and after it.
    pub(crate) fn spectra(&self) -> Option<Spectra> {
        self.front_end.as_ref()?.spectra()
    }

    /// Caps the front end's work.
    pub(crate) fn set_effort(&mut self, effort: Effort) {
        if let Some(front_end) = &mut self.front_end {
            front_end.set_effort(effort);
        }
    }

    /// The station's power in the last tenth of a second, for IQ.
    pub(crate) fn level_dbfs(&self) -> Option<f64> {
        self.front_end.as_ref()?.level_dbfs()
    }

    /// What the input has looked like since the start or the last retune. Ask when no groups come.
    pub fn diagnosis(&self) -> Diagnosis {
        Diagnosis::new(self.levels, self.streams.stream_0().levels())
    }

    fn run(&mut self, samples: &[f32], groups: &mut Vec<Reception>, mut tap: impl FnMut(&[f32])) {
        let first_new = groups.len();
        for piece in samples.chunks(PIECE_VALUES) {
            self.levels.add_input(piece, piece.len() as f64 / self.values_per_second);
            let mpx = match &mut self.front_end {
                Some(front_end) => {
                    self.mpx.clear();
                    front_end.process(piece, &mut self.mpx);
                    &self.mpx
                }
                None => piece,
            };
            self.levels.add_mpx(mpx);
            tap(mpx);
            match &mut self.blanker {
                Some(blanker) => blanker.process(mpx, |mpx| self.streams.process(mpx, groups)),
                None => self.streams.process(mpx, groups),
            }
        }
        self.count_time_from_start(&mut groups[first_new..]);
    }

    fn count_time_from_start(&self, groups: &mut [Reception]) {
        for time_s in groups.iter_mut().filter_map(|reception| reception.time_s.as_mut()) {
            *time_s += self.tuned_at_s;
        }
    }
}
