//! Changes on the air: the control commands of MiniRDS and PiFmRds, and now-playing files.

use unicode_normalization::UnicodeNormalization;

use super::tx::Station;
use super::tx::config::tags::TagSetting;
use super::tx::config::value::{self, Parsed};
use crate::rds::group::Tag;
use crate::rds::{Error, charset};

/// Commands that set one key of the station.
const KEYS: [(&str, &str); 15] = [
    ("PI", "pi"),
    ("PS", "ps"),
    ("RT", "rt"),
    ("PTY", "pty"),
    ("PTYN", "ptyn"),
    ("TP", "tp"),
    ("TA", "ta"),
    ("MS", "ms"),
    ("DI", "di"),
    ("ECC", "ecc"),
    ("AB", "ab"),
    ("LPS", "long_ps"),
    ("ERT", "ert"),
    ("ARTIST", "artist"),
    ("TITLE", "title"),
];
const RADIOTEXT_LENGTH: usize = 64;

/// What can be changed while the transmitter runs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Controls {
    pub(crate) station: Station,
    /// Scales the whole multiplex, from 0 to 1.
    pub(crate) volume: f32,
}

impl Controls {
    /// Carries out one `NAME value` line. A bad one changes nothing.
    pub(crate) fn command(&mut self, line: &str) -> Result<(), Error> {
        let (name, text) = line.trim_start().split_once([' ', '\t']).unwrap_or((line.trim(), ""));
        let name = name.to_ascii_uppercase();
        let refuse = |reason: String| Error::Setting(format!("{name}: {reason}"));
        match (name.as_str(), KEYS.iter().find(|(own, _)| *own == name)) {
            ("PTYN" | "LPS" | "ERT", Some((_, key))) if text == "-" => self.station.set(key, ""),
            (_, Some((_, key))) => self.station.set(key, text.trim_end_matches(' ')),
            ("AF", _) => match text.trim().split_at_checked(1) {
                Some(("c" | "C", "")) => self.station.set("af", ""),
                Some(("s" | "S", list)) => self.station.set("af", list),
                _ => Err(refuse("it takes s and a list of frequencies, or c".into())),
            },
            ("RTP", _) => {
                let tags = tags(text).map_err(refuse)?;
                self.station.revise(|station| {
                    station.rt = station.radiotext();
                    (station.artist, station.title, station.rt_plus) = (None, None, tags);
                    Ok(())
                })
            }
            ("RTPF", _) => {
                match value::items(text).map(value::switch).collect::<Parsed<Vec<_>>>().as_deref() {
                    Ok(&[is_running, toggle]) => {
                        self.station.item_flags = Some((is_running, toggle));
                        Ok(())
                    }
                    _ => Err(refuse("it takes running,toggle, each 0 or 1".into())),
                }
            }
            ("VOL", _) => {
                self.volume =
                    f32::from(value::number::<u8>(text, 0..=100).map_err(refuse)?) / 100.0;
                Ok(())
            }
            _ => Err(Error::Setting(format!(
                "there is no command {:?}",
                name.chars().take(20).collect::<String>()
            ))),
        }
    }

    /// Takes the content of a now-playing file: plain text, or `artist=` and `title=` lines.
    /// Returns whether it had to be altered to fit. Refusing it would leave the last song on the air.
    pub(crate) fn now_playing(&mut self, content: &str) -> Result<bool, Error> {
        let content: String = content.nfc().collect();
        let lines = || content.lines().map(str::trim).filter(|line| !line.is_empty());
        let keyed = |key: &str| {
            let pairs = lines().filter_map(|line| line.split_once(['=', ':']));
            pairs
                .into_iter()
                .find(|(own, _)| own.trim().eq_ignore_ascii_case(key))
                .map(|(_, text)| text.trim())
        };
        let is_one_key = lines().count() == 1 && lines().all(|line| line.contains('='));
        let (artist, title) = (keyed("artist"), keyed("title"));
        if artist.and(title).is_some() || (artist.or(title).is_some() && is_one_key) {
            let (artist, title) = (artist.unwrap_or_default(), title.unwrap_or_default());
            let room = RADIOTEXT_LENGTH - " - ".len();
            let short_artist =
                fitted(artist, room.saturating_sub(title.chars().count()).max(room / 2));
            let short_title = fitted(title, room - short_artist.chars().count());
            self.station.set_all(&[("artist", &short_artist), ("title", &short_title)])?;
            return Ok((short_artist.as_str(), short_title.as_str()) != (artist, title));
        }
        let text = lines().collect::<Vec<_>>().join(" ");
        let short = fitted(&text, RADIOTEXT_LENGTH);
        self.station.set("rt", &short)?;
        Ok(short != text)
    }
}

/// `type,start,length` twice, where the length counts the characters after the first.
fn tags(text: &str) -> Parsed<Vec<TagSetting>> {
    let numbers =
        value::items(text).map(|item| value::number(item, 0..=63)).collect::<Parsed<Vec<u8>>>()?;
    let (tags @ ([_] | [_, _]), []) = numbers.as_chunks() else {
        return Err("it takes type,start,length once or twice".into());
    };
    Ok(tags
        .iter()
        .map(|&[class, start, extra]| TagSetting::Place(Tag { class, start, extra }))
        .collect())
}

fn fitted(text: &str, most: usize) -> String {
    let nearest = |character| match character {
        '‘' | '’' | '`' | '´' => '\'',
        '“' | '”' | '„' => '"',
        '‐'..='—' | '~' => '-',
        _ if character.is_whitespace() => ' ',
        _ => charset::code(character).map_or('?', |_| character),
    };
    text.chars().map(nearest).take(most).collect::<String>().trim_end().into()
}
