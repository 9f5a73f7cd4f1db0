//! Where a station's own sequence of groups and its content do not fit.

use super::config::Station;
use super::content::{self, ToggleFlags};
use crate::rds::group::{Bits, GroupType};

const CLOCK: GroupType = GroupType::a(4);
const FAST_SWITCHING: GroupType = GroupType::b(15);

/// Warnings, since content may yet come or go on the air.
pub(crate) fn warnings(station: &Station) -> Vec<String> {
    if station.sequence.is_empty() {
        return Vec::new();
    }
    let is_named = |kind: &GroupType| station.sequence.contains(kind);
    let has_content =
        |kind: &GroupType| !content::payloads(station, *kind, ToggleFlags::default()).is_empty();
    let is_needed = |kind: &GroupType| match kind.number() {
        // Version B of these only stands in for version A.
        number @ ..=2 => !kind.is_version_b() && !is_named(&GroupType::b(number)),
        _ => *kind != FAST_SWITCHING || station.fast_switching,
    };
    let list = |holds: &dyn Fn(&GroupType) -> bool| {
        let kinds = (0..GroupType::COUNT as u64).map(GroupType::unpack).filter(holds);
        kinds.map(|kind| kind.to_string()).collect::<Vec<_>>().join(", ")
    };
    let idle = list(&|kind| is_named(kind) && !has_content(kind) && *kind != CLOCK);
    let left_out = list(&|kind| !is_named(kind) && has_content(kind) && is_needed(kind));
    let is_only_b = |number| is_named(&GroupType::b(number)) && !is_named(&GroupType::a(number));
    let has_frequencies = !station.af.is_empty() || !station.af_b.is_empty();
    let has_labels = station.ecc.or(station.language).is_some();
    let warnings = [
        (!idle.is_empty(), format!("has {idle}, passed over while there is nothing to carry")),
        (
            !left_out.is_empty(),
            format!("leaves out {left_out}, which the station needs for its features"),
        ),
        (
            is_named(&CLOCK),
            "has 4A, which goes out only on the minute and with the clock on".into(),
        ),
        (is_only_b(0) && has_frequencies, "has no 0A, and 0B carries no frequencies".into()),
        (is_only_b(1) && has_labels, "has no 1A, and 1B carries no ecc or language".into()),
        (
            is_named(&GroupType::a(2)) && is_named(&GroupType::b(2)),
            "has both 2A and 2B, from which radios cannot put a text together".into(),
        ),
    ];
    let warnings = warnings.into_iter().filter(|(applies, _)| *applies);
    warnings.map(|(_, warning)| format!("the sequence {warning}")).collect()
}
