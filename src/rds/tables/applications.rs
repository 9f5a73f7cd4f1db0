//! The register of open data applications.

use std::borrow::Cow;

const NAMED: &[(u16, &str)] = &[
    (0x0000, "None"),
    (0x0093, "Cross referencing DAB within RDS"),
    (0x0BCB, "Leisure & Practical Info for Drivers"),
    (0x0CC1, "Wireless Playground broadcast control signal"),
    (0x0D45, "RDS-TMC: ALERT-C / EN ISO 14819-1"),
    (0x125F, "I-FM-RDS for fixed and mobile devices"),
    (0x1C68, "ITIS In-vehicle data base"),
    (0x1DC5, "Encrypted TTI using ALERT-Plus"),
    (0x4400, "RDS-Light"),
    (0x4AA1, "RASANT"),
    (0x4BD7, "RadioText+ (RT+)"),
    (0x4BD8, "RadioText Plus / RT+ for eRT"),
    (0x4D87, "Radio Commerce System (RCS)"),
    (0x50DD, "To warn people in case of disasters or emergency"),
    (0x5757, "Personal weather station"),
    (0x6363, "Hybradio RDS-Net(for testing use, only)"),
    (0x6365, "RDS2 – 9 bit AF lists ODA"),
    (0x6552, "Enhanced RadioText (eRT)"),
    (0x6A7A, "Warning receiver"),
    (0x7373, "Enhanced early warning system"),
    (0xA112, "NL _ Alert system"),
    (0xA911, "Data FM Selective Multipoint Messaging"),
    (0xABCF, "RF Power Monitoring"),
    (0xC350, "NRSC Song Title and Artist"),
    (0xC3A1, "Personal Radio Service"),
    (0xC3B0, "iTunes Tagging"),
    (0xC3C3, "NAVTEQ Traffic Plus"),
    (0xC4D4, "eEAS"),
    (0xC549, "Smart Grid Broadcast Channel"),
    (0xC563, "ID Logic"),
    (0xC6A7, "Veil Enabled Interactive Device"),
    (0xC737, "Utility Message Channel (UMC)"),
    (0xCD46, "RDS-TMC: ALERT-C"),
    (0xCD47, "RDS-TMC: ALERT-C"),
    (0xCE6B, "Encrypted TTI using ALERT-Plus"),
    (0xE123, "APS Gateway"),
    (0xE1C1, "Action code"),
    (0xE411, "Beacon downlink"),
    (0xE911, "EAS open protocol"),
    (0xFF7F, "RFT: Station logo"),
    (0xFF80, "RFT+ (work title)"),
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
    let named = NAMED.iter().find(|(code, _)| *code == aid).map(|(_, name)| (*name).into());
    let numbered = |(name, codes): &(&str, &[u16])| {
        Some(format!("{name} {}", codes.iter().position(|code| *code == aid)? + 1).into())
    };
    named.or_else(|| NUMBERED.iter().find_map(numbered)).unwrap_or("(Unknown)".into())
}
