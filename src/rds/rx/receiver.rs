//! The whole receiver, from samples to groups.

use super::demodulator::{Demodulator, Strobe};
use super::framer::Framer;
use super::reader::Hazards;
use super::soft::{SoftSymbol, Softener};
use super::{Diagnosis, Fec, Options, Reception};
use crate::fm::front_end::FrontEnd;
use crate::rds::Error;

/// Longer input is taken in pieces of this many values, which stay in the cache.
const PIECE: usize = 6 * 1024;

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
    tuner: Option<FrontEnd>,
    mpx: Vec<f32>,
    values_per_second: f64,
    demodulator: Demodulator,
    blocks: BlockLayer,
}

#[derive(Clone, Debug)]
struct BlockLayer {
    softener: Softener,
    slices: bool,
    symbols: Vec<SoftSymbol>,
    framer: Framer,
    diagnosis: Diagnosis,
}

impl Receiver {
    /// A receiver for the FM multiplex, at any level.
    ///
    /// # Errors
    /// If the rate is below 128 kHz or above 64 MHz.
    pub fn mpx(rate_hz: f64, options: Options) -> Result<Self, Error> {
        let slices = options.fec == Fec::Hard;
        let blocks = BlockLayer {
            softener: Softener::default(),
            slices,
            symbols: Vec::new(),
            framer: Framer::new(options, if slices { Hazards::SLICED } else { Hazards::SOFT }),
            diagnosis: Diagnosis::default(),
        };
        let demodulator = Demodulator::new(rate_hz)?;
        Ok(Self { tuner: None, mpx: Vec::new(), values_per_second: rate_hz, demodulator, blocks })
    }

    /// A receiver for IQ, as I and Q in turn, with the station `offset_hz` above the middle.
    ///
    /// # Errors
    /// If the rate is below 170 kHz or above 64 MHz, or the station lies outside the capture.
    pub fn iq(rate_hz: f64, offset_hz: f64, options: Options) -> Result<Self, Error> {
        let tuner = FrontEnd::new(rate_hz, offset_hz)?;
        let mpx = Self::mpx(tuner.mpx_rate_hz(), options)?;
        Ok(Self { tuner: Some(tuner), values_per_second: 2.0 * rate_hz, ..mpx })
    }

    /// Appends the groups that `samples` complete. A group of which no block is sure is left out.
    pub fn process(&mut self, samples: &[f32], groups: &mut Vec<Reception>) {
        for piece in samples.chunks(PIECE) {
            self.blocks.diagnosis.observe_input(piece, piece.len() as f64 / self.values_per_second);
            let mpx = self.tuner.as_mut().map_or(piece, |tuner| {
                self.mpx.clear();
                tuner.process(piece, &mut self.mpx);
                &self.mpx
            });
            self.blocks.diagnosis.observe_mpx(mpx);
            self.demodulator.process(mpx, |hop| self.blocks.process(hop.strobes, groups));
        }
    }

    /// Appends the groups that were waiting for what follows them. Call it at the end of the input.
    pub fn finish(&mut self, groups: &mut Vec<Reception>) {
        self.mpx.clear();
        if let Some(tuner) = &mut self.tuner {
            tuner.finish(&mut self.mpx);
        }
        self.demodulator.process(&self.mpx, |hop| self.blocks.process(hop.strobes, groups));
        self.demodulator.finish(|hop| self.blocks.process(hop.strobes, groups));
        self.blocks.framer.finish(groups);
    }

    pub(crate) fn diagnosis(&self) -> &Diagnosis {
        &self.blocks.diagnosis
    }
}

impl BlockLayer {
    fn process(&mut self, hop: &[Strobe], groups: &mut Vec<Reception>) {
        self.symbols.clear();
        self.softener.process(hop, &mut self.symbols);
        self.diagnosis.observe_hop(hop, &self.symbols);
        if self.slices {
            self.symbols.iter_mut().for_each(|symbol| *symbol = symbol.sliced());
        }
        self.framer.process(&self.symbols, groups);
    }
}
