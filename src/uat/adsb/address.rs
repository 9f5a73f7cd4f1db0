//! Whose address a message carries, and who sends it.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AddressQualifier {
    AdsbIcao,
    AdsbOther,
    TisbIcao,
    TisbTrackfile,
    Vehicle,
    FixedBeacon,
    AdsrOther,
    Reserved,
}

impl AddressQualifier {
    /// Whether a ground station sends the message for its subject.
    pub(crate) fn is_relayed(self) -> bool {
        matches!(self, Self::TisbIcao | Self::TisbTrackfile | Self::AdsrOther)
    }
}
