//! From uplinks to the reports in them, each of them once.

use std::time::Duration;

use super::apdu::Apdu;
use super::recent::RecentSet;
use super::report::{Report, twgo_kind};
use super::segments::Reassembler;
use crate::uat::uplink::Uplink;

#[derive(Default)]
pub(crate) struct ReportDecoder {
    pub(super) reassembler: Reassembler,
    seen: RecentSet,
}

impl ReportDecoder {
    /// The reports that this uplink holds or completes, without those that have come before.
    pub(crate) fn process(&mut self, uplink: &Uplink, heard: Option<Duration>) -> Vec<Report> {
        let mut reports = Vec::new();
        for apdu in uplink.frames.iter().filter_map(Apdu::parse) {
            let Some(segment) = apdu.segment else {
                reports.extend(Report::parse_all(apdu.product, apdu.time, apdu.payload));
                continue;
            };
            if twgo_kind(apdu.product).is_some()
                && let Some(payload) = self.reassembler.process(&apdu, segment, heard)
            {
                reports.extend(Report::parse_all(apdu.product, apdu.time, &payload));
            }
        }
        reports.retain(|report| self.is_new(report));
        reports
    }

    /// One text may be on the air under two numbers, so the number counts only where it is all.
    fn is_new(&mut self, report: &Report) -> bool {
        let cancelled = report.id.filter(|_| report.is_cancellation);
        self.seen.insert((report.product, &report.location, cancelled, &report.text))
    }
}
