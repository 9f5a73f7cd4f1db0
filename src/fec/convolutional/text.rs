//! Maximum a posteriori decoding of a short text.
//!
//! Up to (free distance - 1) / 2 flips, the nearest code word is the only answer. Past that it is a
//! guess, and a better one uses what is known: texts are mostly letters and digits, and flips come
//! in pairs. One Viterbi search for each alphabet minimises
//! `alphabet's cost + FLIP_COST * single flips + (FLIP_COST + SECOND_FLIP_COST) * pairs`,
//! where a cost is minus the logarithm of a probability.

use super::code::Code;
use super::decoder::Decoder;
use super::encoder::Encoder;
use super::error::Error;
use super::format::Format;

/// The search keeps every step, so a longer message gets the plain repair alone.
pub(crate) const MAX_TEXT_BYTES: usize = 512;

const FLIP_COST: u32 = 4;
/// Of a flip right after another. Lower repairs more pairs, and fewer flips that come singly.
const SECOND_FLIP_COST: u32 = 2;

struct Alphabet {
    contains: fn(&u8) -> bool,
    /// For the whole text and not for each byte, so that no length of other text can be outweighed
    /// by a far code word. Higher favours letters and digits, at the expense of other texts.
    cost: u32,
}

const ALPHABETS: [Alphabet; 3] = [
    Alphabet { contains: u8::is_ascii_alphanumeric, cost: 0 },
    Alphabet { contains: |byte| byte.is_ascii_graphic() || *byte == b' ', cost: 3 },
    Alphabet { contains: |_| true, cost: 8 },
];

const UNREACHED: u32 = u32::MAX;

/// Decodes symbols in [`Format::Bits`].
pub(crate) fn decode_text(code: Code, stored: &[u8]) -> Result<Vec<u8>, Error> {
    let mut nearest = Vec::new();
    let mut decoder = Decoder::new(code, Format::Bits);
    decoder.process(stored, &mut nearest)?;
    decoder.finish(&mut nearest)?;

    let received = symbols(stored);
    if nearest.len() > MAX_TEXT_BYTES
        || 2 * distance(code, &nearest, &received) < code.free_distance()
    {
        return Ok(nearest);
    }
    let candidates = ALPHABETS.iter().filter_map(|alphabet| search(code, &received, alphabet));
    Ok(candidates.min_by_key(|(cost, _)| *cost).map_or(nearest, |(_, text)| text))
}

fn symbols(stored: &[u8]) -> Vec<bool> {
    stored.iter().filter(|byte| byte.is_ascii_digit()).map(|digit| *digit == b'1').collect()
}

/// How many flips lie between the code word of `message` and what was received.
fn distance(code: Code, message: &[u8], received: &[bool]) -> usize {
    let mut stored = Vec::new();
    let mut encoder = Encoder::new(code, Format::Bits);
    encoder.process(message, &mut stored);
    encoder.finish(&mut stored);
    symbols(&stored).iter().zip(received).filter(|(sent, received)| sent != received).count()
}

/// The cheapest text in `alphabet`, with its cost. A state is the latest bits, enough of them to
/// hold the register and a byte, and below them whether the last symbol opened a pair of flips.
fn search(code: Code, received: &[bool], alphabet: &Alphabet) -> Option<(u32, Vec<u8>)> {
    let steps = received.as_chunks::<2>().0;
    let text_bits = steps.len() - code.memory as usize;
    let histories = 1usize << code.memory.max(7);
    let mut costs = vec![UNREACHED; 2 * histories];
    costs[0] = alphabet.cost;
    let mut predecessors: Vec<Vec<u16>> = Vec::new();
    for (step, pair) in steps.iter().enumerate() {
        let in_text = step < text_bits;
        let ends_byte = in_text && step % 8 == 7;
        let mut next_costs = vec![UNREACHED; costs.len()];
        let mut from = vec![0; costs.len()];
        for (state, &cost) in costs.iter().enumerate().filter(|(_, cost)| **cost != UNREACHED) {
            for bit in 0..=usize::from(in_text) {
                let register = state / 2 * 2 + bit;
                if ends_byte && !(alphabet.contains)(&(register as u8)) {
                    continue;
                }
                let (added, pair_is_open) =
                    flip_costs(code.outputs(register as u32), *pair, state % 2 == 1);
                let next = register % histories * 2 + usize::from(pair_is_open);
                if cost + added < next_costs[next] {
                    next_costs[next] = cost + added;
                    from[next] = state as u16;
                }
            }
        }
        costs = next_costs;
        predecessors.push(from);
    }

    let (mut state, &cost) = costs.iter().enumerate().min_by_key(|(_, cost)| **cost)?;
    let mut text = vec![0; text_bits / 8];
    for (step, from) in predecessors.iter().enumerate().rev() {
        if step < text_bits {
            text[step / 8] |= ((state / 2 % 2) as u8) << (7 - step % 8);
        }
        state = from[state].into();
    }
    Some((cost, text))
}

/// What it costs to receive `pair` for the two symbols `sent`, and whether a pair is left open.
fn flip_costs(sent: u16, pair: [bool; 2], mut pair_is_open: bool) -> (u32, bool) {
    let mut cost = 0;
    for (sent, received) in [sent & 2 != 0, sent & 1 != 0].into_iter().zip(pair) {
        let is_flipped = sent != received;
        if is_flipped {
            cost += if pair_is_open { SECOND_FLIP_COST } else { FLIP_COST };
        }
        pair_is_open = is_flipped && !pair_is_open;
    }
    (cost, pair_is_open)
}
