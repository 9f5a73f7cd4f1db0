use biphase_dsp::noise::Noise;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::error::Error;
use super::*;

const FORMATS: &[Format] = &[Format::Bits, Format::Packed, Format::Soft];
/// Memory, taps and free distance.
const CODES: &[(u32, u32, u32, usize)] = &[
    (1, 1, 3, 3),
    (2, 0o7, 0o5, 5),
    (4, 0o23, 0o35, 7),
    (5, 53, 46, 8),
    (5, 0o53, 0o75, 8),
    (6, 109, 79, 10),
    (8, 0o561, 0o753, 12),
    (12, 0o10533, 0o17661, 16),
];

fn encode(code: Code, format: Format, message: &[u8]) -> Vec<u8> {
    let mut encoder = Encoder::new(code, format);
    let mut stored = Vec::new();
    encoder.process(message, &mut stored);
    encoder.finish(&mut stored);
    stored
}

fn decode(code: Code, format: Format, stored: &[u8], chunk: usize) -> Result<Vec<u8>, Error> {
    let mut decoder = Decoder::new(code, format);
    let mut message = Vec::new();
    for chunk in stored.chunks(chunk) {
        decoder.process(chunk, &mut message)?;
    }
    decoder.finish(&mut message).map(|()| message)
}

fn any_code() -> impl Strategy<Value = Code> {
    (1..=Code::MAX_MEMORY)
        .prop_flat_map(|memory| (Just(memory), 1..2u32 << memory, 1..2u32 << memory))
        .prop_map(|(memory, upper, lower)| Code::new(memory, upper, lower).unwrap())
}

#[test]
fn repairs_every_sampled_pattern_within_half_the_free_distance() {
    let mut noise = Noise::new(8);
    for &(memory, upper, lower, distance) in CODES {
        let code = Code::new(memory, upper, lower).unwrap();
        assert_eq!(code.free_distance(), distance, "{code:?}");
        for round in 0..300 {
            // Some messages span several tracebacks, which only a sound code allows.
            let is_long = round % 30 == 0 && !code.is_catastrophic();
            let length = if is_long { 1200 } else { noise.below(12) };
            let message: Vec<u8> = (0..length).map(|_| noise.below(256) as u8).collect();
            let mut stored = encode(code, Format::Soft, &message);
            let clean = stored.clone();
            let span = stored.len().min(1 + noise.below(60));
            // Errors close together are the hardest.
            let start = noise.below(stored.len() - span + 1);
            for _ in 0..(distance - 1) / 2 {
                let at = start + noise.below(span);
                stored[at] = !clean[at];
            }
            assert_eq!(decode(code, Format::Soft, &stored, 999), Ok(message), "{code:?}");
        }
    }
}

#[test]
fn the_cut_of_the_input_changes_nothing_even_in_pure_noise() {
    let code = Code::new(6, 109, 79).unwrap();
    let mut noise = Noise::new(2);
    let stored: Vec<u8> = (0..16 * 1500 + 12).map(|_| noise.below(256) as u8).collect();
    let whole = decode(code, Format::Soft, &stored, stored.len()).unwrap();
    for chunk in [1, 7, 4096] {
        assert_eq!(decode(code, Format::Soft, &stored, chunk).unwrap(), whole);
    }
}

#[test]
fn a_shared_factor_is_catastrophic_and_a_shared_delay_is_not() {
    let catastrophic = |upper, lower| Code::new(3, upper, lower).unwrap().is_catastrophic();
    assert!(catastrophic(0b110, 0b101) && catastrophic(0b111, 0b1001) && catastrophic(7, 7));
    assert!(!catastrophic(0b1110, 0b1010) && !catastrophic(1, 1));
    assert!(Code::new(5, 53, 46).unwrap().is_catastrophic());
}

/// How often in 200 trials `text` comes back wrong, with `count` runs of `run` flips that do not
/// overlap: by the plain repair, and by [`decode_text`].
fn wrong_in_200(text: &str, count: usize, run: usize) -> [usize; 2] {
    let code = Code::new(5, 53, 46).unwrap();
    let clean = encode(code, Format::Bits, text.as_bytes());
    let mut noise = Noise::new(1);
    let mut wrong = [0; 2];
    for _ in 0..200 {
        let mut stored = clean.clone();
        let mut left = count;
        while left > 0 {
            let start = noise.below(clean.len() - run);
            if stored[start..][..run] == clean[start..][..run] {
                for symbol in &mut stored[start..][..run] {
                    *symbol ^= 1;
                }
                left -= 1;
            }
        }
        let plain = decode(code, Format::Bits, &stored, 999).unwrap();
        wrong[0] += usize::from(plain != text.as_bytes());
        wrong[1] += usize::from(decode_text(code, &stored).unwrap() != text.as_bytes());
    }
    wrong
}

#[test]
fn knowing_that_it_is_text_repairs_most_triples_of_pairs() {
    for text in ["test", "a, b", "čaj"] {
        let [plain, as_text] = wrong_in_200(text, 3, 2);
        assert!(as_text <= 25 && 3 * as_text < plain, "{text}: {plain} and {as_text}");
    }
}

#[test]
fn it_costs_other_texts_nothing_at_three_flips_and_little_beyond() {
    for text in ["a b", "\x01\x7F", "жук"] {
        assert_eq!(wrong_in_200(text, 3, 1), [0, 0], "{text}");
        assert_eq!(wrong_in_200(text, 1, 3), [0, 0], "{text}");
    }
    let [plain, as_text] = wrong_in_200("жук", 4, 1);
    assert!(as_text <= plain + 4, "{plain} and {as_text}");
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn the_encoder_is_a_shift_register(code in any_code(), message in vec(any::<u8>(), 0..9)) {
        let bits = message.iter().flat_map(|byte| (0..8).rev().map(move |at| byte >> at & 1));
        let mut register = 0u16;
        let mut expected = Vec::new();
        for bit in bits.chain((0..code.memory).map(|_| 0)) {
            register = register << 1 | u16::from(bit);
            expected.extend(code.taps.map(|taps| b'0' + (register & taps).count_ones() as u8 % 2));
        }
        expected.push(b'\n');
        assert_eq!(encode(code, Format::Bits, &message), expected);
    }

    #[test]
    fn any_code_decodes_what_it_encoded(
        code in any_code(), format in select(FORMATS), message in vec(any::<u8>(), 0..20), chunk in 1..40usize,
    ) {
        assert_eq!(decode(code, format, &encode(code, format, &message), chunk), Ok(message));
    }

    #[test]
    fn any_symbols_give_a_text_of_the_plain_repairs_length(
        memory in 1..=8u32, taps in [1..4u32, 1..4], bytes in 0..3usize, digits in "[01]{48}",
    ) {
        let code = Code::new(memory, taps[0] << (memory - 1), taps[1]).unwrap();
        let stored = &digits.as_bytes()[..16 * bytes + code.tail_symbols()];
        assert_eq!(decode_text(code, stored).unwrap().len(), bytes);
    }

    #[test]
    fn any_input_gives_an_error_or_a_message_of_its_length(
        code in any_code(), format in select(FORMATS), stored in "[01]{0,44}[ 2é]?",
    ) {
        if let Ok(message) = decode(code, format, stored.as_bytes(), 5) {
            assert!(encode(code, format, &message).len().abs_diff(stored.len()) <= 1);
        }
    }
}
