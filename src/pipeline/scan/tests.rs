use std::io;
use std::sync::mpsc::{self, Sender};

use biphase_dsp::fm::Modulator;
use biphase_dsp::noise::Noise;

use super::{ScanSettings, watch};
use crate::fm::front_end::FrontEndMode;
use crate::io::format::Signal;
use crate::io::source::{Source, StreamInfo};
use crate::pipeline::receive::{Outlet, Outlets, Status};
use crate::rds::scan::{Catch, Raster};
use crate::rds::{Options, Station, Transmitter};
use crate::report::scan::Format;

const RATE_HZ: f64 = 600e3;
const PIECE_S: f64 = 0.02;
const STATION_HZ: f64 = 98.5e6;

/// A radio with one station on the air. At each retune it tells where it was, and for how long.
struct Radio {
    info: StreamInfo,
    transmitter: Transmitter,
    modulator: Modulator,
    amplitude: f32,
    noise: Noise,
    iq: Vec<f32>,
    pieces_left: usize,
    stay_s: f64,
    visits: Sender<(f64, f64)>,
}

impl Source for Radio {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        let mut mpx = vec![0.0; (PIECE_S * RATE_HZ) as usize];
        self.transmitter.fill(&mut mpx);
        self.iq.clear();
        self.modulator.process(&mpx, self.amplitude, &mut self.iq);
        for value in &mut self.iq {
            *value += 0.003 * self.noise.gaussian();
        }
        self.stay_s += PIECE_S;
        self.pieces_left = self.pieces_left.saturating_sub(1);
        Ok((self.pieces_left > 0).then_some(&self.iq))
    }

    fn retune(&mut self, center_hz: f64) -> io::Result<()> {
        if let Some(old_hz) = self.info.center_hz.replace(center_hz) {
            let _ = self.visits.send((old_hz, std::mem::take(&mut self.stay_s)));
        }
        let offset_hz = STATION_HZ - center_hz;
        self.modulator = Modulator::new(offset_hz, 75e3, RATE_HZ);
        self.amplitude = if offset_hz.abs() < RATE_HZ / 2.0 { 0.5 } else { 0.0 };
        Ok(())
    }
}

/// Watches 98.0 to 98.7 MHz, in two steps of 0.4 s. Returns the visits that ended.
fn sweep(seconds: f64, outlets: Outlets) -> Vec<(f64, f64)> {
    let station = Station::from_toml("pi = '6204'\nps = 'MY RADIO'").unwrap();
    let (visits, visited) = mpsc::channel();
    let radio = Radio {
        info: StreamInfo::new(Signal::Iq, RATE_HZ, true),
        transmitter: Transmitter::new(&station, RATE_HZ).unwrap(),
        modulator: Modulator::new(0.0, 75e3, RATE_HZ),
        amplitude: 0.0,
        noise: Noise::new(1),
        iq: Vec::new(),
        pieces_left: (seconds / PIECE_S) as usize,
        stay_s: 0.0,
        visits,
    };
    let settings = ScanSettings {
        raster: Raster { spacing_hz: 100e3 },
        sweep_hz: Some(98e6..=98.7e6),
        seconds: Some(0.4),
        lists_carriers: false,
        options: Options { front_end: FrontEndMode::Plain, ..Options::default() },
        format: Format::Json,
        rbds: false,
        deemphasis_us: 50.0,
    };
    watch(Box::new(radio), &settings, outlets).unwrap();
    visited.try_iter().collect()
}

struct Catches(Sender<Catch>);

impl Outlet for Catches {
    fn catches(&mut self, catches: &[Catch]) {
        for catch in catches {
            self.0.send(catch.clone()).unwrap();
        }
    }
}

#[test]
fn a_sweep_waits_for_a_new_name_and_only_once() {
    let (sender, caught) = mpsc::channel();
    let mut outlets = Outlets::new();
    outlets.add(Catches(sender));
    let visits = sweep(3.0, outlets);
    let centers_hz: Vec<f64> = visits.iter().map(|(hz, _)| *hz).collect();
    assert_eq!(centers_hz[..4], [98.15e6, 98.55e6, 98.15e6, 98.55e6]);
    let has_waited: Vec<bool> = visits.iter().map(|(_, seconds)| *seconds > 0.5).collect();
    assert_eq!(has_waited[..4], [false, true, false, false], "{visits:?}");

    let catches: Vec<Catch> = caught.try_iter().collect();
    assert!(catches.iter().all(|it| it.frequency_hz == Some(98_500_000) && it.pi == 0x6204));
    assert!(catches.iter().any(|it| it.ps.as_deref() == Some("MY RADIO")));
}

/// Tells the tuned station's name at each tick.
struct Names(Sender<String>);

impl Outlet for Names {
    fn tick(&mut self, status: &Status) {
        if let Some(name) = status.station.and_then(|station| station.name()) {
            self.0.send(name.into()).unwrap();
        }
    }
}

#[test]
fn a_sweep_goes_to_a_chosen_station_and_stays() {
    let (sender, names) = mpsc::channel();
    let mut outlets = Outlets::new();
    outlets.add(Names(sender));
    let remote = outlets.remote();
    let answers = [remote.tune(99e6), remote.tune(STATION_HZ)];
    let visits = sweep(2.0, outlets);
    assert!(answers[0].recv().unwrap().unwrap_err().contains("98 to 98.7 MHz"));
    assert_eq!(answers[1].recv().unwrap(), Ok(()));
    assert!(visits.len() == 1 && visits[0].1 < 0.1, "{visits:?}");
    assert_eq!(names.try_iter().last().as_deref(), Some("MY RADIO"));
}
