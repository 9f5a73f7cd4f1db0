//! What a station can send, and radios will not take as it was meant.

use super::station::Station;

impl Station {
    pub(crate) fn warnings(&self) -> Vec<&'static str> {
        let mut warnings = Vec::new();
        // With other networks, these flags together point to their announcements.
        if self.ta && !self.tp && !self.other_networks.iter().any(|other| other.tp) {
            warnings.push("TA is on without TP, so radios will not switch to the announcement");
        }
        warnings
    }
}
