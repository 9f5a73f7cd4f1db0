//! Follows one channel: decides whose each group is, and hands it to that station.

use super::calendar::{CalendarTime, Moment};
use super::change::{Change, StationEvent};
use super::decoded::Decoded;
use super::identity::{Candidates, Hearing};
use super::pi::pi_of;
use super::state::StationState;
use super::statistics::{RecentErrors, Statistics};
use super::tracked::Tracked;
use crate::rds::waveform::GROUP_S;
use crate::rds::{RawGroup, Reception};

/// A group with no PI is taken to be the station's only this soon after one that had it. More keeps
/// more of a weak station, and gives it more of the next one's.
const MAX_GROUPS_WITHOUT_PI: u64 = 12;
/// While another station has been heard within this many groups (30 s), such a group must also show
/// by its TP and PTY whose it is.
const RIVAL_GROUPS: u64 = 342;
/// Past this, a station makes room.
const MAX_STATIONS: usize = 8;

/// Turns the groups of one channel into events, and keeps the state of the stations heard there.
///
/// It gives only what was sent: a name or a text comes once it is whole, and never as a mix of two.
/// Stations that fade in turn on one channel are kept apart, up to eight. Its memory is bounded.
///
/// ```
/// use biphase::rds::{Change, Options, Receiver, Station, StationDecoder, Transmitter};
///
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let station = Station::from_toml("pi = '6204'\nps = 'MY RADIO'")?;
/// let mut mpx = vec![0.0; 171_000];
/// Transmitter::new(&station, 171e3)?.fill(&mut mpx);
///
/// let mut groups = Vec::new();
/// Receiver::mpx(171e3, Options::default())?.process(&mpx, &mut groups);
/// let mut events = Vec::new();
/// StationDecoder::new().process(&groups, &mut events);
///
/// let name = events.iter().find(|event| matches!(event.change, Change::Name(_))).unwrap();
/// assert_eq!(name.change, Change::Name("MY RADIO".into()));
/// assert!(name.pi == 0x6204 && name.time_s < Some(1.0));
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug, Default)]
pub struct StationDecoder {
    wants_partial: bool,
    /// The latest first.
    stations: Vec<Tracked>,
    candidates: Candidates,
    /// The number of the last group, lost ones included.
    index: u64,
    last_time_s: Option<f64>,
    recent_errors: RecentErrors,
    /// Of the groups before the first PI. The first station inherits them.
    unclaimed: Statistics,
}

impl StationDecoder {
    /// A decoder that has heard nothing. After a retune, make a new one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads groups, and appends an event for each field that is new or has changed.
    pub fn process(&mut self, groups: &[Reception], events: &mut Vec<StationEvent>) {
        for reception in groups {
            let pi_before = self.station().map(StationState::pi);
            let decoded = self.read(reception);
            let Some(pi) = self.station().map(StationState::pi) else { continue };
            let mut add =
                |change| events.push(StationEvent { time_s: reception.time_s, pi, change });
            if pi_before != Some(pi) {
                add(Change::OnAir);
            }
            for update in decoded.updates {
                let change = Change::of(update.event);
                if change != update.previous.and_then(Change::of)
                    && let Some(change) = change
                {
                    add(change);
                }
            }
        }
    }

    /// The station that was heard last.
    pub fn station(&self) -> Option<&StationState> {
        self.stations().next()
    }

    /// The stations that were heard lately, the latest first.
    pub fn stations(&self) -> impl Iterator<Item = &StationState> {
        self.stations.iter().map(|station| &station.state)
    }

    /// Also gives texts and lists before they are whole.
    pub(crate) fn with_partial(self, wants_partial: bool) -> Self {
        Self { wants_partial, ..self }
    }

    /// Hands over every station, in the order of first hearing, and starts afresh.
    pub(crate) fn take_stations(&mut self) -> Vec<StationState> {
        let old = std::mem::replace(self, Self::new().with_partial(self.wants_partial));
        let mut stations = old.stations;
        stations.sort_by_key(|station| station.first_index);
        // Only the very first PI is taken on one hearing, and another has since shown it up.
        if stations.len() > 1 {
            stations.retain(|station| station.state.pi_count() > 1);
        }
        stations.into_iter().map(|station| station.state).collect()
    }

    pub(crate) fn read(&mut self, reception: &Reception) -> Decoded {
        self.read_at(reception, None)
    }

    /// Reads a group that was on the air at a known time.
    pub(crate) fn read_at(&mut self, reception: &Reception, time: Option<CalendarTime>) -> Decoded {
        let moment = Moment { seconds: reception.time_s, calendar: time };
        if reception.stream != 0 {
            return self.read_rds2(reception, moment);
        }
        let groups_skipped = self.groups_skipped_before(reception);
        self.last_time_s = reception.time_s;
        self.index += groups_skipped as u64 + 1;
        self.recent_errors.add(reception, groups_skipped);
        let error_percentage = self.recent_errors.percentage();
        let mut decoded = Decoded { groups_skipped, error_percentage, ..Decoded::default() };

        let group = reception.group;
        let pi_before = self.station().map(StationState::pi);
        let hearing = pi_of(reception).map(|(pi, pi_state)| Hearing {
            pi,
            pi_state,
            group,
            moment,
            index: self.index,
        });
        let is_ours = match hearing {
            Some(hearing) => self.identify(hearing, &mut decoded),
            None => self.is_ours_without_pi(&group),
        };
        decoded.pi_among_several = self.pi_among_several();
        let Some(station) = self.stations.first_mut() else {
            self.unclaimed.count_blocks(reception, groups_skipped);
            return decoded;
        };
        // A gap between two stations is neither's loss.
        let has_changed = pi_before.is_some_and(|pi| pi != station.state.pi());
        let groups_lost = if has_changed { 0 } else { groups_skipped };
        station.state.statistics.count_blocks(reception, groups_lost);
        if is_ours {
            if let Some(hearing) = &hearing {
                station.hear(hearing);
            }
            station.state.rds2.note_streams(reception);
            station.read(&group, self.index, moment, &mut decoded);
        }
        decoded
    }

    /// These groups hold no PI, so they are the station's on stream 0, and wait for one.
    fn read_rds2(&mut self, reception: &Reception, moment: Moment) -> Decoded {
        let error_percentage = self.recent_errors.percentage();
        let pi_among_several = self.pi_among_several();
        let mut decoded = Decoded { error_percentage, pi_among_several, ..Decoded::default() };
        if let Some(station) = self.stations.first_mut() {
            station.read_rds2(reception, moment, &mut decoded);
        }
        decoded
    }

    fn pi_among_several(&self) -> Option<u16> {
        self.station().filter(|_| self.stations.len() > 1).map(StationState::pi)
    }

    fn groups_skipped_before(&self, reception: &Reception) -> usize {
        let (Some(now_s), Some(last_s)) = (reception.time_s, self.last_time_s) else { return 0 };
        // 32 bits hold 12 years.
        (((now_s - last_s) / GROUP_S).round() as u32).saturating_sub(1) as usize
    }

    fn is_ours_without_pi(&self, group: &RawGroup) -> bool {
        let Some((station, others)) = self.stations.split_first() else { return false };
        let could_be_of = |other: &Tracked| {
            other.is_established()
                && self.index - other.last_pi_index < RIVAL_GROUPS
                && (other.assembler.fits(group) != Some(false)
                    || station.assembler.fits(group) != Some(true))
        };
        *group != RawGroup::default()
            && self.index - station.last_pi_index <= MAX_GROUPS_WITHOUT_PI
            && !self.candidates.is_pending()
            && !others.iter().any(could_be_of)
    }

    /// If the PI is believed, puts its station first.
    fn identify(&mut self, hearing: Hearing, decoded: &mut Decoded) -> bool {
        let rank = self.stations.iter().position(|station| station.state.pi() == hearing.pi);
        let needs_proof = match rank {
            Some(rank) => rank > 0 && !self.stations[rank].is_established(),
            None => !self.stations.is_empty(),
        };
        let mut earlier = Vec::new();
        if needs_proof {
            let Some(hearings) = self.candidates.hear(hearing) else { return false };
            earlier = hearings;
        }
        self.candidates.interrupt();
        match rank {
            Some(rank) => self.stations[..=rank].rotate_right(1),
            None => {
                decoded.departed = self.make_room();
                let mut station =
                    Tracked::new(earlier.first().unwrap_or(&hearing), self.wants_partial);
                station.state.statistics = std::mem::take(&mut self.unclaimed);
                self.stations.insert(0, station);
            }
        }
        for hearing in &earlier {
            self.stations[0].hear(hearing);
            self.stations[0].assemble(&hearing.group, hearing.index, &mut Vec::new());
        }
        true
    }

    /// Forgets the station heard longest ago, but one that was barely heard before any other.
    fn make_room(&mut self) -> Option<Box<StationState>> {
        if self.stations.len() < MAX_STATIONS {
            return None;
        }
        let barely_heard = self.stations.iter().rposition(|station| !station.is_established());
        let rank = barely_heard.filter(|rank| *rank > 0).unwrap_or(MAX_STATIONS - 1);
        let state = self.stations.remove(rank).state;
        (state.pi_count() > 1).then(|| Box::new(state))
    }
}
