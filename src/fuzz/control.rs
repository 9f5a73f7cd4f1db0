//! Fuzz targets for what sets a transmitter.

use super::reception::print;
use crate::rds::control::{now_playing, words};
use crate::rds::tx::Scheduler;
use crate::rds::{RawGroup, Station};

pub(super) fn commands(bytes: &[u8]) {
    let mut scheduler = Scheduler::new(&Station::new(1), None);
    let text = String::from_utf8_lossy(bytes);
    for command in text.lines().filter_map(|line| words::parse(line, false).ok()) {
        let before = scheduler.station().clone();
        assert!(scheduler.apply(&command).is_ok() || *scheduler.station() == before);
        scheduler.next_group();
    }
    assert_eq!(scheduler.apply(&now_playing::parse(&text).0), Ok(()));
}

pub(super) fn station(bytes: &[u8]) {
    if let Ok(station) = Station::from_toml(&String::from_utf8_lossy(bytes)) {
        let mut scheduler = Scheduler::new(&station, None);
        print((0..40).map(|_| RawGroup::from(scheduler.next_group()).into()));
    }
}
