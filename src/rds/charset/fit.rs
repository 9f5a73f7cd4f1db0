//! Makes any text one that RDS can send: the nearest letters that it has, cut at a word.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::table::code;

/// A cut leaves none of these at the end.
const DANGLING: [char; 9] = [' ', '-', ',', ';', ':', '(', '[', '/', '&'];

/// At most `max` characters of the RDS set.
pub(crate) fn text(text: &str, max: usize) -> String {
    cut(letters(text).trim_end(), max).to_owned()
}

/// The start of a text gives the start of its result, so that places in it can be carried over.
pub(crate) fn letters(text: &str) -> String {
    let mut fitted = String::new();
    // What was replaced or dropped must not leave two spaces in a row.
    let mut has_replaced = false;
    for character in text.nfc() {
        let is_sendable = code(character).is_some() && !character.is_control();
        if is_sendable && character != ' ' {
            fitted.push(character);
            has_replaced = false;
            continue;
        }
        has_replaced |= !is_sendable;
        for near in nearest(character).chars().filter(|near| code(*near).is_some()) {
            let is_extra_space =
                near == ' ' && has_replaced && (fitted.is_empty() || fitted.ends_with(' '));
            if !is_extra_space {
                fitted.push(near);
            }
        }
    }
    fitted
}

fn nearest(character: char) -> &'static str {
    match character {
        '`' | '´' => "'",
        '‐'..='—' | '~' => "-",
        '•' | '·' => "-",
        '«' | '»' | '„' => "\"",
        // Pictures, whose names would be spelt out.
        '\u{2300}'..='\u{2BFF}' | '\u{1F000}'..='\u{1FAFF}' => "",
        _ if character.is_whitespace() => " ",
        _ if character.is_control() || is_combining_mark(character) => "",
        _ => deunicode::deunicode_char(character).filter(|near| *near != "[?]").unwrap_or(""),
    }
}

/// At most `max` characters, ending with a whole word unless that would waste over half of them.
pub(crate) fn cut(text: &str, max: usize) -> &str {
    let end = text.char_indices().nth(max).map_or(text.len(), |(at, _)| at);
    cut_bytes(text, end)
}

/// As [`cut`], to at most `max` bytes of UTF-8.
pub(crate) fn cut_bytes(text: &str, max: usize) -> &str {
    if text.len() <= max {
        return text;
    }
    let (kept, rest) = text.split_at(text.floor_char_boundary(max));
    let words = match kept.rfind(' ') {
        Some(space) if !rest.starts_with(' ') && 2 * space >= kept.len() => &kept[..space],
        _ => kept,
    };
    words.trim_end_matches(DANGLING)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rds::charset;

    #[test]
    fn letters_become_their_nearest() {
        for (typed, sent) in [
            ("Żółć - Dąb… 🎵", "Zólć - Dab..."),
            ("Renée – Don’t “Stop”", "Renée - Don't \"Stop\""),
            ("🎵 Кино ❤️ Группа", "Kino Gruppa"),
            ("A\tB\x1b[0m\u{200B}", "A B[0m"),
            ("  two  spaces", "  two  spaces"),
        ] {
            assert_eq!(text(typed, 64), sent);
        }
    }

    #[test]
    fn a_cut_ends_with_a_word() {
        assert_eq!(cut("Much too long", 8), "Much too");
        assert_eq!(cut("The Band - Something", 14), "The Band");
        assert_eq!(cut("A Supercalifragilistic", 8), "A Superc");
        assert_eq!(cut_bytes("äöü", 5), "äö");
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_text_can_be_sent_and_stays_as_it_is(typed in "(?s).{0,80}", max in 1..65usize) {
            let fitted = text(&typed, max);
            assert!(charset::encode(&fitted, max).is_ok(), "{fitted:?}");
            assert_eq!(text(&fitted, max), fitted);
        }
    }
}
