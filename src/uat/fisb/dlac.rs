//! DLAC, the six-bit alphabet of FIS-B.

use crate::uat::fields::Fields;

/// What [`decode`] gives for the end of one report among several.
pub(super) const RECORD_SEPARATOR: char = '\x1E';

const END_OF_TEXT: u8 = 0x03;
const NULL: u8 = 0x1A;
pub(super) const ALPHABET: &[u8; 64] =
    b"\x03ABCDEFGHIJKLMNOPQRSTUVWXYZ\x1A\t\x1E\n| !\"#$%&'()*+,-./0123456789:;<=>?";

/// Printable ASCII, line feeds and [`RECORD_SEPARATOR`].
pub(super) fn decode(bytes: &[u8]) -> String {
    let mut fields = Fields::new(bytes);
    let mut codes = (0..bytes.len() * 8 / 6).map(|_| fields.number(6) as usize);
    let mut text = String::new();
    while let Some(code) = codes.next() {
        match ALPHABET[code] {
            END_OF_TEXT => text.push(RECORD_SEPARATOR),
            NULL => {}
            // The next code is a count of spaces.
            b'\t' => text.push_str(&" ".repeat(codes.next().unwrap_or(0))),
            letter => text.push(letter.into()),
        }
    }
    text
}
