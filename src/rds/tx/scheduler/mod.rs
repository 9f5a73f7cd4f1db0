//! Which group goes next: the clock if it is due, then what has just changed, then groups that are
//! sent once, and otherwise each type by the station's sequence or by its rate.

mod carousels;
mod clock;
mod rotation;

use std::collections::VecDeque;
use std::time::Duration;

use carousels::Carousels;
use clock::ClockSchedule;
use jiff::ZonedDateTime;
use rotation::Rotation;

use super::config::Station;
use super::config::sections::body_of;
use super::config::tags::TaggedText;
use super::content::{self, ToggleFlags};
use crate::error::Error;
use crate::rds::control::Command;
use crate::rds::group::frequency::FILLER;
use crate::rds::group::{Bits, Group, GroupType, Payload};

/// Groups that carry one name, and so follow a change of the name or of TA at once.
const NAME_GROUPS: usize = 4;
/// A page of the dynamic name stays this long. Shorter, and radios that wait for a name to repeat
/// skip pages.
const PAGE_TIME: Duration = Duration::from_secs(3);
/// One of several RadioTexts stays this long, so that a small display can scroll through it.
const TEXT_TIME: Duration = Duration::from_secs(15);
/// Groups that are sent once take at most one place in this many, which is the gap that TMC needs.
const SINGLE_SPACING: u64 = 4;
/// Of those, more than this many (a minute and a half) do not wait: the oldest is dropped.
const MAX_SINGLES: usize = 256;
/// How often an empty text follows the last, which radios would otherwise go on showing.
const BLANK_REPEATS: usize = 3;

/// An endless stream of a station's groups.
#[derive(Clone, Debug)]
pub(crate) struct Scheduler {
    station: Station,
    texts: Rotation<TaggedText>,
    names: Rotation<String>,
    /// The station with only the text and the name whose turn it is.
    on_air: Station,
    flags: ToggleFlags,
    /// The flags that receivers have seen. Two changes in a row must not cancel out.
    sent_flags: ToggleFlags,
    carousels: Carousels,
    urgent: VecDeque<GroupType>,
    singles: VecDeque<(GroupType, Payload)>,
    place_in_sequence: usize,
    clock: ClockSchedule,
    sent: u64,
}

impl Scheduler {
    /// With `start`, the time of the first bit, the clock is sent each minute.
    pub(crate) fn new(station: &Station, start: Option<ZonedDateTime>) -> Self {
        let flags = ToggleFlags {
            radiotext: station.ab.unwrap_or(false),
            item: station.item_flags.is_some_and(|flags| flags.toggle),
            enhanced_item: station.enhanced_item_flags.is_some_and(|flags| flags.toggle),
            ..ToggleFlags::default()
        };
        let mut scheduler = Self {
            station: station.clone(),
            texts: Rotation::new(station.radiotexts()),
            names: Rotation::new(station.names()),
            on_air: Station::default(),
            flags,
            sent_flags: flags,
            carousels: Carousels::default(),
            urgent: VecDeque::new(),
            singles: VecDeque::new(),
            place_in_sequence: 0,
            clock: ClockSchedule::default(),
            sent: 0,
        };
        scheduler.clock.is_on = station.clock || start.is_some();
        if let Some(start) = start {
            scheduler.set_time(start);
        }
        if let Some(setting) = station.time_setting {
            scheduler.clock.set(setting, 0);
        }
        scheduler.take_turns();
        scheduler.carousels.load(&scheduler.on_air, scheduler.flags, false);
        scheduler
    }

    pub(crate) fn station(&self) -> &Station {
        &self.station
    }

    /// What the whole multiplex is to be scaled by.
    pub(crate) fn volume(&self) -> f32 {
        self.station.volume.unwrap_or(1.0)
    }

    /// Gives the time of the next group's first bit. A small step neither skips a minute nor sends
    /// one twice.
    pub(crate) fn set_time(&mut self, time: ZonedDateTime) {
        self.clock.follow(&time, self.sent);
    }

    /// A command that is refused changes nothing.
    pub(crate) fn apply(&mut self, command: &Command) -> Result<(), Error> {
        let mut station = self.station.clone();
        station.apply(command)?;
        self.update(&station);
        for command in command.flatten() {
            match *command {
                Command::SendGroup { group, data } => {
                    self.send_once(
                        GroupType::unpack(group.into()),
                        Payload::Unparsed(body_of(data)),
                    );
                }
                // A start time turns the clock on past the station's own setting.
                Command::Clock(is_on) => self.clock.is_on = is_on,
                _ => {}
            }
        }
        Ok(())
    }

    /// What has changed starts again from its first segment, and goes ahead of the rest. A station
    /// with no PI keeps the one that is on the air.
    pub(crate) fn update(&mut self, station: &Station) {
        let new = Station { pi: station.pi.or(self.station.pi), ..station.clone() };
        let old = std::mem::replace(&mut self.station, new);
        if old.clock != station.clock {
            self.clock.is_on = station.clock;
        }
        if let Some(setting) = station.time_setting.filter(|it| old.time_setting != Some(*it)) {
            self.clock.set(setting, self.sent);
        }
        self.texts.update(station.radiotexts(), self.sent);
        self.names.update(station.names(), self.sent);
        if old.dynamic_name() != station.dynamic_name() {
            self.names.begin(0, self.sent);
        }
        let old = std::mem::take(&mut self.on_air);
        self.take_turns();
        self.turn_flags(&old);
        // A change of flags must not keep the end of the name off the air.
        self.carousels.load(&self.on_air, self.flags, old.ps == self.on_air.ps);
        self.hurry_changes(&old);
    }

    pub(crate) fn next_group(&mut self) -> [u16; 4] {
        let clock = self.clock.due(self.sent, self.station.clock_trim_ms);
        let (kind, payload) = match clock {
            Some(clock) => (GroupType::a(4), Payload::Clock(clock)),
            None => self.next_single().unwrap_or_else(|| self.next_in_turn()),
        };
        self.sent += 1;
        match payload {
            Payload::RadioText(segment) => self.sent_flags.radiotext = segment.flag,
            Payload::PtyName(segment) => self.sent_flags.pty_name = segment.flag,
            Payload::Tags(tags) if kind == content::RT_PLUS => self.sent_flags.item = tags.toggle,
            Payload::Tags(tags) => self.sent_flags.enhanced_item = tags.toggle,
            _ => {}
        }
        self.build(kind, payload)
    }

    /// Groups that may stand in for any other without harm, the least intrusive first.
    pub(super) fn fillers(&self) -> impl Iterator<Item = [u16; 4]> {
        let kinds = [0, 2].map(|number| self.version_of(number));
        let repeats = kinds.into_iter().flat_map(move |kind| {
            self.carousels[kind].payloads.iter().map(move |payload| match *payload {
                // Codes out of their turn would spoil a list of frequencies.
                Payload::Basic { switches, name, .. } => self
                    .build(kind, Payload::Basic { switches, frequencies: Some([FILLER; 2]), name }),
                other => self.build(kind, other),
            })
        });
        // The last bits of block B are spare in group 1B, and one of these has either parity.
        let spare = |paging| Payload::Labels { paging, label: None, pin: self.station.pin };
        repeats.chain((0..32).map(move |paging| self.build(GroupType::b(1), spare(paging))))
    }

    fn build(&self, kind: GroupType, payload: Payload) -> [u16; 4] {
        Group { kind, tp: self.station.tp, pty: self.station.pty, payload }
            .build(self.station.pi.unwrap_or_default())
    }

    /// Version B if the sequence has it, else A.
    fn version_of(&self, number: u8) -> GroupType {
        let is_b = self.station.sequence.contains(&GroupType::b(number));
        if is_b { GroupType::b(number) } else { GroupType::a(number) }
    }

    /// Puts the text and the name whose turn it is on the air.
    fn take_turns(&mut self) {
        let text = self.texts.current();
        self.on_air = Station {
            ps: self.names.current().cloned(),
            rt: text.map(|text| text.text.clone()),
            rt_plus: text.map(|text| text.tags.clone()).unwrap_or_default(),
            rt_list: Vec::new(),
            rt2: None,
            artist: None,
            title: None,
            ..self.station.clone()
        };
        let texts = self.texts.items();
        self.flags.has_tagged |= texts.iter().any(|text| !text.tags.is_empty());
        self.flags.is_item_running = texts.iter().any(TaggedText::has_tags);
    }

    fn turn_flags(&mut self, old: &Station) {
        let new = &self.on_air;
        if old.rt != new.rt {
            self.flags.radiotext = !self.sent_flags.radiotext;
        }
        if old.rt != new.rt || old.rt_plus != new.rt_plus {
            self.flags.item = !self.sent_flags.item;
        }
        if old.ert != new.ert || old.ert_plus != new.ert_plus {
            self.flags.enhanced_item = !self.sent_flags.enhanced_item;
        }
        if old.ptyn != new.ptyn {
            self.flags.pty_name = !self.sent_flags.pty_name;
        }
        if let Some(flag) = new.ab.filter(|_| old.ab != new.ab) {
            self.flags.radiotext = flag;
        }
        if let Some(flags) = new.item_flags.filter(|_| old.item_flags != new.item_flags) {
            self.flags.item = flags.toggle;
        }
        if let Some(flags) = new.enhanced_item_flags
            && old.enhanced_item_flags != new.enhanced_item_flags
        {
            self.flags.enhanced_item = flags.toggle;
        }
    }

    fn hurry_changes(&mut self, old: &Station) {
        let text_type = self.version_of(2);
        if old.rt != self.on_air.rt {
            self.singles.retain(|(_, payload)| !matches!(payload, Payload::RadioText(_)));
            if self.on_air.rt.is_none() {
                for _ in 0..BLANK_REPEATS {
                    self.send_once(text_type, content::blank_text(text_type, self.flags));
                }
            } else if !self.urgent.contains(&text_type) {
                self.urgent.push_back(text_type);
            }
        }
        if old.ta != self.on_air.ta || old.ps != self.on_air.ps {
            self.urgent.retain(|kind| kind.number() != 0);
            for _ in 0..NAME_GROUPS {
                self.urgent.push_front(self.version_of(0));
            }
        }
    }

    fn send_once(&mut self, kind: GroupType, payload: Payload) {
        if self.singles.len() == MAX_SINGLES {
            self.singles.pop_front();
        }
        self.singles.push_back((kind, payload));
    }

    fn next_single(&mut self) -> Option<(GroupType, Payload)> {
        let has_place = self.urgent.is_empty() && self.sent.is_multiple_of(SINGLE_SPACING);
        if has_place { self.singles.pop_front() } else { None }
    }

    fn next_in_turn(&mut self) -> (GroupType, Payload) {
        let kind = self.next_type();
        // Only between whole names and texts, so that no radio shows a mix of two.
        let is_between_names = |next: usize| kind.number() == 0 && next.is_multiple_of(NAME_GROUPS);
        let is_between_texts = |next: usize| kind.number() == 2 && next == 0;
        if is_between_names(self.carousels[kind].next) {
            self.turn_page();
        } else if is_between_texts(self.carousels[kind].next) {
            self.turn_text();
        }
        let payload = self.carousels[kind].take();
        if is_between_names(self.carousels[kind].next) {
            self.names.count_pass();
        } else if is_between_texts(self.carousels[kind].next) {
            self.texts.count_pass();
        }
        (kind, payload)
    }

    /// The list of frequencies, which shares these groups, runs on.
    fn turn_page(&mut self) {
        if self.names.advance(self.station.page_time.unwrap_or(PAGE_TIME), 0, self.sent) {
            self.take_turns();
            self.carousels.load(&self.on_air, self.flags, true);
        }
    }

    /// The item of RadioText+ stays the same.
    fn turn_text(&mut self) {
        let repeats = self.texts.current().map_or(0, |text| text.repeats);
        if self.texts.advance(self.station.text_time.unwrap_or(TEXT_TIME), repeats, self.sent) {
            self.flags.radiotext = !self.sent_flags.radiotext;
            self.take_turns();
            self.carousels.load(&self.on_air, self.flags, true);
        }
    }

    fn next_type(&mut self) -> GroupType {
        while let Some(kind) = self.urgent.pop_front() {
            if self.carousels.has_content(kind) {
                return kind;
            }
        }
        let sequence = &self.station.sequence;
        for ahead in 0..sequence.len() {
            let place = (self.place_in_sequence + ahead) % sequence.len();
            if self.carousels.has_content(sequence[place]) {
                self.place_in_sequence = place + 1;
                return sequence[place];
            }
        }
        self.carousels.most_overdue()
    }
}
