//! What each open data application is, by the identifier (AID) that the RDS Forum has given it.
//!
//! The identifiers agree with the list in PE5PVB/RDSExpert, except for the two of ALERT-Plus, which
//! it lacks. A product goes by its own name. Scripts match on the names of RT+, eRT and TMC.

use std::borrow::Cow;

const NAMED: &[(u16, &str)] = &[
    (0x0000, "None"),
    // Text
    (0x4BD7, "RadioText+ (RT+)"),
    (0x4BD8, "RadioText Plus / RT+ for eRT"),
    (0x6552, "Enhanced RadioText (eRT)"),
    (0xC350, "Title and artist (NRSC)"),
    (0xC3B0, "Song tags for iTunes"),
    // Tuning
    (0x0093, "Links to DAB services"),
    (0x6365, "Alternative frequencies in nine-bit codes"),
    (0xC563, "ID Logic"),
    // RDS2
    (0xFF70, "Internet link"),
    (0xFF7F, "Station logo"),
    (0xFF80, "Slideshow"),
    (0xFF81, "Journaline"),
    // Traffic and travel
    (0xCD46, "RDS-TMC: ALERT-C"),
    (0xCD47, "RDS-TMC: ALERT-C"),
    (0x0D45, "RDS-TMC: ALERT-C / EN ISO 14819-1"),
    (0xCE6B, "ALERT-Plus traffic data, encrypted"),
    (0x1DC5, "ALERT-Plus traffic data, encrypted (tests)"),
    (0xC3C3, "Traffic Plus (NAVTEQ)"),
    (0x0BCB, "Leisure and practical information for drivers"),
    (0x1C68, "Vehicle database (ITIS)"),
    (0x4AA1, "RASANT"),
    // Warnings
    (0x50DD, "Disaster warnings"),
    (0x6A7A, "Alerts for warning receivers"),
    (0x7373, "Early warnings, enhanced"),
    (0xA112, "NL-Alert"),
    (0xC4D4, "eEAS"),
    (0xE911, "Emergency Alert System, open protocol"),
    // Remote control and data services
    (0x0CC1, "Wireless Playground control"),
    (0x125F, "I-FM-RDS"),
    (0x4400, "RDS-Light"),
    (0x4D87, "Radio Commerce System"),
    (0x5757, "Data for home weather stations"),
    (0x6363, "Hybradio RDS-Net (tests)"),
    (0xA911, "Data FM messaging"),
    (0xABCE, "Fleximax"),
    (0xABCF, "Monitoring of RF power"),
    (0xBE22, "Push-Ad"),
    (0xC3A1, "Personal Radio Service"),
    (0xC549, "Smart grid data"),
    (0xC6A7, "VEIL interactive devices"),
    (0xC737, "Utility Message Channel"),
    (0xCD19, "TokenMe"),
    (0xE123, "APS Gateway"),
    (0xE1C1, "Action Code"),
    (0xE411, "Downlink to beacons"),
];
/// Applications that are registered under one name, numbered from 1.
const NUMBERED: [(&str, &[u16]); 2] = [
    ("CITIBUS", &[0xCB73, 0x4C59, 0xCC21, 0x1DC2]),
    (
        "ELECTRABEL-DSM",
        &[
            0x1BDA, 0x0F87, 0x0E2C, 0x1D47, 0x4BA2, 0xE5D7, 0x0C24, 0xCD9E, 0x4AB7, 0x1CB1, 0x4D9A,
            0xE319, 0x0E31, 0xCB97, 0xE440, 0x4D95, 0x1E8F, 0x0D8B, 0xE4A6, 0x1C5E,
        ],
    ),
];

pub(crate) fn application_name(aid: u16) -> Cow<'static, str> {
    if let Some((_, name)) = NAMED.iter().find(|(code, _)| *code == aid) {
        return Cow::Borrowed(name);
    }
    for (name, codes) in NUMBERED {
        if let Some(index) = codes.iter().position(|code| *code == aid) {
            return format!("{name} {}", index + 1).into();
        }
    }
    "(Unknown)".into()
}
