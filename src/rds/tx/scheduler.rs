//! Which group goes next.

use std::collections::VecDeque;

use jiff::{Timestamp, ZonedDateTime};

use super::config::Station;
use super::content::{self, ToggleFlags};
use crate::error::Error;
use crate::rds::control::Command;
use crate::rds::group::frequency::FILLER;
use crate::rds::group::{Bits, Clock, Group, GroupType, Payload};
use crate::rds::waveform::GROUP_S;

/// Groups a second. The standard asks for four of type 0, and 3.2 of type 2.
const MIN_BASIC_RATE: f64 = 4.1;
const MIN_RADIOTEXT_RATE: f64 = 3.25;
/// Groups of type 0 that follow a change of the name or of TA at once.
const BURST: usize = 4;
/// A group lasts this many nanoseconds, as a fraction.
const GROUP_NS: (i128, i128) = (208_000_000_000, 2375);
const MINUTE_NS: i128 = 60_000_000_000;

/// The groups of one type, sent in a circle.
#[derive(Clone, Debug, Default)]
struct Carousel {
    payloads: Vec<Payload>,
    next: usize,
    /// Groups a second.
    rate: f64,
    /// How far it has fallen behind its rate.
    credit: f64,
}

/// An endless stream of a station's groups.
#[derive(Clone, Debug)]
pub(crate) struct Scheduler {
    station: Station,
    flags: ToggleFlags,
    /// The flags that receivers have seen. Two changes in a row must not cancel out.
    sent_flags: ToggleFlags,
    carousels: [Carousel; GroupType::COUNT],
    urgent: VecDeque<GroupType>,
    place_in_sequence: usize,
    start: Option<ZonedDateTime>,
    sent: u64,
}

impl Scheduler {
    /// With `start`, the time of the first bit, the clock is sent each minute.
    pub(crate) fn new(station: &Station, start: Option<ZonedDateTime>) -> Self {
        let item = station.item_flags.is_some_and(|(_, toggle)| toggle);
        let flags =
            ToggleFlags { radiotext: station.ab.unwrap_or(false), item, ..ToggleFlags::default() };
        let mut scheduler = Self {
            station: station.clone(),
            flags,
            sent_flags: flags,
            carousels: Default::default(),
            urgent: VecDeque::new(),
            place_in_sequence: 0,
            start,
            sent: 0,
        };
        scheduler.load();
        scheduler
    }

    pub(crate) fn station(&self) -> &Station {
        &self.station
    }

    /// What the whole multiplex is to be scaled by.
    pub(crate) fn volume(&self) -> f32 {
        self.station.volume.unwrap_or(1.0)
    }

    /// A command that is refused changes nothing.
    pub(crate) fn apply(&mut self, command: &Command) -> Result<(), Error> {
        let mut station = self.station.clone();
        station.apply(command)?;
        self.update(&station);
        Ok(())
    }

    /// What has changed starts again from its first segment, and goes ahead of the rest. A station
    /// with no PI keeps the one that is on the air.
    pub(crate) fn update(&mut self, station: &Station) {
        let new = Station { pi: station.pi.or(self.station.pi), ..station.clone() };
        let old = std::mem::replace(&mut self.station, new);
        let is_new_text = old.radiotext() != station.radiotext();
        let has_new_tags = old.radiotext_tags() != station.radiotext_tags();
        self.flags.has_tagged |= !old.radiotext_tags().is_empty();
        if is_new_text {
            self.flags.radiotext = !self.sent_flags.radiotext;
        }
        if is_new_text || has_new_tags {
            self.flags.item = !self.sent_flags.item;
        }
        if old.ptyn != station.ptyn {
            self.flags.pty_name = !self.sent_flags.pty_name;
        }
        self.flags.radiotext =
            station.ab.filter(|_| old.ab != station.ab).unwrap_or(self.flags.radiotext);
        if let Some((_, toggle)) =
            station.item_flags.filter(|_| old.item_flags != station.item_flags)
        {
            self.flags.item = toggle;
        }
        let basic_places = [0, 1].map(|index| self.carousels[index].next);
        self.load();

        self.urgent
            .retain(|kind| kind.number() != 0 || (old.ta == station.ta && old.ps == station.ps));
        if is_new_text && !self.urgent.contains(&self.version_of(2)) {
            self.urgent.push_back(self.version_of(2));
        }
        if old.ta != station.ta || old.ps != station.ps {
            for _ in 0..BURST {
                self.urgent.push_front(self.version_of(0));
            }
        }
        if old.ps == station.ps {
            // A change of flags must not keep the end of the name off the air.
            for (carousel, place) in self.carousels.iter_mut().zip(basic_places) {
                carousel.next = place % carousel.payloads.len();
            }
        }
    }

    pub(crate) fn next_group(&mut self) -> [u16; 4] {
        self.sent += 1;
        if let Some(clock) = self.clock() {
            return self.build(GroupType::a(4), Payload::Clock(clock));
        }
        let kind = self.next_type();
        match kind.number() {
            2 => self.sent_flags.radiotext = self.flags.radiotext,
            10 => self.sent_flags.pty_name = self.flags.pty_name,
            _ if kind == content::RT_PLUS => self.sent_flags.item = self.flags.item,
            _ => {}
        }
        let carousel = &mut self.carousels[kind.index()];
        let payload = carousel.payloads[carousel.next];
        carousel.next = (carousel.next + 1) % carousel.payloads.len();
        self.build(kind, payload)
    }

    /// Groups that may stand in for any other without harm, the least intrusive first.
    pub(super) fn fillers(&self) -> impl Iterator<Item = [u16; 4]> {
        let kinds = [0, 2].map(|number| self.version_of(number));
        let repeats = kinds.into_iter().flat_map(move |kind| {
            self.carousels[kind.index()].payloads.iter().map(move |payload| match *payload {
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

    fn load(&mut self) {
        for (kind, carousel) in (0..).map(GroupType::unpack).zip(&mut self.carousels) {
            let payloads = content::payloads(&self.station, kind, self.flags);
            if payloads != carousel.payloads {
                carousel.payloads = payloads;
                carousel.next = 0;
            }
            carousel.rate = extra_rate(kind, carousel.payloads.len(), self.station.fast_switching);
        }
        let all = GROUP_S.recip();
        let extras: f64 = self.carousels.iter().map(|carousel| carousel.rate).sum();
        let has_text = !self.carousels[GroupType::a(2).index()].payloads.is_empty();
        let room = all - MIN_BASIC_RATE - if has_text { MIN_RADIOTEXT_RATE } else { 0.0 };
        for carousel in &mut self.carousels {
            carousel.rate *= room / extras.max(room);
        }
        let left = all - extras.min(room);
        let basic = if has_text { MIN_BASIC_RATE.max(left / 2.0) } else { left };
        self.carousels[content::BASIC.index()].rate = basic;
        self.carousels[GroupType::a(2).index()].rate = left - basic;
    }

    fn next_type(&mut self) -> GroupType {
        let has_content = |kind: &GroupType| !self.carousels[kind.index()].payloads.is_empty();
        if let Some(kind) = std::iter::from_fn(|| self.urgent.pop_front()).find(has_content) {
            return kind;
        }
        let sequence = &self.station.sequence;
        let ahead =
            (self.place_in_sequence..).take(sequence.len()).map(|place| place % sequence.len());
        if let Some(place) = ahead.into_iter().find(|place| has_content(&sequence[*place])) {
            self.place_in_sequence = place + 1;
            return sequence[place];
        }
        // The type that is furthest behind goes next, which spreads each one evenly.
        let mut chosen = 0;
        let mut max_credit = f64::MIN;
        for (index, carousel) in
            self.carousels.iter_mut().enumerate().filter(|(_, it)| it.rate > 0.0)
        {
            carousel.credit += carousel.rate * GROUP_S;
            if carousel.credit > max_credit {
                chosen = index;
                max_credit = carousel.credit;
            }
        }
        self.carousels[chosen].credit -= 1.0;
        GroupType::unpack(chosen as u64)
    }

    /// The time, if no group ends nearer to the edge of a minute than this one.
    fn clock(&self) -> Option<Clock> {
        let start = self.start.as_ref()?;
        let minute_after =
            |ns: i128| (start.timestamp().as_nanosecond() + ns).div_euclid(MINUTE_NS);
        let minute_at =
            |half_groups: i128| minute_after(half_groups * GROUP_NS.0 / (2 * GROUP_NS.1));
        let end = 2 * i128::from(self.sent);
        // A start on the minute itself is one group's length from its edge, which is near enough.
        let earliest = if self.sent == 1 { minute_after(-1) } else { minute_at(end - 1) };
        let minute = Some(minute_at(end + 1)).filter(|minute| *minute != earliest)?;
        let time = Timestamp::from_second(60 * minute as i64).ok()?;
        Clock::at(time, start.time_zone().to_offset(time))
    }
}

/// The groups a second that a type other than 0 and 2 would like. All shrink together if need be.
fn extra_rate(kind: GroupType, groups: usize, fast_switching: bool) -> f64 {
    match (kind, kind.number()) {
        _ if groups == 0 => 0.0,
        (_, 0 | 2) => 0.0,
        (_, 1) if kind.is_version_b() => 0.0,
        (_, 15) if kind.is_version_b() && !fast_switching => 0.0,
        (content::ERT, _) => 2.0,
        (content::TMC, _) => 1.2,
        (_, 10) => 0.35,
        (_, 14 | 15) if kind.is_version_b() => 0.3,
        (content::OTHER_NETWORKS, _) => (groups as f64 / 20.0).max(1.0),
        (content::LONG_PS, _) => 0.7,
        // Each application is announced about every four seconds.
        (_, 3) => (groups as f64 / 4.0).max(0.5),
        _ => 0.5,
    }
}
