//! A now-playing file: plain text, or `artist=` and `title=` lines.

use super::command::Command;
use super::request::Request;

pub(super) fn parse(content: &str) -> Request {
    let lines: Vec<&str> =
        content.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty()).collect();
    let pairs: Vec<(&str, &str)> =
        lines.iter().filter_map(|line| line.split_once(['=', ':'])).collect();
    let value_of = |key: &str| {
        let pair = pairs.iter().find(|(own, _)| own.trim().eq_ignore_ascii_case(key));
        pair.map(|(_, text)| text.trim())
    };
    let artist = value_of("artist");
    let title = value_of("title");
    // One line such as "Title: Bolero" is a text as it stands.
    let is_keyed = (artist.is_some() || title.is_some())
        && (lines.len() > 1 || !lines[0][..=pairs[0].0.len()].ends_with(':'));
    if is_keyed {
        return song(artist.unwrap_or_default(), title.unwrap_or_default());
    }
    match lines.join(" ") {
        text if text.trim_matches([' ', '-']).is_empty() => Request::DefaultText,
        text => Request::Change(Command::RadioText(text)),
    }
}

pub(super) fn song(artist: &str, title: &str) -> Request {
    let [artist, title] = [artist, title].map(|text| text.trim().to_owned());
    if artist.is_empty() && title.is_empty() {
        return Request::DefaultText;
    }
    Request::Change(Command::All(vec![Command::Artist(artist), Command::Title(title)]))
}
