//! Six stations from biphase's own transmitter, as a dongle would deliver them.

use std::io;

use biphase_dsp::noise::Noise;

use super::tune;
use crate::io::format::Signal;
use crate::io::source::{Source, StreamInfo};
use crate::rds::{Command, Error, Station, TransmitOptions, Transmitter};

const CENTER_HZ: f64 = 98e6;
const RATE_HZ: f64 = 1.728e6;
/// 20 ms.
const PIECE_SAMPLES: usize = RATE_HZ as usize / 50;
const AUDIO_PIECE_VALUES: usize = 1920;
/// In I and in Q. The weakest station is then 25 dB above the noise in its channel.
const NOISE_SIGMA: f32 = 0.0018;
const PIECES_PER_TEXT: u64 = 750;

struct Script {
    megahertz: f64,
    level_db: f32,
    pi: u16,
    name: &'static str,
    programme_type: u8,
    texts: [&'static str; 2],
}

pub(super) const HIDDEN_MHZ: f64 = 98.1;
const SCRIPTS: [Script; 6] = [
    Script {
        megahertz: 97.3,
        level_db: -22.0,
        pi: 0x6201,
        name: "CLASSIC",
        programme_type: 14,
        texts: ["Variations on five notes", "Every station here is made as you listen"],
    },
    Script {
        megahertz: 97.6,
        level_db: -30.0,
        pi: 0x6202,
        name: "JAZZ 976",
        programme_type: 24,
        texts: ["Late set: chance takes a solo", "Press Listen to hear it in stereo"],
    },
    Script {
        megahertz: 98.0,
        level_db: -9.0,
        pi: 0x6203,
        name: "BIG FM",
        programme_type: 10,
        texts: ["The strongest signal in town", "There is something just above us, on 98.1"],
    },
    Script {
        megahertz: HIDDEN_MHZ,
        level_db: -27.0,
        pi: 0x6204,
        name: "HIDDEN",
        programme_type: 7,
        texts: ["You found us, 18 dB under BIG FM", "Our neighbour is rebuilt and subtracted"],
    },
    Script {
        megahertz: 98.4,
        level_db: -19.0,
        pi: 0x6205,
        name: "CAMPUS",
        programme_type: 5,
        texts: ["Tonight: how RDS fits in at 57 kHz", "1187.5 bits a second since 1984"],
    },
    Script {
        megahertz: 98.7,
        level_db: -35.0,
        pi: 0x6206,
        name: "HARBOUR",
        programme_type: 16,
        texts: ["Wind west 4, sea slight, visibility good", "High water at 18:42"],
    },
];

struct Broadcast {
    script: &'static Script,
    transmitter: Transmitter,
    tune: Vec<f32>,
    played: usize,
}

/// Endless IQ, as fast as it is read.
pub(super) struct DemoBand {
    info: StreamInfo,
    broadcasts: Vec<Broadcast>,
    noise: Noise,
    pieces: u64,
    station_iq: Vec<f32>,
    band_iq: Vec<f32>,
}

impl Broadcast {
    fn new(script: &'static Script) -> Result<Self, Error> {
        let mut station = Station::new(script.pi);
        station.apply(&Command::Ps(script.name.into()))?;
        station.apply(&Command::Pty(script.programme_type))?;
        let mut options = TransmitOptions::default();
        options.levels.rds_hz = 3500.0;
        let offset_hz = script.megahertz * 1e6 - CENTER_HZ;
        let transmitter = Transmitter::iq(&station, RATE_HZ, offset_hz, &options)?;
        Ok(Self { script, transmitter, tune: tune::compose(script.pi.into()), played: 0 })
    }

    fn fill(&mut self, piece: u64, iq: &mut [f32]) -> Result<(), Error> {
        if piece.is_multiple_of(PIECES_PER_TEXT) {
            let text = self.script.texts[(piece / PIECES_PER_TEXT % 2) as usize];
            self.transmitter.apply(&Command::RadioText(text.into()))?;
        }
        while self.transmitter.queued_audio() < PIECE_SAMPLES {
            let end = (self.played + AUDIO_PIECE_VALUES).min(self.tune.len());
            self.transmitter.push_audio(&self.tune[self.played..end], 2, tune::RATE_HZ.into())?;
            self.played = end % self.tune.len();
        }
        self.transmitter.fill(iq);
        Ok(())
    }
}

impl DemoBand {
    pub(super) fn new() -> Result<Self, Error> {
        let mut info = StreamInfo::new(Signal::Iq, RATE_HZ, false);
        info.center_hz = Some(CENTER_HZ);
        Ok(Self {
            info,
            broadcasts: SCRIPTS.iter().map(Broadcast::new).collect::<Result<_, _>>()?,
            noise: Noise::new(1),
            pieces: 0,
            station_iq: vec![0.0; 2 * PIECE_SAMPLES],
            band_iq: vec![0.0; 2 * PIECE_SAMPLES],
        })
    }
}

impl Source for DemoBand {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        self.band_iq.fill(0.0);
        self.noise.add(NOISE_SIGMA, &mut self.band_iq);
        for broadcast in &mut self.broadcasts {
            broadcast.fill(self.pieces, &mut self.station_iq).map_err(io::Error::other)?;
            let gain = 10f32.powf(broadcast.script.level_db / 20.0);
            for (sum, value) in self.band_iq.iter_mut().zip(&self.station_iq) {
                *sum += gain * value;
            }
        }
        self.pieces += 1;
        Ok(Some(&self.band_iq))
    }
}
