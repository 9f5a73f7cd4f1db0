//! North American call signs, to and from the PI (NRSC-4, annex D).
//!
//! With A as 0, the PI of Kxyz is 0x1000 + 676 x + 26 y + z, and the W signs follow. The three-letter
//! signs and the codes of NPR and CBC agree with those in RDS Surveyor.

const K_FIRST: u16 = 0x1000;
const W_FIRST: u16 = K_FIRST + 26 * 26 * 26;
const THREE_LETTERS_FIRST: u16 = W_FIRST + 26 * 26 * 26;
/// In the order of their codes.
const THREE_LETTERS: &str = "\
    KEX|KFH|KFI|KGA|KGO|KGU|KGW|KGY|KID|KIT|KJR|KLO|KLZ|KMA|KMJ|KNX|KOA||||KQV|KSL|KUJ|KVI|KWG||\
    |KYW||WBZ|WDZ|WEW||WGL|WGN|WGR||WHA|WHB|WHK|WHO||WIP|WJR|WKY|WLS|WLW|||WOC||WOL|WOR||||WWJ|\
    WWL|||||||KDB|KGB|KOY|KPQ|KSD|KUT|KXL|KXO||WBT|WGH|WGY|WHP|WIL|WMC|WMT|WOI|WOW|WRR|WSB|WSM|\
    KBW|KCY|KDF|||KHQ|KOB||||||||WIS|WJW|WJZ||||WRC";

pub(crate) fn callsign(pi: u16) -> Option<String> {
    // Undoes the moves that keep European radios from taking a station for a local one.
    let pi = if pi >> 8 == 0xAF { pi << 8 } else { pi };
    let pi = if pi >> 12 == 0xA { (pi & 0x0F00) << 4 | pi & 0x00FF } else { pi };
    let spell = |first: char, number: u16| {
        let letters = [676, 26, 1].map(|place| char::from(b'A' + (number / place % 26) as u8));
        [first].into_iter().chain(letters).collect()
    };
    match pi {
        K_FIRST..W_FIRST => Some(spell('K', pi - K_FIRST)),
        W_FIRST..THREE_LETTERS_FIRST => Some(spell('W', pi - W_FIRST)),
        THREE_LETTERS_FIRST..0xA000 => {
            let sign = THREE_LETTERS.split('|').nth((pi - THREE_LETTERS_FIRST).into());
            sign.filter(|sign| !sign.is_empty()).map(String::from)
        }
        _ => network(pi).map(String::from),
    }
}

/// Networks that share one code across the country; its second digit is free.
fn network(pi: u16) -> Option<&'static str> {
    Some(match pi & 0xF0FF {
        0xB001 => "NPR-1",
        0xB002 => "CBC Radio One",
        0xB003 => "CBC Radio Two",
        0xB004 => "Radio-Canada Première",
        0xB005 => "Radio-Canada Musique",
        0xB006..=0xB009 => "CBC",
        0xB00A => "NPR-2",
        0xB00B => "NPR-3",
        0xB00C => "NPR-4",
        0xB00D => "NPR-5",
        0xB00E => "NPR-6",
        _ => return None,
    })
}

pub(crate) fn pi_of_callsign(sign: &str) -> Option<u16> {
    let sign = sign.trim().to_ascii_uppercase();
    let pi = match sign.as_bytes() {
        [first @ (b'K' | b'W'), rest @ ..]
            if rest.len() == 3 && rest.iter().all(u8::is_ascii_uppercase) =>
        {
            let number =
                rest.iter().fold(0, |number, letter| number * 26 + u16::from(letter - b'A'));
            number + if *first == b'K' { K_FIRST } else { W_FIRST }
        }
        [_, _, _] => {
            THREE_LETTERS_FIRST + THREE_LETTERS.split('|').position(|own| own == sign)? as u16
        }
        _ => return None,
    };
    let pi = if pi & 0x0F00 == 0 { 0xA000 | (pi & 0xF000) >> 4 | pi & 0x00FF } else { pi };
    Some(if pi & 0x00FF == 0 { 0xAF00 | pi >> 8 } else { pi })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_special_cases_both_ways() {
        for (sign, pi) in [
            ("KGTB", 0x21C7),
            ("WKTI", 0x7106),
            ("KEX", 0x9950),
            ("KAAB", 0xA101),
            ("KAJW", 0xAF11),
            ("KAAA", 0xAFA1),
        ] {
            assert_eq!((pi_of_callsign(sign), callsign(pi).as_deref()), (Some(pi), Some(sign)));
        }
        for sign in (K_FIRST..0xA000).filter_map(callsign) {
            assert_eq!(pi_of_callsign(&sign).and_then(callsign), Some(sign));
        }
    }
}
