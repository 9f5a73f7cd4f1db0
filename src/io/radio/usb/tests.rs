//! All that stands above the adapter, against a bus that behaves as the crate's source says.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::bus::{Board, Bus, Dongle, Failure, Identity, Kind, Setup, Step};
use super::cure::explain;
use super::driver::UsbDriver;
use super::selector::{Selector, describe};
use crate::io::radio::device::{Continuity, Driver};
use crate::io::radio::source::Radio;
use crate::io::radio::{Address, Gain, Settings, Tuning};
use crate::io::source::Source;

const TRANSFER_BYTES: usize = 256 * 1024;
/// A warm tuner loses its lock below the limit of its data sheet.
const MAX_LOCK_HZ: u64 = 1_500_000_000;

#[derive(Clone)]
struct Socket {
    serial: &'static str,
    board: Board,
    is_plugged: bool,
    refusal: Option<Failure>,
    /// While it is open.
    setup: Option<Setup>,
}

#[derive(Clone)]
struct FakeBus(Arc<Mutex<Vec<Socket>>>);

impl FakeBus {
    fn with(serials: &[&'static str]) -> Self {
        let board = Board::R820T;
        let socket =
            |&serial| Socket { serial, board, is_plugged: true, refusal: None, setup: None };
        Self(Arc::new(Mutex::new(serials.iter().map(socket).collect())))
    }

    fn sockets(&self) -> MutexGuard<'_, Vec<Socket>> {
        self.0.lock().unwrap()
    }

    fn radio(&self, arguments: &str, settings: Settings) -> Result<Radio, String> {
        let driver = UsbDriver::new(self.clone(), arguments).map_err(|error| error.to_string())?;
        Radio::open(Box::new(driver), settings).map_err(|error| error.to_string())
    }

    fn open_sockets(&self) -> Vec<bool> {
        self.sockets().iter().map(|socket| socket.setup.is_some()).collect()
    }
}

fn failure(step: Step, kind: Kind, code: u32) -> Failure {
    Failure { step, kind, code: Some(code), text: "as the system put it".into() }
}

impl Bus for FakeBus {
    type Dongle = FakeDongle;

    fn list(&self) -> Result<Vec<Identity>, Failure> {
        let sockets = self.sockets();
        let plugged = sockets.iter().filter(|socket| socket.is_plugged).enumerate();
        let identity = |(index, socket): (usize, &Socket)| Identity {
            index,
            serial: socket.serial.into(),
            label: "Realtek, \x1B[2J".into(),
        };
        Ok(plugged.map(identity).collect())
    }

    fn open(&self, index: usize, setup: &Setup) -> Result<FakeDongle, Failure> {
        let mut sockets = self.sockets();
        let found = sockets.iter_mut().enumerate().filter(|(_, it)| it.is_plugged).nth(index);
        let (at, socket) = found.ok_or(failure(Step::Other, Kind::NotFound, 0))?;
        if let Some(refusal) = &socket.refusal {
            return Err(refusal.clone());
        }
        if socket.setup.is_some() {
            return Err(failure(Step::Claim, Kind::Busy, 16));
        }
        socket.setup = Some(*setup);
        Ok(FakeDongle {
            bus: self.clone(),
            at,
            unsettled: VecDeque::new(),
            mhz: 0,
            is_streaming: false,
            bytes: vec![],
        })
    }
}

/// Each byte that it gives is its frequency in MHz.
struct FakeDongle {
    bus: FakeBus,
    at: usize,
    /// From while the oscillator moves.
    unsettled: VecDeque<u8>,
    mhz: u8,
    is_streaming: bool,
    bytes: Vec<u8>,
}

impl FakeDongle {
    fn check_plug(&self) -> Result<(), Failure> {
        let is_plugged = self.bus.sockets()[self.at].is_plugged;
        is_plugged.then_some(()).ok_or(failure(Step::Other, Kind::Disconnected, 19))
    }
}

impl Dongle for FakeDongle {
    fn board(&self) -> Board {
        self.bus.sockets()[self.at].board
    }

    /// The crate rounds down.
    fn rate_hz(&self) -> u32 {
        self.bus.sockets()[self.at].setup.unwrap().rate_hz - 1
    }

    fn tune(&mut self, center_hz: u64) -> Result<(), Failure> {
        self.check_plug()?;
        self.is_streaming = center_hz < MAX_LOCK_HZ;
        if !self.is_streaming {
            return Err(failure(Step::Other, Kind::NoLock, 0));
        }
        self.unsettled = vec![self.mhz; 20_000].into();
        self.mhz = (center_hz / 1_000_000) as u8;
        Ok(())
    }

    fn read(&mut self, _: Duration) -> Result<Option<&[u8]>, Failure> {
        self.check_plug()?;
        assert!(self.is_streaming, "the crate refuses to read from a stopped stream");
        std::thread::sleep(Duration::from_millis(10));
        self.bytes = self.unsettled.drain(..).collect();
        self.bytes.resize(TRANSFER_BYTES, self.mhz);
        Ok(Some(&self.bytes))
    }
}

impl Drop for FakeDongle {
    fn drop(&mut self) {
        self.bus.sockets()[self.at].setup = None;
    }
}

fn settings() -> Settings {
    Settings {
        address: Address::Local(String::new()),
        station_hz: 98.5e6,
        tuning: Tuning::Beside { offset_hz: 250e3 },
        rate_hz: 1.024e6,
        rate_is_fixed: false,
        gain: None,
        has_bursts: false,
        ppm: None,
        antenna: None,
        bias_tee: false,
        record: None,
        notify: |_| {},
        stop_requested: || false,
    }
}

/// The frequency in MHz that all of the next block has.
fn next_mhz(radio: &mut Radio) -> u8 {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(60) {
        let samples = radio.read().unwrap().unwrap();
        if let Some(first) = samples.first() {
            assert!(samples.iter().all(|value| value == first));
            return (first * 128.0 + 127.5) as u8;
        }
    }
    panic!("no samples came");
}

#[test]
fn the_flags_reach_the_dongle_and_it_is_closed_at_the_end() {
    let bus = FakeBus::with(&["1"]);
    let plain = Setup { rate_hz: 1_024_000, gain_db: None, ppm: 0, bias_tee: false };
    let flags =
        Settings { gain: Some(Gain::Db(30.0)), ppm: Some(-11.6), bias_tee: true, ..settings() };
    for (settings, expected) in [
        (settings(), plain),
        (flags, Setup { gain_db: Some(30.0), ppm: -12, bias_tee: true, ..plain }),
        (Settings { has_bursts: true, ..settings() }, Setup { gain_db: Some(52.0), ..plain }),
        (Settings { has_bursts: true, gain: Some(Gain::Auto), ..settings() }, plain),
    ] {
        let mut radio = bus.radio("", settings).unwrap();
        assert_eq!(bus.sockets()[0].setup, Some(expected));
        assert_eq!((radio.info().rate_hz, radio.info().center_hz), (1.024e6, Some(98.25e6)));
        assert_eq!(next_mhz(&mut radio), 98);
        drop(radio);
        assert_eq!(bus.open_sockets(), [false]);
    }
}

#[test]
fn what_a_dongle_cannot_do_is_refused_with_what_it_can() {
    let bus = FakeBus::with(&["1"]);
    for (arguments, settings, words) in [
        ("", Settings { rate_hz: 250e3, ..settings() }, "900001 to 3200000"),
        ("", Settings { gain: Some(Gain::Db(120.0)), ..settings() }, "0 to 50"),
        ("", Settings { ppm: Some(600.0), ..settings() }, "-488 to 488"),
        ("", Settings { station_hz: 2400e6, ..settings() }, "28.8 to 1766"),
        ("serial=2", settings(), "only:\n    driver=rtlsdr, index=0, serial=1"),
        ("driver=hackrf", settings(), "--features soapy"),
        ("00000001", settings(), "serial=TEXT"),
    ] {
        let refusal = bus.radio(arguments, settings).err().unwrap();
        assert!(refusal.contains(words), "{refusal}");
    }
    bus.sockets()[0].board = Board::R828D;
    assert!(bus.radio("", settings()).err().unwrap().contains("--rtl-tcp"));
    assert!(FakeBus::with(&[]).radio("", settings()).err().unwrap().contains("no radio found"));
}

#[test]
fn the_first_free_dongle_is_taken_unless_one_is_named() {
    let bus = FakeBus::with(&["A", "B", "C"]);
    let lines = UsbDriver::new(bus.clone(), "rtlsdr").unwrap().list().unwrap();
    assert_eq!(lines[2], "driver=rtlsdr, index=2, serial=C, label=Realtek   [2J");
    let _named = bus.radio(&lines[2], settings()).unwrap();
    let _first = bus.radio("", settings()).unwrap();
    assert_eq!(bus.open_sockets(), [true, false, true]);
    assert!(bus.radio("index=0", settings()).err().unwrap().contains("another program"));
    let _free = bus.radio("", settings()).unwrap();
    assert_eq!(bus.open_sockets(), [true; 3]);
}

#[test]
fn a_retune_gives_only_the_new_frequency_and_a_refused_one_keeps_the_old() {
    let mut radio = FakeBus::with(&["1"]).radio("", settings()).unwrap();
    for mhz in [88, 107, 90] {
        radio.retune(f64::from(mhz) * 1e6).unwrap();
        assert_eq!(next_mhz(&mut radio), mhz);
    }
    assert!(radio.retune(5e6).is_err());
    assert_eq!((next_mhz(&mut radio), radio.info().center_hz), (90, Some(90e6)));
    assert!(radio.retune(1600e6).unwrap_err().to_string().contains("does not lock"));
    assert_eq!(next_mhz(&mut radio), 90);
}

#[test]
fn a_stall_is_a_gap_behind_the_transfers_that_were_waiting() {
    let mut driver = UsbDriver::new(FakeBus::with(&["1"]), "").unwrap();
    let mut device = driver.open(&Settings { rate_hz: 3.2e6, ..settings() }).unwrap();
    device.tune(98e6).unwrap();
    std::thread::sleep(Duration::from_millis(300));
    let first_gap = (1..9).find(|_| device.read(&mut Vec::new()).unwrap() == Continuity::Overrun);
    assert_eq!(first_gap, Some(7));
}

#[test]
fn an_unplugged_dongle_is_waited_for_and_no_other_takes_its_place() {
    let bus = FakeBus::with(&["A", "B"]);
    let mut radio = bus.radio("index=0", Settings { bias_tee: true, ..settings() }).unwrap();
    assert_eq!(next_mhz(&mut radio), 98);
    bus.sockets()[0].is_plugged = false;
    // The second retune is answered by the thread that looks for the dongle, and so is the third,
    // after one search.
    for center_hz in [100e6, 101e6, 102e6] {
        radio.retune(center_hz).unwrap();
    }
    assert_eq!(bus.open_sockets(), [false, false]);
    bus.sockets()[0].is_plugged = true;
    assert_eq!(next_mhz(&mut radio), 102);
    assert!(bus.sockets()[0].setup.unwrap().bias_tee);
}

#[test]
fn each_system_gets_its_cure() {
    for (system, step, kind, code, cure) in [
        ("linux", Step::Claim, Kind::Busy, 16, "another program"),
        ("macos", Step::Claim, Kind::Busy, 0xE000_02C5, "another program"),
        ("windows", Step::Claim, Kind::Other, 5, "another program"),
        ("linux", Step::Claim, Kind::Other, 1, "modprobe -r dvb_usb_rtl28xxu"),
        ("linux", Step::Configure, Kind::Busy, 16, "modprobe -r dvb_usb_rtl28xxu"),
        ("linux", Step::Other, Kind::PermissionDenied, 13, "/etc/udev/rules.d"),
        ("windows", Step::Claim, Kind::Unsupported, 0, "Zadig"),
        ("windows", Step::Claim, Kind::NotFound, 0, "Zadig"),
        ("linux", Step::Other, Kind::UnknownTuner, 0, "--rtl-tcp"),
        ("linux", Step::Other, Kind::Other, 5, "failed: as the system put it"),
    ] {
        let message = explain(&failure(step, kind, code), system).to_string();
        assert!(message.contains(cure), "{system} {step:?} {kind:?}: {message}");
    }
    let bus = FakeBus::with(&["1"]);
    bus.sockets()[0].refusal = Some(failure(Step::Other, Kind::PermissionDenied, 13));
    assert!(bus.radio("", settings()).err().unwrap().contains("no permission"));
}

proptest::proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn a_listed_line_chooses_its_dongle(serials: [String; 3], label: String, index in 0..3usize) {
        let identity = |(index, serial)| Identity { index, serial, label: label.clone() };
        let dongles: Vec<Identity> = serials.into_iter().enumerate().map(identity).collect();
        let line = describe(&dongles[index]);
        assert!(!line.contains(char::is_control));
        assert_eq!(Selector::parse(&line).unwrap().choose(dongles.clone()), [dongles[index].clone()]);
    }
}
