//! The names of codes. Their spelling is part of the JSON output.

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
/// IEC 62106, annex J.
const LANGUAGES: &str = "\
    Unknown|Albanian|Breton|Catalan|Croatian|Welsh|Czech|Danish|German|English|Spanish|\
    Esperanto|Estonian|Basque|Faroese|French|Frisian|Irish|Gaelic|Galician|Icelandic|Italian|\
    Lappish|Latin|Latvian|Luxembourgian|Lithuanian|Hungarian|Maltese|Dutch|Norwegian|Occitan|\
    Polish|Portuguese|Romanian|Romansh|Serbian|Slovak|Slovene|Finnish|Swedish|Turkish|Flemish|\
    Walloon|||||||||||||||||||||Background|||||Zulu|Vietnamese|Uzbek|Urdu|Ukrainian|Thai|Telugu|\
    Tatar|Tamil|Tadzhik|Swahili|SrananTongo|Somali|Sinhalese|Shona|Serbo-Croat|Ruthenian|\
    Russian|Quechua|Pushtu|Punjabi|Persian|Papamiento|Oriya|Nepali|Ndebele|Marathi|Moldovian|\
    Malaysian|Malagasay|Macedonian|Laotian|Korean|Khmer|Kazakh|Kannada|Japanese|Indonesian|\
    Hindi|Hebrew|Hausa|Gurani|Gujurati|Greek|Georgian|Fulani|Dari|Churash|Chinese|Burmese|\
    Bulgarian|Bengali|Belorussian|Bambora|Azerbaijan|Assamese|Armenian|Arabic|Amharic";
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
        let is_it = |own: &str| !own.is_empty() && own.eq_ignore_ascii_case(name.trim());
        self.0.split('|').position(is_it).map(|code| code as u8)
    }

    /// The names of the flags that are set in four bits.
    pub(crate) fn flags(self, bits: u8) -> Vec<&'static str> {
        (0..4).filter(|flag| bits & 8 >> flag != 0).map(|flag| self.name(flag)).collect()
    }
}
