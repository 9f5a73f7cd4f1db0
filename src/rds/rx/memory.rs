//! What the station has sent so far: its PI, its blocks B, and its blocks C and D for each B.

use super::alphabet::Alphabet;
use super::prior::{Habit, Prior};

const PI: Habit = Habit { capacity: 16, retention: 0.8, least_novelty: 0.002 };
const HEADER: Habit = Habit { capacity: 64, retention: 0.99, least_novelty: 0.02 };
const PAYLOAD: Habit = Habit { capacity: 12, retention: 0.75, least_novelty: 0.05 };
/// Stations use fewer different blocks B than this; beyond it the longest unused is dropped.
const MAX_HEADERS: usize = 128;
/// In RadioText and the programme type name, the bit of block B that turns with each new text.
const TEXT_FLAG: u16 = 0x0010;
const TEXT_GROUPS: [u16; 2] = [2, 10];

/// These expect nothing.
pub(super) static BLANK: Prior = Prior::new(&PAYLOAD);
pub(super) static NO_ALPHABET: Alphabet = Alphabet::new();

#[derive(Clone, Debug)]
struct Payloads {
    header: u16,
    last_used: u64,
    priors: [Prior; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Memory {
    pub(super) pi: Prior,
    pub(super) header: Prior,
    pub(super) header_alphabet: Box<Alphabet>,
    payloads: Vec<Payloads>,
    /// For the payloads of each group type that has come.
    alphabets: Vec<(u16, Alphabet)>,
    text_flags: [u16; TEXT_GROUPS.len()],
    station: Option<u16>,
    groups: u64,
}

impl Memory {
    pub(super) fn new() -> Self {
        Self {
            pi: Prior::new(&PI),
            header: Prior::new(&HEADER),
            header_alphabet: Box::new(Alphabet::new()),
            payloads: Vec::new(),
            alphabets: Vec::new(),
            text_flags: [0; _],
            station: None,
            groups: 0,
        }
    }

    /// Forgets the last station when another PI has been accepted.
    pub(super) fn identify(&mut self, pi: u16) {
        if self.station.is_some_and(|station| station != pi) {
            *self = Self::new();
        }
        self.station = Some(pi);
    }

    /// The priors of blocks C and D under an accepted block B.
    pub(super) fn payloads(&mut self, header: u16) -> (&mut [Prior; 2], &mut Alphabet) {
        if let Some(kind) = TEXT_GROUPS.iter().position(|group| *group == header >> 12)
            && self.text_flags[kind] != header & TEXT_FLAG
        {
            // What stands under the new flag is the text before last.
            self.text_flags[kind] = header & TEXT_FLAG;
            self.payloads.retain(|old| (old.header ^ header) & (0xF000 | TEXT_FLAG) != 0);
        }
        let index =
            self.payloads.iter().position(|old| old.header == header).unwrap_or_else(|| {
                if self.payloads.len() == MAX_HEADERS {
                    let oldest =
                        (0..MAX_HEADERS).min_by_key(|index| self.payloads[*index].last_used);
                    self.payloads.swap_remove(oldest.unwrap_or(0));
                }
                let priors = [BLANK.clone(), BLANK.clone()];
                self.payloads.push(Payloads { header, last_used: 0, priors });
                self.payloads.len() - 1
            });
        self.groups += 1;
        self.payloads[index].last_used = self.groups;
        let kind =
            self.alphabets.iter().position(|(kind, _)| *kind == header >> 12).unwrap_or_else(
                || {
                    self.alphabets.push((header >> 12, Alphabet::new()));
                    self.alphabets.len() - 1
                },
            );
        (&mut self.payloads[index].priors, &mut self.alphabets[kind].1)
    }
}
