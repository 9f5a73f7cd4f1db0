//! The list of stations and the catches of `decode`, for its outlets.

use jiff::tz::TimeZone;

use super::fanout::Fanout;
use super::log::{Calendar, catches_of};
use super::stream::GroupStream;
use crate::rds::scan::{Roster, Tally};
use crate::rds::station::{CalendarTime, Decoded, StationDecoder};

/// From one list to the next.
pub(crate) const LIST_PERIOD_S: f64 = 0.5;

#[derive(Default)]
pub(super) struct StationList {
    tally: Tally,
    /// Those that were tuned to, which alone are logged.
    tuned: Roster,
    /// These, and the rest of the band.
    all: Roster,
    calendar: Calendar,
    next_list_s: f64,
}

impl StationList {
    pub(super) fn note(&mut self, decoded: &Decoded, time_s: f64, recorded: Option<CalendarTime>) {
        self.tally.note(decoded, time_s);
        let time = match recorded {
            Some(CalendarTime::Utc(time)) => Some(time),
            // A log names no zone, and this machine's is the likeliest.
            Some(CalendarTime::Local(time)) => TimeZone::system().to_timestamp(time).ok(),
            None => None,
        };
        if let Some(time) = time {
            self.calendar = Calendar::Recorded { time_s, time };
        }
    }

    pub(super) fn is_due(&self, now_s: f64) -> bool {
        now_s >= self.next_list_s
    }

    pub(super) fn publish(
        &mut self,
        stream: &mut GroupStream,
        decoder: &StationDecoder,
        fanout: &mut Fanout,
    ) {
        let now_s = stream.time_s();
        self.next_list_s = now_s + LIST_PERIOD_S;
        let frequency_hz = stream.tuner().frequency_hz;
        let level_db = stream.signal().map_or(f64::NEG_INFINITY, |signal| {
            let receiver = &signal.receivers[0];
            receiver.level_dbfs().unwrap_or_else(|| receiver.diagnosis().level_dbfs())
        });
        let mut results = self.tally.take(decoder, now_s);
        for result in &mut results {
            result.frequency_hz = frequency_hz.unwrap_or(0.0);
            result.level_db = level_db;
        }
        self.tuned.add(results.clone(), now_s);
        if let Some(signal) = stream.signal_mut() {
            let mut others = signal.take_surveyed();
            others.retain(|other| !results.iter().any(|own| own.is_same_station(other)));
            results.extend(others);
        }
        self.all.add_unless_ghosts(results, now_s);

        let mut catches = catches_of(self.tuned.take_certain(), self.calendar, now_s);
        for catch in catches.iter_mut().filter(|_| frequency_hz.is_none()) {
            catch.frequency_hz = None;
        }
        fanout.outlets.publish(&self.all.stations(), &catches);
    }

    /// The decoder starts afresh.
    pub(super) fn retune(&mut self) {
        self.tally = Tally::default();
    }
}
