//! Turns one station's groups into events, and gathers what takes several groups to say.

use super::encoding::Encoding;
use super::eon::EonAssembler;
use super::event::{EonEvent, Event, TextKind};
use super::near_duplicates::NearDuplicateFilter;
use super::rt_plus::RtPlusMatcher;
use super::text::TextBuffer;
use super::tmc::TmcAssembler;
use crate::rds::RawGroup;
use crate::rds::group::frequency::{Frequency, FrequencyList, ListReader};
use crate::rds::group::{
    Announcement, Bits, Body, Group, GroupType, Payload, Pin, Segment, SlowLabel, Switches,
    TextTags, aid,
};
use crate::rds::tables::country;

/// The sizes of the texts, in bytes.
const RADIOTEXT_BYTES: usize = 64;
const PTY_NAME_BYTES: usize = 8;
const LONG_NAME_BYTES: usize = 32;
const ENHANCED_TEXT_BYTES: usize = 128;
const TRANSPARENT_CHANNELS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Assembler {
    pi: u16,
    wants_partial: bool,
    /// In the order of [`TextKind`].
    texts: [TextBuffer; 5],
    /// Of RadioText, and of enhanced RadioText.
    tag_matchers: [RtPlusMatcher; 2],
    frequencies: ListReader,
    frequency_lists: NearDuplicateFilter<Frequency>,
    applications: [Option<u16>; GroupType::COUNT],
    networks: EonAssembler,
    traffic: TmcAssembler,
    /// The transparent data channels that have come in order from the first.
    transparent: Vec<u8>,
}

impl Assembler {
    pub(super) fn new(pi: u16, wants_partial: bool) -> Self {
        let texts = [
            TextBuffer::name(),
            TextBuffer::up_to(RADIOTEXT_BYTES, Encoding::Rds),
            TextBuffer::name(),
            TextBuffer::up_to(LONG_NAME_BYTES, Encoding::Utf8),
            TextBuffer::up_to(ENHANCED_TEXT_BYTES, Encoding::Utf8),
        ];
        Self {
            pi,
            wants_partial,
            texts,
            tag_matchers: Default::default(),
            frequencies: ListReader::default(),
            frequency_lists: NearDuplicateFilter::default(),
            applications: [None; GroupType::COUNT],
            networks: EonAssembler::default(),
            traffic: TmcAssembler::new(),
            transparent: Vec::new(),
        }
    }

    pub(super) fn lose(&mut self, groups: usize) {
        for text in &mut self.texts {
            text.lose(groups);
        }
    }

    pub(super) fn read(&mut self, raw: &RawGroup, events: &mut Vec<Event>) {
        let Some(group) = Group::parse(raw, |kind| self.applications[kind.index()]) else {
            self.lose(1);
            return;
        };
        let application = self.applications[group.kind.index()];
        events.extend([Event::Kind(group.kind), Event::Tp(group.tp), Event::Pty(group.pty)]);
        match group.payload {
            Payload::Basic { switches, frequencies, name } => {
                events.extend(switch_events(switches));
                if !group.kind.is_version_b() {
                    events.extend(self.frequencies(frequencies));
                }
                self.text(TextKind::Name, switches.segment, &[name], events);
            }
            Payload::FastSwitching(switches) => events.extend(switch_events(switches)),
            Payload::Labels { label, pin, .. } => self.labels(label, pin, events),
            Payload::RadioText(Segment { flag, address, pairs }) => {
                // In version B block C holds the PI, so the text is half as long.
                let pairs = if group.kind.is_version_b() { &pairs[1..] } else { &pairs[..] };
                let bytes = RADIOTEXT_BYTES / 2 * pairs.len();
                self.texts[TextKind::RadioText as usize].expect(flag, bytes);
                if self.wants_partial {
                    events.push(Event::RadioTextFlag(flag));
                }
                self.text(TextKind::RadioText, address, pairs, events);
            }
            Payload::PtyName(Segment { flag, address, pairs }) => {
                self.texts[TextKind::PtyName as usize].expect(flag, PTY_NAME_BYTES);
                self.text(TextKind::PtyName, address, &pairs, events);
            }
            Payload::LongName(part) => {
                self.text(TextKind::LongName, part.address, &part.pairs, events)
            }
            Payload::EnhancedText(part) => {
                self.text(TextKind::Enhanced, part.address, &part.pairs, events)
            }
            Payload::Tags(tags) => events.push(self.tags(tags, application == Some(aid::ERT_PLUS))),
            Payload::Announcement(announcement) => self.announce(announcement, events),
            Payload::Clock(clock) => match clock.time() {
                Some(time) => events.push(Event::Clock(time)),
                None => events.push(Event::Invalid("invalid date/time")),
            },
            Payload::Tmc(group) => events.extend(self.traffic.read(group).map(Event::Tmc)),
            Payload::OtherNetwork { pi, tp, item } => {
                events.push(Event::Eon(pi, EonEvent::Tp(tp)));
                if let Some(item) = item {
                    let said = self.networks.read(pi, item);
                    events.extend(said.into_iter().map(|event| Event::Eon(pi, event)));
                }
            }
            Payload::OtherTraffic { pi, traffic } => {
                events.push(Event::Eon(pi, EonEvent::Tp(traffic.tp)));
                events.push(Event::Eon(pi, EonEvent::Ta(traffic.ta)));
            }
            Payload::Dab(ensemble) if !ensemble.is_service => events.push(Event::Dab(ensemble)),
            Payload::Dab(table) => events.push(Event::Unknown(Body::of(table), application)),
            Payload::Unparsed(body) => {
                events.extend(self.unparsed(group.kind, body, raw.0[2], application))
            }
        }
    }

    fn text(
        &mut self,
        kind: TextKind,
        address: u8,
        pairs: &[Option<[u8; 2]>],
        events: &mut Vec<Event>,
    ) {
        let buffer = &mut self.texts[kind as usize];
        let Some(mut text) = buffer.receive(usize::from(address) * pairs.len(), pairs) else {
            if self.wants_partial {
                let partial = buffer.partial();
                if kind == TextKind::Name || !partial.trim().is_empty() {
                    events.push(Event::PartialText(kind, partial));
                }
            }
            return;
        };
        match kind {
            TextKind::RadioText => self.tag_matchers[0].text_passed(&text),
            TextKind::Enhanced => self.tag_matchers[1].text_passed(&text),
            _ => {}
        }
        if !matches!(kind, TextKind::Name | TextKind::PtyName) {
            text.truncate(text.trim_end_matches(' ').len());
        }
        events.push(Event::Text(kind, text));
    }

    fn tags(&mut self, tags: TextTags, is_enhanced: bool) -> Event {
        let kind = if is_enhanced { TextKind::Enhanced } else { TextKind::RadioText };
        let cut = self.tag_matchers[usize::from(is_enhanced)]
            .cut(tags, self.texts[kind as usize].whole());
        Event::Tags { kind, toggle: tags.toggle, is_running: tags.is_running, tags: cut }
    }

    fn frequencies(&mut self, codes: Option<[u8; 2]>) -> Option<Event> {
        let Some(codes) = codes else {
            self.frequencies = ListReader::default();
            return None;
        };
        match self.frequencies.push(codes) {
            Some(list) => FrequencyList::parse(&list)
                .filter(|_| self.frequency_lists.admit(&list))
                .map(Event::Frequencies),
            None if self.wants_partial && !self.frequencies.so_far().is_empty() => {
                Some(Event::PartialFrequencies(self.frequencies.so_far().to_vec()))
            }
            None => None,
        }
    }

    fn labels(&self, label: Option<SlowLabel>, pin: Option<Pin>, events: &mut Vec<Event>) {
        match pin {
            Some(pin) if pin.is_valid() => events.push(Event::Pin(pin)),
            // All zeros stands for no PIN.
            Some(pin) if pin.pack() != 0 => events.push(Event::Invalid("invalid PIN")),
            _ => {}
        }
        let Some(label) = label else { return };
        events.push(Event::HasLinkage(label.has_linkage));
        match (label.variant, label.data as u8) {
            (SlowLabel::COUNTRY, 0) => {}
            (SlowLabel::COUNTRY, ecc) => {
                events.push(Event::Country { ecc, code: country(ecc, (self.pi >> 12) as u8) });
            }
            _ => events.push(Event::Label(label)),
        }
    }

    fn announce(&mut self, announcement: Announcement, events: &mut Vec<Event>) {
        self.applications[announcement.carrier.index()] = Some(announcement.aid);
        events.push(Event::Application(announcement));
        match announcement.aid {
            aid::TMC | aid::TMC_ALTERNATE => {
                events.extend(self.traffic.announce(announcement.message).map(Event::Tmc));
            }
            aid::ERT => {
                let is_utf8 = announcement.message & Announcement::ERT_IS_UTF8 != 0;
                self.texts[TextKind::Enhanced as usize].encoding =
                    if is_utf8 { Encoding::Utf8 } else { Encoding::Ucs2 };
            }
            _ => {}
        }
    }

    fn unparsed(
        &mut self,
        kind: GroupType,
        body: Body,
        third_block: Option<u16>,
        application: Option<u16>,
    ) -> Option<Event> {
        match (application, kind.number()) {
            _ if !kind.is_open() => None,
            (None, 5) => Some(self.transparent(kind, body)),
            // The words are a list, so one cannot follow a gap.
            (None, 6) if body.c.is_none() && !kind.is_version_b() => {
                Some(Event::InHouse(Body { d: None, ..body }))
            }
            (None, 6) => Some(Event::InHouse(body)),
            // Groups that were understood, but lost a block.
            (None, 8) if !kind.is_version_b() => None,
            (Some(aid), _) if aid::is_understood(aid) => None,
            _ => Some(Event::Unknown(Body { c: third_block, ..body }, application)),
        }
    }

    fn transparent(&mut self, kind: GroupType, body: Body) -> Event {
        let is_whole = body.d.is_some() && (body.c.is_some() || kind.is_version_b());
        let words = [body.c, body.d].into_iter().flatten().filter(|_| is_whole);
        let bytes: Vec<u8> = words.flat_map(u16::to_be_bytes).collect();
        if bytes.len() == 4 && 4 * usize::from(body.head) <= self.transparent.len() {
            self.transparent.truncate(4 * usize::from(body.head));
            self.transparent.extend(&bytes);
        }
        let is_full = self.transparent.len() == 4 * TRANSPARENT_CHANNELS;
        let all = is_full.then(|| std::mem::take(&mut self.transparent));
        Event::Transparent { address: body.head, bytes, all }
    }
}

fn switch_events(switches: Switches) -> [Event; 3] {
    [
        Event::Di(switches.segment, switches.di),
        Event::Ta(switches.ta),
        Event::Music(switches.is_music),
    ]
}
