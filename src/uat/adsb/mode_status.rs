//! Identity, equipment and the quality of the data (DO-282B 2.2.4.5.4).

use serde::{Serialize, Serializer};

use crate::uat::fields::Fields;

/// Code 37 means "not available", and the last two are reserved.
const BASE_40: &[u8; 40] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ *??";

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ModeStatus {
    #[serde(serialize_with = "set_and_number")]
    pub(crate) emitter_category: u8,
    /// The eight characters, whatever they stand for.
    #[serde(skip)]
    pub(crate) identity: String,
    pub(crate) callsign: Option<String>,
    /// The squawk.
    pub(crate) flightplan_id: Option<String>,
    pub(crate) emergency: Emergency,
    mops_version: u32,
    sil: u32,
    transmit_mso: u32,
    sda: u32,
    nac_p: u32,
    nac_v: u32,
    nic_baro: u32,
    capability_codes: CapabilityCodes,
    operational_modes: OperationalModes,
    sil_supplement: &'static str,
    gva: u32,
    single_antenna: bool,
    nic_supplement: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Emergency {
    None,
    General,
    Medical,
    Minfuel,
    Nordo,
    Unlawful,
    Downed,
    Reserved,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
struct CapabilityCodes {
    uat_in: bool,
    es_in: bool,
    tcas_operational: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
struct OperationalModes {
    tcas_ra_active: bool,
    ident_active: bool,
    atc_services: bool,
}

impl ModeStatus {
    pub(super) fn parse(mut fields: Fields) -> Self {
        use Emergency::*;
        let triples = [(); 3].map(|()| fields.number(16) as usize);
        let digits = triples.map(|triple| [triple / 1600 % 40, triple / 40 % 40, triple % 40]);
        let letters = digits.as_flattened()[1..].iter().map(|digit| char::from(BASE_40[*digit]));
        let identity = letters.collect::<String>().trim_end_matches([' ', '*']).to_owned();
        let is_squawk = identity.len() == 4 && identity.chars().all(|c| c.is_digit(8));
        let is_callsign;
        // The fields are read in the order in which they are written here.
        Self {
            emitter_category: digits[0][0] as u8,
            emergency: fields
                .choice([None, General, Medical, Minfuel, Nordo, Unlawful, Downed, Reserved]),
            mops_version: fields.number(3),
            sil: fields.number(2),
            transmit_mso: fields.number(6),
            sda: fields.number(2),
            nac_p: fields.number(4),
            nac_v: fields.number(3),
            nic_baro: fields.number(1),
            capability_codes: CapabilityCodes {
                uat_in: fields.flag(),
                es_in: fields.flag(),
                tcas_operational: fields.flag(),
            },
            operational_modes: OperationalModes {
                tcas_ra_active: fields.flag(),
                ident_active: fields.flag(),
                atc_services: fields.flag(),
            },
            callsign: {
                is_callsign = fields.flag();
                (is_callsign && !identity.is_empty()).then(|| identity.clone())
            },
            flightplan_id: (!is_callsign && is_squawk).then(|| identity.clone()),
            sil_supplement: fields.choice(["per_hour", "per_sample"]),
            gva: fields.number(2),
            single_antenna: fields.flag(),
            nic_supplement: fields.flag(),
            identity,
        }
    }
}

/// Category 9 is `B1`.
fn set_and_number<S: Serializer>(category: &u8, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{}{}", char::from(b'A' + category / 8), category % 8))
}
