//! Events in words, for people.

use std::fmt::Display;

use super::details::Details;
use super::tmc::message_row;
use crate::rds::group::frequency::{Frequency, FrequencyList};
use crate::rds::group::{Body, Pin, SlowLabel};
use crate::rds::station::{EonEvent, Event, TextKind, TmcEvent};
use crate::rds::tables::{Names, application_name, callsign};
use crate::rds::tmc::Dictionary;
use crate::report::printable;

/// Ends the label of a text or a list that is not whole.
pub(super) const SO_FAR: &str = " so far";

/// A field as a label and a value. `None` for raw data, and for what only repeats.
pub(super) fn describe(event: &Event, details: &Details) -> Option<(String, String)> {
    let rbds = details.rbds;
    let plain = |label: &str, value: String| Some((label.to_owned(), value));
    match event {
        Event::Pi(pi) => match callsign(*pi).filter(|_| rbds) {
            Some(sign) => plain("PI", format!("{pi:04X} ({sign})")),
            None => plain("PI", format!("{pi:04X}")),
        },
        Event::Tp(tp) => plain("TP", yes_no(*tp)),
        Event::Ta(ta) => plain("TA", yes_no(*ta)),
        Event::Pty(pty) => plain("PTY", programme_type(*pty, rbds)),
        Event::Music(is_music) => plain("MS", (if *is_music { "music" } else { "speech" }).into()),
        Event::Di(segment, flag) => {
            Some((format!("DI {}", Names::DI.name(*segment).replace('_', " ")), yes_no(*flag)))
        }
        Event::Frequencies(FrequencyList::Plain(list)) => plain("AF", frequencies(list)),
        Event::Frequencies(FrequencyList::Paired { tuned, same, regional }) => {
            let regional =
                (!regional.is_empty()).then(|| format!("regional {}", frequencies(regional)));
            let parts = (!same.is_empty()).then(|| frequencies(same)).into_iter().chain(regional);
            Some((format!("AF of {}", frequencies(&[*tuned])), join(parts, "; ")))
        }
        Event::PartialFrequencies(list) => Some((format!("AF{SO_FAR}"), frequencies(list))),
        Event::Text(kind, text) => plain(text_label(*kind), quoted(text)),
        Event::PartialText(kind, text) => {
            Some((format!("{}{SO_FAR}", text_label(*kind)), quoted(text)))
        }
        Event::Pin(pin) => plain("PIN", item_number(*pin)),
        Event::HasLinkage(has_linkage) => plain("Linked", yes_no(*has_linkage)),
        Event::Country { ecc, code } => {
            plain("Country", format!("{} (ECC {ecc:02X})", code.to_uppercase()))
        }
        Event::Label(SlowLabel { variant: SlowLabel::LANGUAGE, data, .. }) => {
            plain("Language", Names::LANGUAGES.name(*data as u8).into())
        }
        Event::Label(label) => {
            Some((format!("Slow label {}", label.variant), format!("{:03X}", label.data)))
        }
        Event::Clock(time) => plain("Clock", time.to_string()),
        Event::Application(it) => Some((
            format!("Application {:04X}", it.aid),
            format!("{} in {}", application_name(it.aid), it.carrier),
        )),
        Event::Tags { kind, tags, .. } if !tags.is_empty() => {
            let tag = |(class, text): &(u8, String)| {
                format!("{} {}", Names::TAG_CLASSES.name(*class), quoted(text))
            };
            plain(
                if *kind == TextKind::Enhanced { "eRT+" } else { "RT+" },
                join(tags.iter().map(tag), ", "),
            )
        }
        Event::Dab(it) => Some((format!("DAB {:04X}", it.id), format!("{} kHz", it.khz()))),
        Event::Eon(pi, event) => {
            let (label, value) = other(event, rbds);
            Some((format!("EON {pi:04X} {label}"), value))
        }
        Event::Tmc(event) => {
            traffic(event, details).map(|(label, value)| (format!("TMC {label}"), value))
        }
        _ => None,
    }
}

fn other(event: &EonEvent, rbds: bool) -> (&'static str, String) {
    match event {
        EonEvent::Tp(tp) => ("TP", yes_no(*tp)),
        EonEvent::Ta(ta) => ("TA", yes_no(*ta)),
        EonEvent::Pty(pty) => ("PTY", programme_type(*pty, rbds)),
        EonEvent::Name(name) => ("PS", quoted(name)),
        EonEvent::Frequencies(list) => ("AF", frequencies(list)),
        EonEvent::Mapped { tuned, other } => {
            let near = tuned.map_or(String::new(), |it| format!(" near {}", frequencies(&[it])));
            ("on", frequencies(&[*other]) + &near)
        }
        EonEvent::Linkage(it) => ("linked", format!("{}, set {}", yes_no(it.is_linked), it.set)),
        EonEvent::Pin(pin) => ("PIN", item_number(*pin)),
        EonEvent::BroadcasterData(data) => ("data", format!("{data:04X}")),
    }
}

fn traffic(event: &TmcEvent, details: &Details) -> Option<(String, String)> {
    Some(match event {
        TmcEvent::Table(table) if table.location_table == 0 => ("table".into(), "encrypted".into()),
        TmcEvent::Table(table) => ("table".into(), table.location_table.to_string()),
        TmcEvent::Service(service) => ("service".into(), service.service_id.to_string()),
        TmcEvent::Provider(name) => ("provider".into(), quoted(name)),
        TmcEvent::Message { .. } => {
            message_row(event, details.dictionary.as_deref().unwrap_or(&Dictionary::default()))?
        }
        _ => return None,
    })
}

fn text_label(kind: TextKind) -> &'static str {
    match kind {
        TextKind::Name => "PS",
        TextKind::RadioText => "RadioText",
        TextKind::PtyName => "PTYN",
        TextKind::LongName => "Long PS",
        TextKind::Enhanced => "eRT",
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text))
}

fn yes_no(flag: bool) -> String {
    (if flag { "yes" } else { "no" }).into()
}

fn programme_type(pty: u8, rbds: bool) -> String {
    format!("{} ({pty})", Names::programme_types(rbds).name(pty))
}

fn item_number(pin: Pin) -> String {
    format!("day {}, {:02}:{:02}", pin.day, pin.hour, pin.minute)
}

fn frequencies(list: &[Frequency]) -> String {
    let words = |frequency: &Frequency| match frequency.khz() {
        khz if frequency.is_fm() => format!("{:.1}", f64::from(khz) / 1e3),
        khz => format!("{khz} kHz"),
    };
    join(list.iter().map(words), ", ")
}

pub(super) fn body(Body { head, c, d }: Body) -> String {
    let [c, d] = [c, d].map(|word| word.map_or("----".into(), |word| format!("{word:04X}")));
    format!("{head:02X} {c} {d}")
}

pub(super) fn join(items: impl Iterator<Item = impl Display>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
