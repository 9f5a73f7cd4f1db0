//! The fields of an ADS-B payload (DO-282B 2.2.4.5), under the names that dump978-fa gives them.

mod address;
mod mode_status;
mod state_vector;
mod target_state;

use serde::{Serialize, Serializer};

pub(crate) use address::AddressQualifier;
pub(crate) use mode_status::Emergency;
use mode_status::ModeStatus;
pub(crate) use state_vector::Motion;
use state_vector::StateVector;
use target_state::TargetState;

use super::fields::Fields;

const STATE_VECTOR_AT: usize = 4;
const MODE_STATUS_AT: usize = 17;
/// Of the auxiliary state vector, or else the target state.
const LAST_ELEMENT_AT: usize = 29;
/// Of the target state, where the auxiliary state vector follows.
const EARLY_TARGET_STATE_AT: usize = 24;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Adsb {
    #[serde(skip)]
    pub(crate) payload_type: u8,
    pub(crate) address_qualifier: AddressQualifier,
    #[serde(serialize_with = "six_hex_digits")]
    pub(crate) address: u32,
    #[serde(flatten)]
    pub(crate) state: Option<StateVector>,
    #[serde(flatten)]
    pub(crate) status: Option<ModeStatus>,
    #[serde(flatten)]
    target: Option<TargetState>,
}

impl Adsb {
    pub(crate) fn parse(payload: &[u8]) -> Self {
        use AddressQualifier::*;
        let at = |byte: usize| Fields::new(payload.get(byte..).unwrap_or_default());
        let mut header = at(0);
        let payload_type = header.number(5) as u8;
        let address_qualifier = header.choice([
            AdsbIcao,
            AdsbOther,
            TisbIcao,
            TisbTrackfile,
            Vehicle,
            FixedBeacon,
            AdsrOther,
            Reserved,
        ]);
        // Table 2-10 gives the elements of each payload type.
        let auxiliary = matches!(payload_type, 1 | 2 | 5 | 6).then(|| at(LAST_ELEMENT_AT));
        let state = || StateVector::parse(at(STATE_VECTOR_AT), auxiliary, address_qualifier);
        Self {
            payload_type,
            address_qualifier,
            address: header.number(24),
            state: (payload_type <= 10).then(state),
            status: matches!(payload_type, 1 | 3).then(|| ModeStatus::parse(at(MODE_STATUS_AT))),
            target: match payload_type {
                3 | 4 => Some(TargetState::parse(at(LAST_ELEMENT_AT))),
                6 => Some(TargetState::parse(at(EARLY_TARGET_STATE_AT))),
                _ => None,
            },
        }
    }
}

fn six_hex_digits<S: Serializer>(address: &u32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{address:06x}"))
}
