//! Names the other stations in wide IQ at little cost: now and then, only on channels that hold a
//! carrier, and with the plain front end.

use super::outlet::Capture;
use crate::fm::front_end::FrontEndMode;
use crate::rds::Options;
use crate::rds::scan::{Band, Raster, ScanResult};

const RASTER: Raster = Raster { spacing_hz: 100e3 };
/// How long every channel is received, to find the carriers.
const SEARCH_S: f64 = 0.1;
/// How long they are then received, and how often. More finds longer texts, and takes more CPU.
const LISTEN_S: f64 = 3.0;
const PERIOD_S: f64 = 30.0;
/// At higher rates the channelizer alone would take much of a core.
const MAX_RATE_HZ: f64 = 12e6;

#[derive(Default)]
pub(super) struct Survey {
    round: Option<Round>,
    next_round_s: f64,
}

struct Round {
    band: Band,
    start_s: f64,
    is_searching: bool,
}

impl Survey {
    /// `iq` starts at `start_s`.
    pub(super) fn process(&mut self, iq: &[f32], capture: Capture, start_s: f64) {
        if self.round.is_none() && start_s >= self.next_round_s && capture.rate_hz <= MAX_RATE_HZ {
            self.next_round_s = start_s + PERIOD_S;
            let tuning = RASTER.within_capture(capture.center_hz, capture.rate_hz);
            let options = Options { front_end: FrontEndMode::Plain, ..Options::default() };
            let band = Band::new(capture.rate_hz, &tuning, options);
            self.round = band.ok().map(|band| Round { band, start_s, is_searching: true });
        }
        let Some(round) = &mut self.round else { return };
        if round.is_searching && start_s - round.start_s > SEARCH_S {
            round.band.keep_only_carriers();
            round.is_searching = false;
        }
        round.band.process(iq);
    }

    /// What has been heard since the last call.
    pub(super) fn take_results(&mut self, now_s: f64) -> Vec<ScanResult> {
        let results = match &mut self.round {
            Some(round) if !round.is_searching => round.band.take_results(false, round.start_s),
            _ => Vec::new(),
        };
        self.round.take_if(|round| now_s - round.start_s > LISTEN_S);
        results
    }
}
