//! Texts that are put together from a song's artist and title, and other words around them.

use super::tags::{ARTIST, TITLE, TagSetting, TaggedText};
use crate::rds::charset::fit;

pub(crate) const DEFAULT: &str = "{artist} - {title}";
const FIELDS: [(&str, u8); 2] = [("{artist}", ARTIST), ("{title}", TITLE)];
/// In a text that is too long, the words around the tagged parts go before those get less than
/// this share of the room. Higher cuts fewer titles, and drops the station's own words sooner.
const MIN_TAGGED_SHARE: f64 = 0.6;

/// A stretch of a text, with its content type if it is to be tagged.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece {
    pub(crate) class: Option<u8>,
    pub(crate) text: String,
}

pub(crate) fn has_fields(text: &str) -> bool {
    FIELDS.iter().any(|(field, _)| text.contains(field))
}

/// Whether it has braces that are not those of a field.
pub(crate) fn has_unknown_field(text: &str) -> bool {
    FIELDS.iter().fold(text.to_owned(), |rest, (field, _)| rest.replace(field, "")).contains('{')
}

/// A field that is empty goes, with the words that join it to the other.
pub(crate) fn fill(template: &str, artist: &str, title: &str) -> Vec<Piece> {
    let template = match (artist.is_empty(), title.is_empty()) {
        (true, false) => without(template, "{artist}", "{title}"),
        (false, true) => without(template, "{title}", "{artist}"),
        _ => template.to_owned(),
    };
    let mut pieces = Vec::new();
    let mut rest = template.as_str();
    while let Some((at, field, class)) =
        FIELDS.iter().filter_map(|&(field, class)| Some((rest.find(field)?, field, class))).min()
    {
        pieces.push(Piece { class: None, text: rest[..at].into() });
        let value = if class == ARTIST { artist } else { title };
        pieces.push(Piece { class: Some(class), text: value.into() });
        rest = &rest[at + field.len()..];
    }
    pieces.push(Piece { class: None, text: rest.into() });
    pieces
}

fn without(template: &str, empty: &str, other: &str) -> String {
    let mut words: Vec<&str> = template.split(' ').collect();
    let place = |field: &str| words.iter().position(|word| word.contains(field));
    match (place(empty), place(other)) {
        (Some(gone), Some(kept)) if gone < kept => drop(words.drain(gone..kept)),
        (Some(gone), Some(kept)) if gone > kept => drop(words.drain(kept + 1..=gone)),
        _ => {}
    }
    words.join(" ")
}

/// Joins the pieces in at most `room` characters, and tags the two that matter most.
pub(crate) fn compose(pieces: Vec<Piece>, room: usize) -> TaggedText {
    let mut pieces = with_two_tags(pieces);
    let full_length = length(&pieces);
    if full_length > room {
        shorten(&mut pieces, room);
    }
    let mut whole = TaggedText { full_length, ..TaggedText::default() };
    for Piece { class, text } in pieces {
        if let Some(class) = class.filter(|_| !text.is_empty()) {
            let start = whole.text.chars().count() as u8;
            let length = text.chars().count() as u8;
            whole.tags.push(TagSetting::Place { class, start, length });
        }
        whole.text.push_str(&text);
    }
    whole
}

/// Also drops what is empty, and joins what is not tagged.
fn with_two_tags(mut pieces: Vec<Piece>) -> Vec<Piece> {
    pieces.retain(|piece| !piece.text.is_empty());
    let mut classes: Vec<u8> = pieces.iter().filter_map(|piece| piece.class).collect();
    classes.sort_by_key(|class| (*class != TITLE, *class != ARTIST));
    classes.dedup();
    classes.truncate(2);
    let mut joined: Vec<Piece> = Vec::new();
    for mut piece in pieces {
        let place = classes.iter().position(|class| Some(*class) == piece.class);
        piece.class = place.map(|place| classes.remove(place));
        match joined.last_mut() {
            Some(last) if last.class.is_none() && piece.class.is_none() => last.text += &piece.text,
            _ => joined.push(piece),
        }
    }
    joined
}

fn length<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> usize {
    pieces.into_iter().map(|piece| piece.text.chars().count()).sum()
}

fn plain_length(pieces: &[Piece]) -> usize {
    length(pieces.iter().filter(|piece| piece.class.is_none()))
}

fn shorten(pieces: &mut Vec<Piece>, room: usize) {
    if let [only] = &mut pieces[..] {
        only.text = fit::cut(&only.text, room).into();
        return;
    }
    // Closing words go first; a closing bracket or quote stays.
    if let Some(last) = pieces.last_mut().filter(|last| last.class.is_none()) {
        last.text.truncate(last.text.find(' ').unwrap_or(last.text.len()));
    }
    let tagged = length(&*pieces) - plain_length(pieces);
    let max_plain = room - tagged.min((room as f64 * MIN_TAGGED_SHARE) as usize);
    if plain_length(pieces) > max_plain && pieces[0].class.is_none() {
        pieces.remove(0);
    }
    if plain_length(pieces) > max_plain {
        pieces.retain(|piece| piece.class.is_some());
        if pieces.len() == 2 {
            pieces.insert(1, Piece { class: None, text: " - ".into() });
        }
    }
    // The shorter takes up to half, and the longer has the rest.
    let mut left = room - plain_length(pieces);
    let mut tagged: Vec<&mut Piece> =
        pieces.iter_mut().filter(|piece| piece.class.is_some()).collect();
    tagged.sort_by_key(|piece| std::cmp::Reverse(piece.text.chars().count()));
    while let Some(piece) = tagged.pop() {
        piece.text = fit::cut(&piece.text, left / (tagged.len() + 1)).into();
        left -= piece.text.chars().count();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(template: &str, artist: &str, title: &str) -> String {
        compose(fill(template, artist, title), 64).text
    }

    #[test]
    fn an_empty_field_takes_its_joining_words_along() {
        assert_eq!(text("Now: {artist} - {title}", "", "SOS"), "Now: SOS");
        assert_eq!(text("\"{title}\" by {artist} on air", "", "SOS"), "\"SOS\" on air");
        assert_eq!(text("{title} ({artist})", "Abba", ""), "(Abba)");
    }

    #[test]
    fn the_longer_part_is_cut_at_a_word() {
        let title = "Symphony No. 9 in D minor, Op. 125: IV. Presto - Allegro assai";
        assert_eq!(
            text("Now: {artist} - {title} on Radio One", "Beethoven", title),
            "Now: Beethoven - Symphony No. 9 in D minor, Op. 125: IV. Presto"
        );
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn each_tag_holds_the_start_of_its_field(
            template in "[a-z ]{0,40}\\{artist\\}[a-z -]{0,40}\\{title\\}[a-z ]{0,40}",
            artist in "A[A-Z ]{0,63}",
            title in "1[0-9 ]{0,63}",
            room in proptest::sample::select(&[32usize, 64][..]),
        ) {
            let whole = compose(fill(&template, &artist, &title), room);
            assert!(whole.text.len() <= room && whole.tags.len() == 2, "{whole:?}");
            for (tag, field) in whole.tags.iter().zip([&artist, &title]) {
                let TagSetting::Place { start, length, .. } = *tag else { panic!() };
                assert!(field.starts_with(&whole.text[start.into()..][..length.into()]));
            }
        }
    }
}
