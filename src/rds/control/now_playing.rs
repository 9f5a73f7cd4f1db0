//! A now-playing file as a command: plain text, or `artist=` and `title=` lines.

use unicode_normalization::UnicodeNormalization;

use super::command::Command;
use crate::rds::charset;

const RADIOTEXT_LENGTH: usize = 64;

/// Also says whether the text had to be altered to fit. Refusing it would leave the last song on
/// the air.
pub(crate) fn parse(content: &str) -> (Command, bool) {
    let content: String = content.nfc().collect();
    let lines: Vec<&str> = content.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let value_of = |key: &str| {
        let mut pairs = lines.iter().filter_map(|line| line.split_once(['=', ':']));
        pairs.find(|(own, _)| own.trim().eq_ignore_ascii_case(key)).map(|(_, text)| text.trim())
    };
    let is_one_key = lines.len() == 1 && lines[0].contains('=');
    match (value_of("artist"), value_of("title")) {
        (Some(artist), Some(title)) => song(artist, title),
        (Some(artist), None) if is_one_key => song(artist, ""),
        (None, Some(title)) if is_one_key => song("", title),
        _ => {
            let text = lines.join(" ");
            let short = fitted(&text, RADIOTEXT_LENGTH);
            let is_altered = short != text;
            (Command::RadioText(short), is_altered)
        }
    }
}

fn song(artist: &str, title: &str) -> (Command, bool) {
    let room = RADIOTEXT_LENGTH - " - ".len();
    let short_artist = fitted(artist, room.saturating_sub(title.chars().count()).max(room / 2));
    let short_title = fitted(title, room - short_artist.chars().count());
    let is_altered = short_artist != artist || short_title != title;
    (Command::All(vec![Command::Artist(short_artist), Command::Title(short_title)]), is_altered)
}

fn fitted(text: &str, max: usize) -> String {
    let nearest = |character| match character {
        '‘' | '’' | '`' | '´' => '\'',
        '“' | '”' | '„' => '"',
        '‐'..='—' | '~' => '-',
        _ if character.is_whitespace() => ' ',
        _ => charset::code(character).map_or('?', |_| character),
    };
    text.chars().map(nearest).take(max).collect::<String>().trim_end().into()
}
