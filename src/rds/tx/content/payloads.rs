//! What each type of group carries for a station, over one full turn.

use crate::rds::charset::{self, END};
use crate::rds::group::frequency::FrequencyList;
use crate::rds::group::tmc::{TmcGroup, TmcService};
use crate::rds::group::{
    Announcement, Bits, EonItem, EonProgramme, EonTraffic, GroupType, Linkage, Payload, Segment,
    SlowLabel, Switches, TextTags, aid,
};
use crate::rds::tx::config::Station;
use crate::rds::tx::config::sections::{OtherNetwork, RawData};
use crate::rds::tx::config::tags;
use crate::rds::tx::config::value::{ERT_BYTES, LONG_PS_BYTES, Parsed};

pub(crate) const BASIC: GroupType = GroupType::a(0);
pub(crate) const TMC: GroupType = GroupType::a(8);
pub(crate) const RT_PLUS: GroupType = GroupType::a(11);
pub(crate) const ERT: GroupType = GroupType::a(12);
pub(crate) const ERT_PLUS: GroupType = GroupType::a(13);
pub(crate) const OTHER_NETWORKS: GroupType = GroupType::a(14);
pub(crate) const LONG_PS: GroupType = GroupType::a(15);
/// More would not come round within the two minutes that the standard allows.
const MAX_OTHER_GROUPS: usize = 200;

/// The bits that turn when a text changes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ToggleFlags {
    pub(crate) radiotext: bool,
    pub(crate) pty_name: bool,
    pub(crate) item: bool,
    pub(crate) enhanced_item: bool,
    /// A text has tags, though it may not be the one whose turn it is.
    pub(crate) is_item_running: bool,
    /// RadioText+ has been on the air, so its absence must be sent too.
    pub(crate) has_tagged: bool,
}

/// Empty if the station has nothing for this type.
pub(crate) fn payloads(station: &Station, kind: GroupType, flags: ToggleFlags) -> Vec<Payload> {
    match station.raw.iter().find(|raw| raw.kind == Some(kind)) {
        Some(raw) => raw.bodies.iter().copied().map(Payload::Unparsed).collect(),
        // A station has passed `check`.
        None => own_payloads(station, kind, flags).unwrap_or_default(),
    }
}

pub(crate) fn own_payloads(
    station: &Station,
    kind: GroupType,
    flags: ToggleFlags,
) -> Parsed<Vec<Payload>> {
    let each = |segments: Vec<Segment>, payload: fn(Segment) -> Payload| {
        segments.into_iter().map(payload).collect()
    };
    let text = |text: &Option<String>| text.clone().unwrap_or_default();
    Ok(match (kind.number(), kind.is_version_b()) {
        (0, _) => basic(station),
        (1, is_version_b) => labels(station, is_version_b),
        (2, is_version_b) => {
            let width = if is_version_b { 2 } else { 4 };
            let codes = charset::encode(&text(&station.radiotext()), 16 * width)?;
            each(
                segments(ended(codes, 16 * width, &[END]), width, flags.radiotext),
                Payload::RadioText,
            )
        }
        (3, false) => announcements(station, flags),
        (8, false) => traffic(station),
        (10, false) if station.ptyn.is_some() => {
            each(segments(name(&station.ptyn).concat(), 4, flags.pty_name), Payload::PtyName)
        }
        (11, false) if sends_tags(station, flags) => {
            let tags = tags::place(&station.radiotext_tags(), &text(&station.radiotext()))?;
            let is_running = station.item_flags.map_or(flags.is_item_running, |set| set.running);
            vec![Payload::Tags(TextTags::new(flags.item, is_running, tags))]
        }
        (12, false) => each(
            unicode(&text(&station.ert), station.ert_is_ucs2, ERT_BYTES)?,
            Payload::EnhancedText,
        ),
        (13, false) if !station.ert_plus.is_empty() => {
            let tags = tags::place(&station.ert_plus, &text(&station.ert))?;
            let is_running = station.enhanced_item_flags.is_none_or(|set| set.running);
            vec![Payload::Tags(TextTags::new(flags.enhanced_item, is_running, tags))]
        }
        (14, false) => {
            match station.other_networks.iter().flat_map(other_network).collect::<Vec<_>>() {
                all if all.len() <= MAX_OTHER_GROUPS => all,
                all => {
                    return Err(format!(
                        "they take {} groups, and {MAX_OTHER_GROUPS} can be sent in time",
                        all.len()
                    ));
                }
            }
        }
        (14, true) => {
            let announcing = station.other_networks.iter().filter(|other| other.tp && other.ta);
            let traffic = EonTraffic { tp: true, ta: true, unused: 0 };
            announcing
                .filter_map(|other| Some(Payload::OtherTraffic { pi: other.pi?, traffic }))
                .collect()
        }
        (15, false) => {
            each(unicode(&text(&station.long_ps), false, LONG_PS_BYTES)?, Payload::LongName)
        }
        (15, true) => {
            (0..4).map(|segment| Payload::FastSwitching(switches(station, segment))).collect()
        }
        _ => Vec::new(),
    })
}

/// The absence of tags is sent too, unless others are sent in their place.
fn sends_tags(station: &Station, flags: ToggleFlags) -> bool {
    let is_replaced = station.raw.iter().any(RawData::stands_for_rt_plus);
    (flags.has_tagged && !is_replaced) || !station.radiotext_tags().is_empty()
}

/// A RadioText that is only its end mark.
pub(crate) fn blank_text(kind: GroupType, flags: ToggleFlags) -> Payload {
    let width = if kind.is_version_b() { 2 } else { 4 };
    Payload::RadioText(segments(vec![END], width, flags.radiotext)[0])
}

fn switches(station: &Station, segment: u8) -> Switches {
    Switches {
        ta: station.ta,
        is_music: !station.is_speech,
        di: station.di.unwrap_or(0) & Switches::di_mask(segment) != 0,
        segment,
    }
}

/// Eight characters, padded with spaces.
fn name(text: &Option<String>) -> [[u8; 2]; 4] {
    let mut codes = text.iter().flat_map(|text| text.chars()).filter_map(charset::code);
    [(); 4].map(|()| [(); 2].map(|()| codes.next().unwrap_or(b' ')))
}

fn basic(station: &Station) -> Vec<Payload> {
    let paired = station.af_b.iter().filter_map(|list| {
        Some(FrequencyList::Paired {
            tuned: list.tuned?,
            same: list.same.clone(),
            regional: list.regional.clone(),
        })
    });
    let plain = station.af_b.is_empty().then(|| FrequencyList::Plain(station.af.clone()));
    let codes: Vec<[u8; 2]> = paired.chain(plain).flat_map(|list| list.build()).collect();
    let name = name(&station.ps);
    // Long enough for both the name and the frequencies to come out even.
    let payload = |index: usize| Payload::Basic {
        switches: switches(station, index as u8 % 4),
        frequencies: Some(codes[index % codes.len()]),
        name: Some(name[index % 4]),
    };
    (0..4 * codes.len()).map(payload).collect()
}

fn labels(station: &Station, is_version_b: bool) -> Vec<Payload> {
    let ecc = station.ecc.or(station.pin.filter(|_| station.language.is_none()).map(|_| 0));
    let labels = [(SlowLabel::COUNTRY, ecc), (SlowLabel::LANGUAGE, station.language)];
    let labels = labels.into_iter().filter(|_| !is_version_b || station.pin.is_some()).filter_map(
        |(variant, data)| Some(SlowLabel { has_linkage: false, variant, data: data?.into() }),
    );
    labels
        .map(|label| Payload::Labels { paging: 0, label: Some(label), pin: station.pin })
        .collect()
}

/// Adds the end mark, unless the text is empty or fills its field.
fn ended(mut bytes: Vec<u8>, max: usize, mark: &[u8]) -> Vec<u8> {
    if (1..max).contains(&bytes.len()) {
        bytes.extend(mark);
    }
    bytes
}

fn segments(mut bytes: Vec<u8>, width: usize, flag: bool) -> Vec<Segment> {
    bytes.resize(bytes.len().next_multiple_of(width), b' ');
    let segment = |(bytes, address): (&[u8], u8)| {
        let mut pairs = bytes.as_chunks().0.iter().rev().copied();
        let d = pairs.next();
        Segment { flag, address, pairs: [pairs.next(), d] }
    };
    bytes.chunks(width).zip(0..).map(segment).collect()
}

fn unicode(text: &str, is_ucs2: bool, max: usize) -> Parsed<Vec<Segment>> {
    if let Some(wide) = text.chars().find(|c| is_ucs2 && c.len_utf16() > 1) {
        return Err(format!("UCS-2 has no character {wide:?}"));
    }
    let bytes: Vec<u8> = match is_ucs2 {
        true => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        false => text.into(),
    };
    let mark: &[u8] = if is_ucs2 { &[0, END] } else { &[END] };
    let encoding = if is_ucs2 { "UCS-2" } else { "UTF-8" };
    if bytes.len() > max {
        return Err(format!(
            "the text has {} bytes in {encoding}, and RDS allows {max} here",
            bytes.len()
        ));
    }
    Ok(segments(ended(bytes, max, mark), 4, false))
}

fn announcements(station: &Station, flags: ToggleFlags) -> Vec<Payload> {
    let ert_message = if station.ert_is_ucs2 { 0 } else { Announcement::ERT_IS_UTF8 };
    let own =
        [(RT_PLUS, 0, aid::RT_PLUS), (ERT, ert_message, aid::ERT), (ERT_PLUS, 0, aid::ERT_PLUS)];
    let own = own
        .into_iter()
        .filter(|(kind, ..)| own_payloads(station, *kind, flags).is_ok_and(|own| !own.is_empty()));
    let tmc = station.tmc.iter().flat_map(|tmc| {
        let service =
            TmcService { variant: 1, service_id: tmc.service_id, ..TmcService::default() };
        [tmc.table.pack(), service.pack()].map(|message| (TMC, message as u16, aid::TMC))
    });
    let raw = station.raw.iter().flat_map(|raw| {
        let messages = if raw.messages.is_empty() { &[0] } else { &raw.messages[..] };
        messages.iter().filter_map(|message| Some((raw.kind?, *message, raw.aid?)))
    });
    let all = tmc.chain(own).chain(raw);
    all.map(|(carrier, message, aid)| Payload::Announcement(Announcement { carrier, message, aid }))
        .collect()
}

fn traffic(station: &Station) -> Vec<Payload> {
    let Some(tmc) = &station.tmc else { return Vec::new() };
    let [a, b, c, d] = name(&tmc.provider).map(u16::from_be_bytes);
    let halves = [(0, a, b), (1, c, d)].into_iter().filter(|_| tmc.provider.is_some());
    let provider = halves.map(|(half, y, z)| TmcGroup {
        is_tuning: true,
        code: TmcGroup::PROVIDER + half,
        y,
        z,
    });
    let messages = tmc
        .messages
        .iter()
        .zip((1..=6).cycle())
        .filter_map(|(message, index)| message.build(index));
    // Receivers accept a group only when it has come twice.
    provider.chain(messages.flatten()).flat_map(|group| [Payload::Tmc(group); 2]).collect()
}

fn other_network(other: &OtherNetwork) -> Vec<Payload> {
    let name = (0..).zip(name(&other.ps)).filter(|_| other.ps.is_some());
    let mut items: Vec<EonItem> =
        name.map(|(segment, characters)| EonItem::Name { segment, characters }).collect();
    if !other.af.is_empty() {
        items.extend(
            FrequencyList::Plain(other.af.clone()).build().into_iter().map(EonItem::Frequencies),
        );
    }
    items.extend(other.mapped.iter().enumerate().map(|(index, [ours, theirs])| {
        let earlier =
            other.mapped[..index].iter().filter(|[tuned, other]| tuned == ours && other.is_fm());
        let place = if theirs.is_fm() { earlier.count() as u8 } else { EonItem::LF_MF_PLACE };
        EonItem::Mapped { place, codes: [ours.code(), theirs.code()] }
    }));
    items.extend(
        other.linkage_set.map(|set| EonItem::Linkage(Linkage { is_linked: true, flags: 0, set })),
    );
    items.push(EonItem::Programme(EonProgramme { pty: other.pty, reserved: 0, ta: other.ta }));
    items.extend(other.pin.map(EonItem::Pin));
    let pi = other.pi.unwrap_or_default();
    let tp = other.tp;
    items.into_iter().map(|item| Payload::OtherNetwork { pi, tp, item: Some(item) }).collect()
}
