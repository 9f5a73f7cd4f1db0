//! Whether every group of a station can be built, and if not, which key is at fault.

use super::payloads::{
    ERT, ERT_PLUS, LONG_PS, OTHER_NETWORKS, RT_PLUS, TMC, ToggleFlags, own_payloads,
};
use crate::rds::charset;
use crate::rds::group::GroupType;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::conflict::{Conflict, Part};
use crate::rds::tx::config::tags::{self, TagSetting};

pub(crate) fn check(station: &Station) -> Result<(), Conflict> {
    if !station.af.is_empty() && !station.af_b.is_empty() {
        return Err(Conflict::new("af", "a station sends either af or af_b".into()));
    }
    let builds = |kind, key| {
        own_payloads(station, kind, ToggleFlags::default())
            .map_err(|reason| Conflict::new(key, reason))
    };
    builds(ERT, "ert")?;
    check_each_tag(station)?;
    check_radiotexts(station)?;
    builds(ERT_PLUS, "ert_plus")?;
    builds(OTHER_NETWORKS, "other_network")?;
    builds(LONG_PS, "long_ps")?;
    check_raw(station)
}

fn check_radiotexts(station: &Station) -> Result<(), Conflict> {
    let song_key = if station.title.is_some() { "title" } else { "artist" };
    let tags_key = if station.rt_plus.is_empty() { song_key } else { "rt_plus" };
    for text in station.radiotexts() {
        tags::place(&text.tags, &text.text).map_err(|reason| Conflict::new(tags_key, reason))?;
    }
    // Also those that wait for a song to end.
    let listed = station.rt_list.iter().filter(|listed| !listed.is_template);
    let listed = listed.map(|listed| ("rt_list", Some(&listed.text)));
    for (key, text) in
        [("rt", station.rt.as_ref()), ("rt2", station.rt2.as_ref())].into_iter().chain(listed)
    {
        charset::encode(text.map_or("", String::as_str), station.radiotext_room())
            .map_err(|reason| Conflict::new(key, format!("{reason}, in group 2B")))?;
    }
    Ok(())
}

/// Tries each tag alone, so that an error can name its key.
fn check_each_tag(station: &Station) -> Result<(), Conflict> {
    for (key, class, words) in
        [("artist", tags::ARTIST, &station.artist), ("title", tags::TITLE, &station.title)]
    {
        if let (Some(words), Some(text)) = (words.clone(), &station.rt) {
            tags::place(&[TagSetting::Words { class, words }], text)
                .map_err(|reason| Conflict::new(key, reason))?;
        }
    }
    let radiotexts = station.radiotexts().into_iter().map(|text| text.text).collect();
    let enhanced: Vec<String> = station.ert.iter().cloned().collect();
    for (key, settings, texts) in
        [("rt_plus", &station.rt_plus, radiotexts), ("ert_plus", &station.ert_plus, enhanced)]
    {
        for (index, alone) in settings.chunks(1).enumerate() {
            if !texts.iter().any(|text| tags::place(alone, text).is_ok()) {
                let part = Part::InnerKey(index);
                tags::place(alone, texts.first().map_or("", String::as_str))
                    .map_err(|reason| Conflict { key, part, reason })?;
            }
        }
    }
    Ok(())
}

fn check_raw(station: &Station) -> Result<(), Conflict> {
    let is_own = |kind: GroupType| match kind {
        TMC => station.tmc.is_some(),
        RT_PLUS => station.radiotexts().iter().any(|text| !text.tags.is_empty()),
        _ => own_payloads(station, kind, ToggleFlags::default()).is_ok_and(|own| !own.is_empty()),
    };
    for (index, kind) in station.raw.iter().filter_map(|raw| raw.kind).enumerate() {
        if is_own(kind) || station.raw[..index].iter().any(|other| other.kind == Some(kind)) {
            let reason = format!("group {kind} is in use already");
            return Err(Conflict { key: "raw", part: Part::Section(index), reason });
        }
    }
    Ok(())
}
