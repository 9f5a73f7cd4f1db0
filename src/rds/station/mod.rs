//! From received groups to what the station says.

mod encoding;
mod event;
mod lookalike;
mod networks;
mod state;
mod tagging;
#[cfg(test)]
mod tests;
mod text;
mod traffic;

pub(crate) use event::{EonEvent, Event, TextKind, TmcEvent};
use state::State;

use super::block::VERSION_B;
use super::waveform::GROUP_S;
use super::{RawGroup, Reception};

/// A group with no PI is taken to be the station's only this soon after one that had it.
const GROUPS_WITHOUT_PI: usize = 12;

/// Follows whichever station is on the air.
#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    wants_partial: bool,
    station: Option<State>,
    /// A new PI that has come once. Logs from other decoders hold wrong ones, so it must come again.
    challenger: Option<RawGroup>,
    since_pi: usize,
    last_time_s: Option<f64>,
    skipped: usize,
}

impl Decoder {
    /// With `wants_partial`, texts and lists are also given before they are whole.
    pub(crate) fn new(wants_partial: bool) -> Self {
        Self {
            wants_partial,
            station: None,
            challenger: None,
            since_pi: 0,
            last_time_s: None,
            skipped: 0,
        }
    }

    /// The groups of which nothing arrived, just before the last one that was read.
    pub(crate) fn groups_skipped(&self) -> usize {
        self.skipped
    }

    fn lose(&mut self, groups: usize) {
        self.since_pi = self.since_pi.saturating_add(groups);
        self.station.iter_mut().for_each(|station| station.lose(groups));
    }

    /// What a group says, the PI first. Nothing, if it is not known whose group it is.
    pub(crate) fn read(&mut self, reception: &Reception) -> Vec<Event> {
        let elapsed_s =
            reception.time_s.zip(self.last_time_s).map_or(0.0, |(now, then)| now - then);
        self.skipped = ((elapsed_s / GROUP_S).round() as usize).saturating_sub(1);
        self.last_time_s = reception.time_s;
        self.lose(self.skipped);

        let group = &reception.group;
        let is_ours = match pi_of(group) {
            Some(pi) => self.identify(pi, group),
            None => self.since_pi < GROUPS_WITHOUT_PI && self.challenger.is_none(),
        };
        let mut fields = Vec::with_capacity(8);
        match &mut self.station {
            Some(station) if is_ours && *group != RawGroup::default() => {
                self.since_pi = if pi_of(group).is_some() { 0 } else { self.since_pi + 1 };
                fields.push(Event::Pi(station.pi));
                station.read(group, &mut fields);
            }
            _ => self.lose(1),
        }
        fields
    }

    fn identify(&mut self, pi: u16, group: &RawGroup) -> bool {
        let first = self.challenger.take().filter(|first| pi_of(first) == Some(pi));
        match &self.station {
            Some(station) if station.pi == pi => return true,
            Some(_) if first.is_none() => self.challenger = Some(*group),
            _ => {
                let station = self.station.insert(State::new(pi, self.wants_partial));
                first.inspect(|first| station.read(first, &mut Vec::new()));
            }
        }
        self.challenger.is_none()
    }
}

fn pi_of(group: &RawGroup) -> Option<u16> {
    let [a, b, c, _] = group.0;
    a.or(c.filter(|_| b.is_some_and(|b| b & VERSION_B != 0)))
}
