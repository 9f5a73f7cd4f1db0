//! One station's state: what takes several groups to say.

use super::encoding::Encoding;
use super::lookalike::Lookalikes;
use super::networks::Networks;
use super::tagging::Tagging;
use super::text::TextBuffer;
use super::traffic::Traffic;
use super::{EonEvent, Event, TextKind};
use crate::rds::RawGroup;
use crate::rds::group::frequency::{Frequency, FrequencyList, ListReader};
use crate::rds::group::{
    Announcement, Bits, Body, Group, GroupType, Payload, Pin, Segment, SlowLabel, Switches,
    TextTags, aid,
};
use crate::rds::tables::country;

const TRANSPARENT_CHANNELS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) pi: u16,
    wants_partial: bool,
    /// In the order of [`TextKind`].
    texts: [TextBuffer; 5],
    /// Of RadioText, and of enhanced RadioText.
    taggings: [Tagging; 2],
    frequencies: ListReader,
    frequency_lists: Lookalikes<Frequency>,
    applications: [Option<u16>; GroupType::COUNT],
    networks: Networks,
    traffic: Traffic,
    /// The transparent data channels that have come in order from the first.
    transparent: Vec<u8>,
}

impl State {
    pub(super) fn new(pi: u16, wants_partial: bool) -> Self {
        let texts = [
            TextBuffer::name(),
            TextBuffer::up_to(64, Encoding::Rds),
            TextBuffer::name(),
            TextBuffer::up_to(32, Encoding::Utf8),
            TextBuffer::up_to(128, Encoding::Utf8),
        ];
        Self {
            pi,
            wants_partial,
            texts,
            taggings: Default::default(),
            frequencies: ListReader::default(),
            frequency_lists: Lookalikes::default(),
            applications: [None; GroupType::COUNT],
            networks: Networks::default(),
            traffic: Traffic::new(),
            transparent: Vec::new(),
        }
    }

    pub(super) fn lose(&mut self, groups: usize) {
        self.texts.iter_mut().for_each(|text| text.lose(groups));
    }

    pub(super) fn read(&mut self, raw: &RawGroup, fields: &mut Vec<Event>) {
        let Some(group) = Group::parse(raw, |kind| self.applications[kind.index()]) else {
            return self.lose(1);
        };
        let application = self.applications[group.kind.index()];
        fields.extend([Event::Kind(group.kind), Event::Tp(group.tp), Event::Pty(group.pty)]);
        match group.payload {
            Payload::Basic { switches, frequencies, name } => {
                fields.extend(switch_fields(switches));
                if !group.kind.is_version_b() {
                    fields.extend(self.frequencies(frequencies));
                }
                self.text(TextKind::Name, switches.segment, &[name], fields);
            }
            Payload::FastSwitching(switches) => fields.extend(switch_fields(switches)),
            Payload::Labels { label, pin, .. } => self.labels(label, pin, fields),
            Payload::RadioText(Segment { flag, address, pairs }) => {
                let pairs = &pairs[usize::from(group.kind.is_version_b())..];
                self.texts[TextKind::RadioText as usize].expect(flag, 32 * pairs.len());
                fields.extend(self.wants_partial.then_some(Event::RadioTextFlag(flag)));
                self.text(TextKind::RadioText, address, pairs, fields);
            }
            Payload::PtyName(Segment { flag, address, pairs }) => {
                self.texts[TextKind::PtyName as usize].expect(flag, 8);
                self.text(TextKind::PtyName, address, &pairs, fields);
            }
            Payload::LongName(part) => {
                self.text(TextKind::LongName, part.address, &part.pairs, fields)
            }
            Payload::EnhancedText(part) => {
                self.text(TextKind::Enhanced, part.address, &part.pairs, fields)
            }
            Payload::Tags(tags) => fields.push(self.tags(tags, application == Some(aid::ERT_PLUS))),
            Payload::Announcement(announcement) => self.announce(announcement, fields),
            Payload::Clock(clock) => {
                fields.push(
                    clock.local_time().map_or(Event::Invalid("invalid date/time"), Event::Clock),
                );
            }
            Payload::Tmc(group) => fields.extend(self.traffic.read(group).map(Event::Tmc)),
            Payload::OtherNetwork { pi, tp, item } => {
                let said = item.into_iter().flat_map(|item| self.networks.read(pi, item));
                fields.extend(
                    [EonEvent::Tp(tp)].into_iter().chain(said).map(|it| Event::Other(pi, it)),
                );
            }
            Payload::OtherTraffic { pi, traffic } => {
                let said = [EonEvent::Tp(traffic.tp), EonEvent::Ta(traffic.ta)];
                fields.extend(said.map(|field| Event::Other(pi, field)));
            }
            Payload::Dab(ensemble) if !ensemble.is_service => fields.push(Event::Dab(ensemble)),
            Payload::Dab(table) => fields.push(Event::Unknown(Body::of(table), application)),
            Payload::Unparsed(body) => {
                fields.extend(self.unparsed(group.kind, body, raw.0[2], application))
            }
        }
    }

    fn text(
        &mut self,
        kind: TextKind,
        address: u8,
        pairs: &[Option<[u8; 2]>],
        fields: &mut Vec<Event>,
    ) {
        let buffer = &mut self.texts[kind as usize];
        let Some(mut text) = buffer.receive(usize::from(address) * pairs.len(), pairs) else {
            let partial = self.wants_partial.then(|| buffer.partial());
            let partial = partial.filter(|text| kind == TextKind::Name || !text.trim().is_empty());
            return fields.extend(partial.map(|text| Event::PartialText(kind, text)));
        };
        match kind {
            TextKind::RadioText => self.taggings[0].text_passed(&text),
            TextKind::Enhanced => self.taggings[1].text_passed(&text),
            _ => {}
        }
        if !matches!(kind, TextKind::Name | TextKind::PtyName) {
            text.truncate(text.trim_end_matches(' ').len());
        }
        fields.push(Event::Text(kind, text));
    }

    fn tags(&mut self, tags: TextTags, is_enhanced: bool) -> Event {
        let kind = if is_enhanced { TextKind::Enhanced } else { TextKind::RadioText };
        let cut =
            self.taggings[usize::from(is_enhanced)].cut(tags, self.texts[kind as usize].whole());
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

    fn labels(&self, label: Option<SlowLabel>, pin: Option<Pin>, fields: &mut Vec<Event>) {
        let pin = pin.filter(|pin| pin.pack() != 0);
        fields.extend(pin.map(|pin| {
            if pin.is_valid() { Event::Pin(pin) } else { Event::Invalid("invalid PIN") }
        }));
        let Some(label) = label else { return };
        fields.push(Event::HasLinkage(label.has_linkage));
        match (label.variant, label.data as u8) {
            (SlowLabel::COUNTRY, 0) => {}
            (SlowLabel::COUNTRY, ecc) => {
                fields.push(Event::Country { ecc, code: country(ecc, (self.pi >> 12) as u8) });
            }
            _ => fields.push(Event::Label(label)),
        }
    }

    fn announce(&mut self, announcement: Announcement, fields: &mut Vec<Event>) {
        self.applications[announcement.carrier.index()] = Some(announcement.aid);
        fields.push(Event::Application(announcement));
        match announcement.aid {
            aid::TMC | aid::TMC_ALTERNATE => {
                fields.extend(self.traffic.announce(announcement.message).map(Event::Tmc));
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

fn switch_fields(switches: Switches) -> [Event; 3] {
    [
        Event::Di(switches.segment, switches.di),
        Event::Ta(switches.ta),
        Event::Music(switches.is_music),
    ]
}
