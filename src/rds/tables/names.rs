//! The names of codes. Their spelling is part of the JSON output.

/// The programme types of RDS, and then those of RBDS.
const PTY: &str = "\
    No PTY|News|Current affairs|Information|Sport|Education|Drama|Culture|Science|Varied|\
    Pop music|Rock music|Easy listening|Light classical|Serious classical|Other music|Weather|\
    Finance|Children's programmes|Social affairs|Religion|Phone-in|Travel|Leisure|Jazz music|\
    Country music|National music|Oldies music|Folk music|Documentary|Alarm test|Alarm";
const RBDS_PTY: &str = "\
    No PTY|News|Information|Sports|Talk|Rock|Classic rock|Adult hits|Soft rock|Top 40|Country|\
    Oldies|Soft|Nostalgia|Jazz|Classical|Rhythm and blues|Soft rhythm and blues|Language|\
    Religious music|Religious talk|Personality|Public|College|Spanish talk|Spanish music|\
    Hip hop|||Weather|Emergency test|Emergency";
/// The codes of IEC 62106, as in DABlin and RDS Surveyor, under the languages' usual English names.
const LANGUAGES: &str = "\
    Unknown|Albanian|Breton|Catalan|Croatian|Welsh|Czech|Danish|German|English|Spanish|\
    Esperanto|Estonian|Basque|Faroese|French|Frisian|Irish|Gaelic|Galician|Icelandic|Italian|\
    Sami|Latin|Latvian|Luxembourgish|Lithuanian|Hungarian|Maltese|Dutch|Norwegian|Occitan|\
    Polish|Portuguese|Romanian|Romansh|Serbian|Slovak|Slovene|Finnish|Swedish|Turkish|Flemish|\
    Walloon|||||||||||||||||||||Background sound|||||Zulu|Vietnamese|Uzbek|Urdu|Ukrainian|Thai|\
    Telugu|Tatar|Tamil|Tajik|Swahili|Sranan Tongo|Somali|Sinhala|Shona|Serbo-Croatian|Rusyn|\
    Russian|Quechua|Pashto|Punjabi|Persian|Papiamento|Odia|Nepali|Ndebele|Marathi|Moldovan|\
    Malay|Malagasy|Macedonian|Lao|Korean|Khmer|Kazakh|Kannada|Japanese|Indonesian|\
    Hindi|Hebrew|Hausa|Guarani|Gujarati|Greek|Georgian|Fulani|Dari|Chuvash|Chinese|Burmese|\
    Bulgarian|Bengali|Belarusian|Bambara|Azerbaijani|Assamese|Armenian|Arabic|Amharic";
/// Other spellings that station files may hold, and the name that each stands for.
const LANGUAGE_ALIASES: &[(&str, &str)] = &[
    ("Azerbaijan", "Azerbaijani"),
    ("Background", "Background sound"),
    ("Bambora", "Bambara"),
    ("Belorussian", "Belarusian"),
    ("Churash", "Chuvash"),
    ("Gujurati", "Gujarati"),
    ("Gurani", "Guarani"),
    ("Laotian", "Lao"),
    ("Lappish", "Sami"),
    ("Luxembourgian", "Luxembourgish"),
    ("Malagasay", "Malagasy"),
    ("Malaysian", "Malay"),
    ("Moldovian", "Moldovan"),
    ("Oriya", "Odia"),
    ("Papamiento", "Papiamento"),
    ("Pushtu", "Pashto"),
    ("Ruthenian", "Rusyn"),
    ("Serbo-Croat", "Serbo-Croatian"),
    ("Sinhalese", "Sinhala"),
    ("SrananTongo", "Sranan Tongo"),
    ("Tadzhik", "Tajik"),
];
/// The content types of RadioText+ (IEC 62106-6).
const TAG_CLASSES: &str = "\
    dummy_class|item.title|item.album|item.tracknumber|item.artist|item.composition|\
    item.movement|item.conductor|item.composer|item.band|item.comment|item.genre|info.news|\
    info.news.local|info.stockmarket|info.sport|info.lottery|info.horoscope|\
    info.daily_diversion|info.health|info.event|info.scene|info.cinema|info.tv|info.date_time|\
    info.weather|info.traffic|info.alarm|info.advertisement|info.url|info.other|\
    stationname.short|stationname.long|programme.now|programme.next|programme.part|\
    programme.host|programme.editorial_staff|programme.frequency|programme.homepage|\
    programme.subchannel|phone.hotline|phone.studio|phone.other|sms.studio|sms.other|\
    email.hotline|email.studio|email.other|mms.other|chat|chat.centre|vote.question|vote.centre|\
    unknown|unknown|unknown|unknown|unknown|place|appointment|identifier|purchase|get_data";

/// Names in the order of their codes.
#[derive(Clone, Copy)]
pub(crate) struct Names(&'static str);

impl Names {
    pub(crate) const LANGUAGES: Self = Self(LANGUAGES);
    pub(crate) const TAG_CLASSES: Self = Self(TAG_CLASSES);
    /// The flags of the decoder identification, by the segment that carries each.
    pub(crate) const DI: Self = Self("dynamic_pty|compressed|artificial_head|stereo");
    /// The flags of a TMC service's scope, from the highest bit.
    pub(crate) const SCOPES: Self = Self("inter-road|national|regional|urban");

    pub(crate) fn programme_types(rbds: bool) -> Self {
        Self(if rbds { RBDS_PTY } else { PTY })
    }

    /// Empty for a code that is not assigned.
    pub(crate) fn name(self, code: u8) -> &'static str {
        self.0.split('|').nth(code.into()).unwrap_or_default()
    }

    pub(crate) fn code(self, name: &str) -> Option<u8> {
        let name = name.trim();
        let alias = LANGUAGE_ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name));
        let name = alias.map_or(name, |(_, usual)| usual);
        let is_it = |own: &str| !own.is_empty() && own.eq_ignore_ascii_case(name);
        self.0.split('|').position(is_it).map(|code| code as u8)
    }

    /// The names of the flags that are set in four bits.
    pub(crate) fn flags(self, bits: u8) -> Vec<&'static str> {
        (0..4).filter(|flag| bits & 8 >> flag != 0).map(|flag| self.name(flag)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_language_gives_its_code() {
        let languages = Names::LANGUAGES;
        for (name, code) in
            [("Walloon", 0x2B), ("zulu", 0x45), ("Churash", 0x74), ("Amharic", 0x7F)]
        {
            assert_eq!(languages.code(name), Some(code));
        }
        for (alias, usual) in LANGUAGE_ALIASES {
            assert_eq!(languages.code(alias).map(|code| languages.name(code)), Some(*usual));
        }
    }
}
