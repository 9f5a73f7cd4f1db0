//! The one way to change a station.

use std::time::Duration;

use crate::rds::tx::config::Station;
use crate::rds::tx::config::tags::TagSetting;

/// A change to a station. One that cannot be sent is refused whole.
///
/// An empty text takes its field off the air.
///
/// ```
/// use biphase::rds::{Command, Station};
///
/// let mut station = Station::new(0x6204);
/// station.apply(&Command::Ps("MY RADIO".into()))?;
/// station.apply(&Command::All(vec![
///     Command::Artist("Abba".into()),
///     Command::Title("SOS".into()),
/// ]))?;
/// assert_eq!(station.radiotext().as_deref(), Some("Abba - SOS"));
/// assert!(station.apply(&Command::Pty(32)).is_err());
/// # Ok::<(), biphase::rds::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// The programme identification.
    Pi(u16),
    /// A North American call sign, from which the PI follows. It also turns on [`Self::Rbds`].
    CallSign(String),
    /// Whether the names of programme types are the North American ones.
    Rbds(bool),
    /// The station's name, of up to 8 characters.
    Ps(String),
    /// A text of up to 255 characters that is paged through the name, by whole words. `{artist}`
    /// and `{title}` in it are filled from the song.
    DynamicPs(String),
    /// How long each page of it stays, from 1 to 600 seconds.
    PageTime(Duration),
    /// The programme type, from 0 to 31.
    Pty(u8),
    /// The programme type name, of up to 8 characters.
    PtyName(String),
    /// The station carries traffic announcements.
    Tp(bool),
    /// A traffic announcement is on.
    Ta(bool),
    /// Music, or else speech.
    Music(bool),
    /// Decoder identification: the sum of 1 stereo, 2 artificial head, 4 compressed, 8 dynamic PTY.
    Di(u8),
    /// Up to 25 alternative frequencies, in kilohertz.
    AlternativeFrequencies(Vec<u32>),
    /// Alternative frequencies by method B, in kilohertz. Each transmitter's list is as it is sent:
    /// its own frequency, then pairs that hold it.
    PairedFrequencies(Vec<Vec<u32>>),
    /// RadioText, of up to 64 characters. It drops the tags, artist and title of the last.
    RadioText(String),
    /// Up to 16 RadioTexts that take turns, until a text or a song takes their place. One that
    /// holds `{artist}` or `{title}` is the song's place among them.
    RadioTexts(Vec<String>),
    /// One more RadioText, to take turns with what is on the air.
    AddRadioText {
        /// Up to 64 characters.
        text: String,
        /// How often it is sent in its turn. With 0, the turn lasts the [`Self::TextTime`].
        repeats: u8,
    },
    /// A RadioText that takes turns with whatever else is sent.
    SecondRadioText(String),
    /// How long each of several RadioTexts stays, from 1 to 600 seconds.
    TextTime(Duration),
    /// How a song becomes a RadioText, such as `Now: {artist} - {title}`.
    RadioTextTemplate(String),
    /// The A/B flag of RadioText, true for B. It also turns by itself with each new text.
    RadioTextFlag(bool),
    /// The artist. With the title it makes the RadioText and its RadioText+ tags. Where the two
    /// are too long together, they are cut at a word.
    Artist(String),
    /// The title of the song.
    Title(String),
    /// Up to two RadioText+ tags, for the RadioText that is on the air.
    RadioTextTags(Vec<TagSetting>),
    /// The two flags of RadioText+, which otherwise follow the text.
    ItemFlags {
        /// An item of the programme is on.
        running: bool,
        /// Turns with each new item.
        toggle: bool,
    },
    /// The long name, of up to 32 bytes of UTF-8.
    LongPs(String),
    /// Enhanced RadioText, of up to 128 bytes. It drops the tags of the last.
    EnhancedText(String),
    /// Up to two tags for the enhanced RadioText that is on the air.
    EnhancedTextTags(Vec<TagSetting>),
    /// As [`Self::ItemFlags`], for the tags of enhanced RadioText.
    EnhancedItemFlags {
        /// An item of the programme is on.
        running: bool,
        /// Turns with each new item.
        toggle: bool,
    },
    /// Whether enhanced RadioText is sent as UCS-2, and not as UTF-8.
    EnhancedTextUcs2(bool),
    /// The extended country code.
    Ecc(u8),
    /// The language code, from 0 to 127.
    Language(u8),
    /// The programme item number: when the programme was due to start.
    Pin {
        /// Of the month, from 1.
        day: u8,
        /// From 0 to 23.
        hour: u8,
        /// From 0 to 59.
        minute: u8,
    },
    /// Whether the time is sent each minute.
    Clock(bool),
    /// Sets the time that is sent. It does not turn the clock on.
    SetTime {
        /// Now, in milliseconds since 1970 began.
        unix_ms: i64,
        /// How far local time is ahead of UTC. `None` keeps it as it is.
        utc_offset_s: Option<i32>,
    },
    /// Puts the clock this many milliseconds ahead, for a delay on the way to the air.
    ClockTrim(i16),
    /// Whether group 15B is sent.
    FastSwitching(bool),
    /// The order of group types, each as twice its number, plus 1 for version B. With none, the
    /// standard's repetition rates are kept.
    Sequence(Vec<u8>),
    /// Announces an open data application in group 3A.
    Announce {
        /// The type of group that carries it, coded as in [`Self::Sequence`].
        group: u8,
        /// The application's identifier.
        aid: u16,
        /// Up to 8 values for block C, sent in turn. With none, the announcement ends.
        messages: Vec<u16>,
    },
    /// Sends groups of a type that is open to applications, round and round.
    CycleGroups {
        /// Their type, coded as in [`Self::Sequence`].
        group: u8,
        /// Up to 256, each as the last five bits of block B, and blocks C and D.
        data: Vec<[u16; 3]>,
    },
    /// Sends a group once. A [`Station`] keeps nothing of it, so give it to a transmitter.
    SendGroup {
        /// Its type, coded as in [`Self::Sequence`].
        group: u8,
        /// The last five bits of block B, and blocks C and D.
        data: [u16; 3],
    },
    /// Whether the RDS subcarrier is sent at all.
    Rds(bool),
    /// The peaks of the pilot, RDS and the three carriers of RDS2, as shares of 75 kHz up to 0.15.
    CarrierLevels([f32; 5]),
    /// Scales the whole multiplex, from 0 to 1.
    Volume(f32),
    /// Changes that belong together, such as a RadioText and the artist and title in it. They are
    /// made as one, or not at all.
    All(Vec<Command>),
    /// Every setting at once. A station with no PI keeps the one that is on the air.
    Replace(Box<Station>),
}

impl Command {
    /// What an error calls it: its key in the station file.
    pub(super) fn key(&self) -> &'static str {
        match self {
            Self::Pi(_) => "pi",
            Self::CallSign(_) => "callsign",
            Self::Rbds(_) => "rbds",
            Self::Ps(_) => "ps",
            Self::DynamicPs(_) => "dynamic_ps",
            Self::PageTime(_) => "dynamic_ps_seconds",
            Self::Pty(_) => "pty",
            Self::PtyName(_) => "ptyn",
            Self::Tp(_) => "tp",
            Self::Ta(_) => "ta",
            Self::Music(_) => "ms",
            Self::Di(_) => "di",
            Self::AlternativeFrequencies(_) => "af",
            Self::RadioText(_) => "rt",
            Self::PairedFrequencies(_) => "af_b",
            Self::RadioTexts(_) | Self::AddRadioText { .. } => "rt_list",
            Self::SecondRadioText(_) => "rt2",
            Self::TextTime(_) => "rt_seconds",
            Self::RadioTextTemplate(_) => "rt_template",
            Self::RadioTextFlag(_) => "ab",
            Self::Artist(_) => "artist",
            Self::Title(_) => "title",
            Self::RadioTextTags(_) | Self::ItemFlags { .. } => "rt_plus",
            Self::LongPs(_) => "long_ps",
            Self::EnhancedText(_) => "ert",
            Self::EnhancedTextUcs2(_) => "ert_encoding",
            Self::EnhancedTextTags(_) | Self::EnhancedItemFlags { .. } => "ert_plus",
            Self::Ecc(_) => "ecc",
            Self::Language(_) => "language",
            Self::Pin { .. } => "pin",
            Self::Clock(_) | Self::SetTime { .. } | Self::ClockTrim(_) => "clock",
            Self::FastSwitching(_) => "fast_switching",
            Self::Sequence(_) => "sequence",
            Self::Announce { .. } | Self::CycleGroups { .. } | Self::SendGroup { .. } => "raw",
            Self::Rds(_) | Self::CarrierLevels(_) => "levels",
            Self::Volume(_) => "volume",
            Self::All(_) | Self::Replace(_) => "station",
        }
    }

    /// The commands in it, in order, with no [`Self::All`] among them.
    pub(crate) fn flatten(&self) -> Vec<&Self> {
        match self {
            Self::All(commands) => commands.iter().flat_map(Self::flatten).collect(),
            single => vec![single],
        }
    }
}
