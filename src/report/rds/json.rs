//! Events as JSON, with the keys and value shapes of redsea.

use serde_json::json;

use super::details::Details;
use super::object::{Object, child, code, set, set_frequencies, set_list};
use super::{tmc, words};
use crate::rds::charset;
use crate::rds::group::frequency::FrequencyList;
use crate::rds::group::{Announcement, Bits, Body, DabEnsemble, Pin, SlowLabel, aid};
use crate::rds::station::{EonEvent, Event, TextKind};
use crate::rds::tables::{Names, application_name, callsign};

pub(super) fn add(out: &mut Object, event: &Event, details: &Details) {
    let rbds = details.rbds;
    match event {
        Event::Pi(pi) => {
            set(out, "pi", code(*pi));
            // Stations that carry TMC put a 1 in place of their code's first digit.
            let key = if pi >> 12 == 1 { "callsign_uncertain" } else { "callsign" };
            if rbds && let Some(sign) = callsign(*pi) {
                set(out, key, sign);
            }
        }
        Event::Kind(kind) => set(out, "group", kind.to_string()),
        Event::Tp(tp) => set(out, "tp", *tp),
        Event::Pty(pty) => set(out, "prog_type", Names::programme_types(rbds).name(*pty)),
        Event::Di(segment, flag) => set(child(out, "di"), Names::DI.name(*segment), *flag),
        Event::Ta(ta) => set(out, "ta", *ta),
        Event::Music(is_music) => set(out, "is_music", *is_music),
        Event::Frequencies(FrequencyList::Plain(list)) => {
            set_frequencies(out, "alt_frequencies_a", list)
        }
        Event::Frequencies(FrequencyList::Paired { tuned, same, regional }) => {
            let out = child(out, "alt_frequencies_b");
            set(out, "tuned_frequency", tuned.khz());
            set_frequencies(out, "same_programme", same);
            set_frequencies(out, "regional_variants", regional);
        }
        Event::PartialFrequencies(list) => set_frequencies(out, "partial_alt_frequencies", list),
        Event::Text(kind, text) => set(out, text_key(*kind), text.as_str()),
        Event::PartialText(kind, text) => {
            set(out, &format!("partial_{}", text_key(*kind)), text.as_str())
        }
        Event::RadioTextFlag(flag) => set(out, "rt_ab", if *flag { "B" } else { "A" }),
        Event::Pin(pin) => add_pin(out, *pin),
        Event::HasLinkage(has_linkage) => set(out, "has_linkage", *has_linkage),
        Event::Country { ecc, code } => {
            set(out, "country", *code);
            set(out, "ecc", format!("0x{ecc:02X}"));
        }
        Event::Label(label) => add_label(out, *label),
        Event::Clock(time) => set(out, "clock_time", time.to_string()),
        Event::Application(announcement) => {
            add_application(child(out, "open_data_app"), *announcement)
        }
        Event::Tags { kind, toggle, is_running, tags } => {
            let out =
                child(out, if *kind == TextKind::Enhanced { "ert_plus" } else { "radiotext_plus" });
            set(out, "item_running", *is_running);
            set(out, "item_toggle", u8::from(*toggle));
            let tag = |(class, text): &(u8, String)| {
                let name = Names::TAG_CLASSES.name(*class);
                json!({ "content-type": name, "data": text })
            };
            set_list(out, "tags", tags.iter().map(tag));
        }
        Event::Dab(ensemble) => add_dab(child(out, "dab"), *ensemble),
        Event::Eon(pi, event) => add_other(child(out, "other_network"), *pi, event, rbds),
        Event::Tmc(event) => {
            let out = child(out, "tmc");
            tmc::add(out, event);
            if let Some(dictionary) = &details.dictionary {
                tmc::add_words(out, event, dictionary);
            }
        }
        Event::Transparent { address, bytes, all } => {
            let out = child(out, "transparent_data");
            set(out, "address", *address);
            add_bytes(out, "raw", "as_text", bytes);
            add_bytes(out, "full_raw", "full_text", all.as_deref().unwrap_or_default());
        }
        Event::InHouse(Body { head, c, d }) => {
            set_list(out, "in_house_data", [Some(u16::from(*head)), *c, *d].into_iter().flatten());
        }
        Event::Unknown(body, application) => {
            let out = child(out, "unknown_oda");
            if let Some(aid) = application {
                set(out, "app_id", format!("{aid:04X}"));
                set(out, "app_name", application_name(*aid));
            }
            set(out, "raw_data", words::body(*body));
        }
        Event::Invalid(reason) => set_list(out, "debug", [*reason]),
    }
}

fn text_key(kind: TextKind) -> &'static str {
    match kind {
        TextKind::Name => "ps",
        TextKind::RadioText => "radiotext",
        TextKind::PtyName => "pty_name",
        TextKind::LongName => "long_ps",
        TextKind::Enhanced => "enhanced_radiotext",
    }
}

fn add_pin(out: &mut Object, pin: Pin) {
    set(out, "prog_item_number", pin.pack());
    let time = format!("{:02}:{:02}", pin.hour, pin.minute);
    set(out, "prog_item_started", json!({ "day": pin.day, "time": time }));
}

fn add_label(out: &mut Object, SlowLabel { variant, data, .. }: SlowLabel) {
    match variant {
        SlowLabel::TMC_ID => set(out, "tmc_id", data),
        SlowLabel::LANGUAGE => set(out, "language", Names::LANGUAGES.name(data as u8)),
        SlowLabel::BROADCASTER => {
            set(out, "slc_broadcaster_bits", format!("0x{:03X}", data & 0x7FF))
        }
        SlowLabel::WARNING_CHANNEL => set(out, "ews", data),
        _ => set(out, "slow_label", json!({ "variant": variant, "data": data })),
    }
}

fn add_application(out: &mut Object, Announcement { carrier, message, aid }: Announcement) {
    set(out, "oda_group", carrier.to_string());
    set(out, "app_name", application_name(aid));
    set(out, "app_id", format!("{aid:04X}"));
    if !aid::is_understood(aid) {
        set(out, "message", message);
    }
}

fn add_dab(out: &mut Object, ensemble: DabEnsemble) {
    set(out, "mode", ensemble.mode_name());
    set(out, "kilohertz", ensemble.khz());
    if let Some(channel) = ensemble.channel() {
        set(out, "channel", channel);
    }
    set(out, "ensemble_id", code(ensemble.id));
}

fn add_bytes(out: &mut Object, hex_key: &str, text_key: &str, bytes: &[u8]) {
    if !bytes.is_empty() {
        set(out, hex_key, words::join(bytes.iter().map(|byte| format!("{byte:02X}")), " "));
        set(out, text_key, charset::decode(bytes));
    }
}

fn add_other(out: &mut Object, pi: u16, event: &EonEvent, rbds: bool) {
    set(out, "pi", code(pi));
    match event {
        EonEvent::Tp(tp) => set(out, "tp", *tp),
        EonEvent::Ta(ta) => set(out, "ta", *ta),
        EonEvent::Pty(pty) => set(out, "prog_type", Names::programme_types(rbds).name(*pty)),
        EonEvent::Name(name) => set(out, "ps", name.as_str()),
        EonEvent::Frequencies(list) => set_frequencies(out, "alt_frequencies", list),
        EonEvent::Mapped { tuned, other } => {
            set(out, "kilohertz", other.khz());
            if let Some(tuned) = tuned {
                set(out, "tuned_kilohertz", tuned.khz());
            }
        }
        EonEvent::Linkage(linkage) => {
            set(out, "has_linkage", linkage.is_linked);
            if linkage.is_linked && linkage.set != 0 {
                set(out, "linkage_set", linkage.set);
            }
        }
        EonEvent::Pin(pin) => add_pin(out, *pin),
        EonEvent::BroadcasterData(data) => set(out, "broadcaster_data", format!("{data:04X}")),
    }
}
