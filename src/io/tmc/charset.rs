//! The character sets in which tables and lists come.

use encoding_rs::{Encoding, ISO_8859_15, UTF_8, WINDOWS_1252};

/// The set that a `README.DAT` names. It belongs in the fifth field, but is also found after it.
pub(super) fn declared(readme: &[u8]) -> Option<&'static Encoding> {
    let text = decode(readme, Some(ISO_8859_15), "", &mut Vec::new());
    text.lines().flat_map(|line| line.split(';').skip(4)).find_map(from_name)
}

/// Takes the spellings of published tables, such as `ISO 8859-15 (Latin 9)` and `UTF8`.
fn from_name(name: &str) -> Option<&'static Encoding> {
    let name = name.split('(').next()?.trim().trim_matches('"').to_ascii_lowercase();
    if let Some((_, part)) = name.split_once("8859") {
        let mut numbers = part.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
        return Encoding::for_label_no_replacement(
            format!("iso-8859-{}", numbers.next()?).as_bytes(),
        );
    }
    let spellings = [name.replace([' ', '_'], "-"), name.replace([' ', '_', '-'], "")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

/// A byte-order mark outranks what is `declared`, and so does valid UTF-8, which text in another
/// set hardly ever is. Lines end in line feeds.
pub(super) fn decode(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
    file: &str,
    warnings: &mut Vec<String>,
) -> String {
    let encoding = match (Encoding::for_bom(bytes), declared) {
        (Some((marked, _)), _) => marked,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        (None, Some(declared)) if declared != UTF_8 => declared,
        _ => {
            warnings.push(format!(
                "{file} is not UTF-8, and no other character set is named: it is read as Windows-1252"
            ));
            WINDOWS_1252
        }
    };
    encoding.decode_with_bom_removal(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}
