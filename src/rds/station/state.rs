//! All that is known of one station. Every report reads this.

use super::calendar::{CalendarTime, Moment};
use super::event::{Event, TextKind, TextTag};
use super::fields::{Fields, Update};
use super::history::{History, Sighting};
use super::key::Key;
use super::pi::{PiConfidence, PiEvidence};
use super::statistics::Statistics;
use crate::rds::BlockState;
use crate::rds::group::ClockTime;
use crate::rds::rds2::Rds2State;

/// All that is known of one station: the latest value of each field, and how well it came in.
///
/// A field is `None` until it has come whole. A flag or a code changes only when its new value has
/// been repeated, so that one wrong block leaves no trace.
///
/// ```
/// use biphase::rds::{RawGroup, Reception, StationDecoder};
///
/// let lines = ["6204 0548 E217 4D59", "6204 0549 2ACD 2052", "6204 054A E217 4144", "6204 054B 2ACD 494F"];
/// let groups = lines.map(|line| Reception::from(line.parse::<RawGroup>().unwrap()));
/// let mut decoder = StationDecoder::new();
/// decoder.process(&groups, &mut Vec::new());
///
/// let station = decoder.station().unwrap();
/// assert_eq!(station.pi(), 0x6204);
/// assert_eq!(station.name(), Some("MY RADIO"));
/// assert_eq!(station.frequencies_khz(), [89_800, 91_700]);
/// assert_eq!(station.radiotext(), None);
/// ```
#[derive(Clone, Debug)]
pub struct StationState {
    pi: u16,
    pi_evidence: PiEvidence,
    first_heard: Moment,
    last_heard: Moment,
    fields: Fields,
    names: History,
    texts: History,
    pub(super) statistics: Statistics,
    pub(crate) rds2: Rds2State,
}

impl StationState {
    /// The programme identification.
    pub fn pi(&self) -> u16 {
        self.pi
    }

    /// The number of groups in which the PI came.
    pub fn pi_count(&self) -> u64 {
        self.pi_evidence.count
    }

    /// How sure it is that the PI is no wrong block.
    pub fn pi_confidence(&self) -> PiConfidence {
        self.pi_evidence.confidence()
    }

    /// When the PI first came, in seconds from the start of the input. Hex logs have no such time.
    pub fn first_heard_s(&self) -> Option<f64> {
        self.first_heard.seconds
    }

    /// When the PI last came.
    pub fn last_heard_s(&self) -> Option<f64> {
        self.last_heard.seconds
    }

    /// The programme service name (PS): eight characters.
    pub fn name(&self) -> Option<&str> {
        self.text(TextKind::Name)
    }

    /// The long programme service name.
    pub fn long_name(&self) -> Option<&str> {
        self.text(TextKind::LongName)
    }

    /// RadioText, without the spaces at its end.
    pub fn radiotext(&self) -> Option<&str> {
        self.text(TextKind::RadioText)
    }

    /// Enhanced RadioText (eRT).
    pub fn enhanced_radiotext(&self) -> Option<&str> {
        self.text(TextKind::Enhanced)
    }

    /// The last tags of RadioText+, such as artist and title; or of eRT+, if only that is sent.
    pub fn tags(&self) -> Vec<TextTag> {
        let of = |kind| self.fields.get(Key::Tags(kind));
        match of(TextKind::RadioText).or(of(TextKind::Enhanced)) {
            Some(Event::Tags { tags, .. }) => TextTag::list(tags),
            _ => Vec::new(),
        }
    }

    /// The programme type (PTY), 0 to 31. Europe and North America give the codes different names.
    pub fn programme_type(&self) -> Option<u8> {
        match self.fields.get(Key::Pty)? {
            Event::Pty(pty) => Some(*pty),
            _ => None,
        }
    }

    /// The station's own name for its programme type (PTYN).
    pub fn programme_type_name(&self) -> Option<&str> {
        self.text(TextKind::PtyName)
    }

    /// Whether the station carries traffic announcements (TP).
    pub fn traffic_programme(&self) -> Option<bool> {
        self.flag(Key::Tp)
    }

    /// The traffic announcement flag (TA). Together with TP, it says that one is on the air.
    pub fn traffic_announcement(&self) -> Option<bool> {
        self.flag(Key::Ta)
    }

    /// Whether the programme is marked as music, and not as speech.
    pub fn is_music(&self) -> Option<bool> {
        self.flag(Key::Music)
    }

    /// The extended country code (ECC).
    pub fn ecc(&self) -> Option<u8> {
        match self.fields.get(Key::Country)? {
            Event::Country { ecc, .. } => Some(*ecc),
            _ => None,
        }
    }

    /// The country that the ECC and the PI give together, as an ISO 3166 code such as `fi`.
    pub fn country(&self) -> Option<&str> {
        match self.fields.get(Key::Country)? {
            Event::Country { code, .. } if code.starts_with(char::is_alphabetic) => Some(code),
            _ => None,
        }
    }

    /// The time that the station last sent.
    pub fn clock(&self) -> Option<ClockTime> {
        match self.fields.get(Key::Clock)? {
            Event::Clock(time) => Some(*time),
            _ => None,
        }
    }

    /// Every frequency in the station's lists of alternatives (AF), once each, from the lowest.
    pub fn frequencies_khz(&self) -> Vec<u32> {
        let mut all = Vec::new();
        for event in self.fields() {
            if let Event::Frequencies(list) = event {
                all.extend(list.frequencies().iter().map(|frequency| frequency.khz()));
            }
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The share of the station's blocks that were damaged or lost before any repair, from 0 to 1.
    pub fn block_error_rate(&self) -> f64 {
        self.statistics.error_percentage() / 100.0
    }
}

impl StationState {
    pub(crate) fn first_heard_at(&self) -> Option<CalendarTime> {
        self.first_heard.calendar
    }

    pub(crate) fn last_heard_at(&self) -> Option<CalendarTime> {
        self.last_heard.calendar
    }

    pub(crate) fn text(&self, kind: TextKind) -> Option<&str> {
        match self.fields.get(Key::Text(kind))? {
            Event::Text(_, text) => Some(text),
            _ => None,
        }
    }

    /// The latest first.
    pub(crate) fn recent_names(&self) -> &[Sighting] {
        self.names.sightings()
    }

    /// RadioText and enhanced RadioText, the latest first.
    pub(crate) fn recent_texts(&self) -> &[Sighting] {
        self.texts.sightings()
    }

    /// The event that set each field, in the order in which they last changed.
    pub(crate) fn fields(&self) -> Vec<&Event> {
        self.fields.in_order()
    }

    /// The list of method A that came last, if the station has several.
    pub(crate) fn last_plain_list(&self) -> Option<&Event> {
        self.fields.last_plain_list()
    }

    pub(crate) fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    fn flag(&self, key: Key) -> Option<bool> {
        match self.fields.get(key)? {
            Event::Tp(flag) | Event::Ta(flag) | Event::Music(flag) => Some(*flag),
            _ => None,
        }
    }

    pub(super) fn new(pi: u16, now: Moment) -> Self {
        Self {
            pi,
            pi_evidence: PiEvidence::default(),
            first_heard: now,
            last_heard: now,
            fields: Fields::default(),
            names: History::default(),
            texts: History::default(),
            statistics: Statistics::default(),
            rds2: Rds2State::default(),
        }
    }

    pub(super) fn hear_pi(&mut self, state: BlockState, now: Moment) {
        self.pi_evidence.add(state);
        self.last_heard = now;
    }

    /// Takes in what a group said, and appends what that changed.
    pub(super) fn apply(&mut self, events: &[Event], now: Moment, updates: &mut Vec<Update>) {
        for event in events {
            match event {
                Event::Kind(kind) => self.statistics.count_type(*kind),
                Event::Text(TextKind::Name, name) => self.names.add(name, now),
                Event::Text(TextKind::RadioText | TextKind::Enhanced, text) => {
                    self.texts.add(text, now);
                }
                _ => {}
            }
            updates.extend(self.fields.set(event));
        }
    }
}
