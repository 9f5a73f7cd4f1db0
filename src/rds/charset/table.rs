//! The RDS character set (IEC 62106, annex E), to and from Unicode.

use unicode_normalization::UnicodeNormalization;

/// Ends a text that is shorter than its field.
pub(crate) const END: u8 = 0x0D;
const LINE_BREAK: u8 = 0x0A;
const SOFT_HYPHEN: u8 = 0x1F;

/// Where the set departs from ASCII.
const LOW: [(u8, char); 6] = [
    (LINE_BREAK, '\n'),
    (SOFT_HYPHEN, '\u{AD}'),
    (0x24, '¤'),
    (0x5E, '―'),
    (0x60, '‖'),
    (0x7E, '¯'),
];
/// From 0x80, sixteen to a row. 0xFF is not a character.
const HIGH: &str = "\
    áàéèíìóòúùÑÇŞß¡Ĳ\
    âäêëîïôöûüñçşğıĳ\
    ªα©‰Ğěňőπ€£$←↑→↓\
    º¹²³±İńűµ¿÷°¼½¾§\
    ÁÀÉÈÍÌÓÒÚÙŘČŠŽÐĿ\
    ÂÄÊËÎÏÔÖÛÜřčšžđŀ\
    ÃÅÆŒŷÝÕØÞŊŔĆŚŹŦð\
    ãåæœŵýõøþŋŕćśźŧ";
/// Other readings of the same glyphs, which keyboards and other decoders give.
const SAME_GLYPH: [(char, char); 7] =
    [('β', 'ß'), ('ǧ', 'ğ'), ('Ǧ', 'Ğ'), ('Đ', 'Ð'), ('μ', 'µ'), ('ș', 'ş'), ('Ș', 'Ş')];

/// Codes with no character read as spaces.
pub(crate) fn decode(codes: &[u8]) -> String {
    let character = |code: &u8| match (LOW.iter().find(|(low, _)| low == code), code) {
        (Some((_, character)), _) => *character,
        (None, 0x20..=0x7E) => char::from(*code),
        (None, 0x80..) => HIGH.chars().nth(usize::from(code - 0x80)).unwrap_or(' '),
        (None, _) => ' ',
    };
    codes.iter().map(character).collect()
}

pub(crate) fn code(character: char) -> Option<u8> {
    let same = SAME_GLYPH.iter().find(|(other, _)| *other == character);
    let character = same.map_or(character, |(_, own)| *own);
    let low = LOW.iter().find(|(_, low)| *low == character).map(|(code, _)| *code);
    let high = || HIGH.chars().position(|high| high == character).map(|at| 0x80 + at as u8);
    let is_ascii = |code: &u8| (0x20..0x7F).contains(code) && LOW.iter().all(|low| low.0 != *code);
    low.or(u8::try_from(character).ok().filter(is_ascii)).or_else(high)
}

/// The codes of a text of at most `max` characters, or why it cannot be sent.
pub(crate) fn encode(text: &str, max: usize) -> Result<Vec<u8>, String> {
    // Some systems store an accent apart from its letter.
    let length = text.nfc().count();
    if length > max {
        return Err(format!("the text has {length} characters, and RDS allows {max} here"));
    }
    let lacks = |c: char| format!("RDS has no character {c:?} (U+{:04X})", u32::from(c));
    text.nfc().map(|character| code(character).ok_or_else(|| lacks(character))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_maps_both_ways() {
        for byte in (0x20..0x7F).chain(0x80..0xFF) {
            assert_eq!(encode(&decode(&[byte]), 1), Ok(vec![byte]));
        }
        assert_eq!(encode("Ä$o\u{308}€ß", 5), Ok(vec![0xD1, 0xAB, 0x97, 0xA9, 0x8D]));
    }

    #[test]
    fn control_codes_and_foreign_letters_do_not_pass() {
        assert_eq!(decode(&[0x1B, 0x00, 0x7F, 0xFF]), "    ");
        assert!(encode("Ж", 8).unwrap_err().contains("U+0416"));
        assert!(encode("^", 8).is_err() && encode("\r", 8).is_err());
    }
}
