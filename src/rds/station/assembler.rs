//! Turns one station's groups into events, and gathers what takes several groups to say.

use super::af::AfAssembler;
use super::encoding::Encoding;
use super::eon::EonAssembler;
use super::event::{EonEvent, Event, TextKind};
use super::rt_plus::{self, RtPlusMatcher};
use super::steady::SteadyFlags;
use super::text::TextBuffer;
use super::tmc::TmcAssembler;
use crate::rds::RawGroup;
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
    frequencies: AfAssembler,
    flags: SteadyFlags,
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
            frequencies: AfAssembler::new(),
            flags: SteadyFlags::default(),
            applications: [None; GroupType::COUNT],
            networks: EonAssembler::default(),
            traffic: TmcAssembler::new(pi),
            transparent: Vec::new(),
        }
    }

    pub(super) fn lose(&mut self, groups: usize) {
        for text in &mut self.texts {
            text.lose(groups);
        }
        self.frequencies.lose(groups);
    }

    /// Whether the group has the TP and PTY that this station sends. `None` if either is unknown.
    pub(super) fn fits(&self, raw: &RawGroup) -> Option<bool> {
        self.flags.fits(&Group::from_raw(raw)?)
    }

    /// Appends what the group says. Returns false if its block B looks wrong: it then says only what
    /// it holds by itself, and adds nothing to a text or a list.
    pub(super) fn read(&mut self, raw: &RawGroup, events: &mut Vec<Event>) -> bool {
        let raw = &self.with_block_b(*raw);
        let Some(group) = Group::parse(raw, |kind| self.applications[kind.index()]) else {
            self.lose(1);
            return true;
        };
        let is_credible = self.flags.fits(&group) != Some(false);
        self.flags.add(&group);
        events.extend([Event::Kind(group.kind), Event::Tp(group.tp), Event::Pty(group.pty)]);
        match group.payload {
            _ if is_credible => self.read_payload(&group, raw, events),
            Payload::Basic { switches, .. } => events.extend(switch_events(switches)),
            Payload::RadioText(_)
            | Payload::PtyName(_)
            | Payload::LongName(_)
            | Payload::EnhancedText(_) => {}
            Payload::Announcement(announcement) => events.push(Event::Application(announcement)),
            _ => self.read_payload(&group, raw, events),
        }
        if !is_credible {
            self.lose(1);
        }
        is_credible
    }

    /// Group 15B repeats its block B in block D, after the PI in block C.
    fn with_block_b(&self, raw: RawGroup) -> RawGroup {
        let [a, None, c, d] = raw.0 else { return raw };
        let restored = RawGroup([a, d, c, d]);
        let is_15b = Group::from_raw(&restored).is_some_and(|it| it.kind == GroupType::b(15));
        if is_15b && c == Some(self.pi) && self.fits(&restored) != Some(false) {
            restored
        } else {
            raw
        }
    }

    fn read_payload(&mut self, group: &Group, raw: &RawGroup, events: &mut Vec<Event>) {
        let application = self.applications[group.kind.index()];
        match group.payload {
            Payload::Basic { switches, frequencies, name } => {
                events.extend(switch_events(switches));
                if !group.kind.is_version_b() {
                    events.extend(self.frequencies(switches.segment, frequencies));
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
            Payload::Tags(tags) => {
                let is_whole = raw.0[2].is_some() && raw.0[3].is_some();
                events.push(self.tags(tags, is_whole, application == Some(aid::ERT_PLUS)));
            }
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

    fn tags(&mut self, tags: TextTags, is_whole: bool, is_enhanced: bool) -> Event {
        let kind = if is_enhanced { TextKind::Enhanced } else { TextKind::RadioText };
        // Only a whole group can say that there are no tags.
        let is_telling = is_whole || rt_plus::used(tags).next().is_some();
        let cut = match self.texts[kind as usize].whole() {
            Some(text) if is_telling => self.tag_matchers[usize::from(is_enhanced)].cut(tags, text),
            _ => Vec::new(),
        };
        Event::Tags { kind, toggle: tags.toggle, is_running: tags.is_running, tags: cut }
    }

    fn frequencies(&mut self, segment: u8, codes: Option<[u8; 2]>) -> Option<Event> {
        if let Some(list) = self.frequencies.receive(segment, codes) {
            return Some(Event::Frequencies(list));
        }
        let so_far = self.frequencies.so_far();
        (self.wants_partial && !so_far.is_empty())
            .then(|| Event::PartialFrequencies(so_far.to_vec()))
    }

    fn labels(&mut self, label: Option<SlowLabel>, pin: Option<Pin>, events: &mut Vec<Event>) {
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
                self.traffic.station_ecc = Some(ecc);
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
