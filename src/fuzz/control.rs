//! Fuzz targets for what sets a transmitter.

use super::reception::print;
use crate::rds::control::Controls;
use crate::rds::tx::Scheduler;
use crate::rds::{RawGroup, Station};

pub(super) fn commands(bytes: &[u8]) {
    let mut controls = Controls { station: Station::new(1), volume: 1.0 };
    let (mut scheduler, text) =
        (Scheduler::new(&controls.station, None), String::from_utf8_lossy(bytes));
    for line in text.lines() {
        let before = controls.clone();
        assert!(controls.command(line).is_ok() || controls == before);
        scheduler.update(&controls.station);
        scheduler.next_group();
    }
    drop(controls.now_playing(&text));
}

pub(super) fn station(bytes: &[u8]) {
    if let Ok(station) = Station::from_toml(&String::from_utf8_lossy(bytes)) {
        let mut scheduler = Scheduler::new(&station, None);
        print((0..40).map(|_| RawGroup::from(scheduler.next_group()).into()));
    }
}
