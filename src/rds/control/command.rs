//! The one way to change a station.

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
    /// RadioText, of up to 64 characters. It drops the tags, artist and title of the last.
    RadioText(String),
    /// The A/B flag of RadioText, true for B. It also turns by itself with each new text.
    RadioTextFlag(bool),
    /// The artist. With the title it makes the RadioText, and its RadioText+ tags.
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
    /// Whether group 15B is sent.
    FastSwitching(bool),
    /// The order of group types, each as twice its number, plus 1 for version B. With none, the
    /// standard's repetition rates are kept.
    Sequence(Vec<u8>),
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
            Self::Pty(_) => "pty",
            Self::PtyName(_) => "ptyn",
            Self::Tp(_) => "tp",
            Self::Ta(_) => "ta",
            Self::Music(_) => "ms",
            Self::Di(_) => "di",
            Self::AlternativeFrequencies(_) => "af",
            Self::RadioText(_) => "rt",
            Self::RadioTextFlag(_) => "ab",
            Self::Artist(_) => "artist",
            Self::Title(_) => "title",
            Self::RadioTextTags(_) | Self::ItemFlags { .. } => "rt_plus",
            Self::LongPs(_) => "long_ps",
            Self::EnhancedText(_) => "ert",
            Self::EnhancedTextUcs2(_) => "ert_encoding",
            Self::Ecc(_) => "ecc",
            Self::Language(_) => "language",
            Self::Pin { .. } => "pin",
            Self::Clock(_) => "clock",
            Self::FastSwitching(_) => "fast_switching",
            Self::Sequence(_) => "sequence",
            Self::Volume(_) => "volume",
            Self::All(_) | Self::Replace(_) => "station",
        }
    }

    /// The commands in it, in order, with no [`Self::All`] among them.
    pub(super) fn flatten(&self) -> Vec<&Self> {
        match self {
            Self::All(commands) => commands.iter().flat_map(Self::flatten).collect(),
            single => vec![single],
        }
    }
}
