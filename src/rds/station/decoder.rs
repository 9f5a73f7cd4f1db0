//! Follows one channel: decides whose each group is, and hands it to that station.

use super::assembler::Assembler;
use super::calendar::{CalendarTime, Moment};
use super::change::{Change, StationEvent};
use super::event::Event;
use super::fields::Update;
use super::pi::pi_of;
use super::state::StationState;
use super::statistics::{RecentErrors, Statistics};
use crate::rds::waveform::GROUP_S;
use crate::rds::{BlockState, RawGroup, Reception};

/// A group with no PI is taken to be the station's only this soon after one that had it. More keeps
/// more of a weak station, and gives it more of the next one's.
const MAX_GROUPS_WITHOUT_PI: usize = 12;

/// What one group gave.
#[derive(Debug, Default)]
pub(crate) struct Decoded {
    /// All that it says, the PI first. Nothing, if it is not known whose group it is.
    pub(crate) events: Vec<Event>,
    /// What that changed in the station's state.
    pub(crate) updates: Vec<Update>,
    /// A station that was forgotten, to make room for this group's.
    pub(crate) departed: Option<Box<StationState>>,
    /// The groups just before it of which nothing arrived.
    pub(crate) groups_skipped: usize,
    /// The percentage of recent blocks that were damaged, before any repair.
    pub(crate) error_percentage: f64,
}

#[derive(Clone, Debug)]
struct Station {
    assembler: Assembler,
    state: StationState,
}

/// A new PI that has come once. Logs from other decoders hold wrong ones, so it must come again.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    pi: u16,
    pi_state: BlockState,
    group: RawGroup,
    heard: Moment,
}

/// Turns the groups of one channel into events, and keeps the state of the stations heard there.
///
/// It gives only what was sent: a name or a text comes once it is whole, and never as a mix of two.
/// Its memory is bounded.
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
    station: Option<Station>,
    candidate: Option<Candidate>,
    groups_since_pi: usize,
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
        self.station.iter().map(|station| &station.state)
    }

    /// Also gives texts and lists before they are whole.
    pub(crate) fn with_partial(self, wants_partial: bool) -> Self {
        Self { wants_partial, ..self }
    }

    /// Hands over every station, in the order of first hearing, and starts afresh.
    pub(crate) fn take_stations(&mut self) -> Vec<StationState> {
        let old = std::mem::replace(self, Self::new().with_partial(self.wants_partial));
        old.station.into_iter().map(|station| station.state).collect()
    }

    /// Of the station that was heard last, or of the groups so far while none has had a PI.
    pub(crate) fn statistics(&self) -> &Statistics {
        self.station().map_or(&self.unclaimed, StationState::statistics)
    }

    /// The percentage of recent blocks that were damaged, before any repair.
    pub(crate) fn recent_error_percentage(&self) -> f64 {
        self.recent_errors.percentage()
    }

    pub(crate) fn read(&mut self, reception: &Reception) -> Decoded {
        self.read_at(reception, None)
    }

    /// Reads a group that was on the air at a known time.
    pub(crate) fn read_at(&mut self, reception: &Reception, time: Option<CalendarTime>) -> Decoded {
        let now = Moment { seconds: reception.time_s, calendar: time };
        let groups_skipped = self.groups_skipped_before(reception);
        self.last_time_s = reception.time_s;
        self.lose(groups_skipped);
        self.recent_errors.add(reception, groups_skipped);
        let error_percentage = self.recent_errors.percentage();
        let mut decoded = Decoded { groups_skipped, error_percentage, ..Decoded::default() };

        let pi = pi_of(reception);
        let is_ours = match pi {
            Some((pi, pi_state)) => {
                let heard = Candidate { pi, pi_state, group: reception.group, heard: now };
                self.identify(heard, &mut decoded)
            }
            None => self.groups_since_pi < MAX_GROUPS_WITHOUT_PI && self.candidate.is_none(),
        };
        let statistics = match &mut self.station {
            Some(station) => &mut station.state.statistics,
            None => &mut self.unclaimed,
        };
        statistics.count_blocks(reception, decoded.groups_skipped);

        match &mut self.station {
            Some(station) if is_ours && reception.group != RawGroup::default() => {
                self.groups_since_pi += 1;
                if let Some((_, pi_state)) = pi {
                    self.groups_since_pi = 0;
                    station.state.hear_pi(pi_state, now);
                }
                decoded.events.reserve(8);
                decoded.events.push(Event::Pi(station.state.pi()));
                station.assembler.read(&reception.group, &mut decoded.events);
                station.state.apply(&decoded.events, now, &mut decoded.updates);
            }
            _ => self.lose(1),
        }
        decoded
    }

    fn groups_skipped_before(&self, reception: &Reception) -> usize {
        let (Some(now_s), Some(last_s)) = (reception.time_s, self.last_time_s) else { return 0 };
        (((now_s - last_s) / GROUP_S).round() as usize).saturating_sub(1)
    }

    fn lose(&mut self, groups: usize) {
        self.groups_since_pi = self.groups_since_pi.saturating_add(groups);
        if let Some(station) = &mut self.station {
            station.assembler.lose(groups);
        }
    }

    /// Whether a group with this PI is the station's. A PI that comes twice in a row replaces it.
    fn identify(&mut self, heard: Candidate, decoded: &mut Decoded) -> bool {
        let first = self.candidate.take().filter(|first| first.pi == heard.pi);
        match &self.station {
            Some(station) if station.state.pi() == heard.pi => return true,
            Some(_) if first.is_none() => {
                self.candidate = Some(heard);
                return false;
            }
            _ => {}
        }
        let mut assembler = Assembler::new(heard.pi, self.wants_partial);
        let mut state = StationState::new(heard.pi, first.unwrap_or(heard).heard);
        state.statistics = std::mem::take(&mut self.unclaimed);
        if let Some(first) = first {
            assembler.read(&first.group, &mut Vec::new());
            state.hear_pi(first.pi_state, first.heard);
        }
        if let Some(departed) = self.station.replace(Station { assembler, state }) {
            decoded.departed = Some(Box::new(departed.state));
            decoded.groups_skipped = 0;
        }
        true
    }
}
