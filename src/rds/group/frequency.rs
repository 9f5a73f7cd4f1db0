//! Alternative frequencies: their codes, and lists of them (IEC 62106, 3.2.1.6).

pub(crate) const FILLER: u8 = 205;
/// Plus the number of frequencies that follow.
const COUNT: u8 = 224;
const LF_MF_FOLLOWS: u8 = 250;
pub(crate) const MAX_FREQUENCIES: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Frequency {
    is_fm: bool,
    code: u8,
}

impl Frequency {
    pub(crate) fn fm(code: u8) -> Option<Self> {
        (1..=204).contains(&code).then_some(Self { is_fm: true, code })
    }

    pub(crate) fn lf_mf(code: u8) -> Option<Self> {
        (1..=135).contains(&code).then_some(Self { is_fm: false, code })
    }

    pub(crate) fn from_khz(khz: f64) -> Option<Self> {
        let mut all = (0..=u8::MAX).flat_map(|code| [Self::fm(code), Self::lf_mf(code)]).flatten();
        all.find(|frequency| (f64::from(frequency.khz()) - khz).abs() < 1e-3)
    }

    pub(crate) fn khz(self) -> u32 {
        match (self.is_fm, u32::from(self.code)) {
            (true, code) => 87_500 + 100 * code,
            (false, code @ ..=15) => 144 + 9 * code,
            (false, code) => 387 + 9 * code,
        }
    }

    pub(crate) fn is_fm(self) -> bool {
        self.is_fm
    }

    pub(crate) fn code(self) -> u8 {
        self.code
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FrequencyList {
    /// Method A.
    Plain(Vec<Frequency>),
    /// Method B: the list of one transmitter.
    Paired { tuned: Frequency, same: Vec<Frequency>, regional: Vec<Frequency> },
}

impl FrequencyList {
    /// Method B is known by its form: the first frequency comes again in each pair after it.
    pub(crate) fn parse(frequencies: &[Frequency]) -> Option<Self> {
        let (&tuned, rest) = frequencies.split_first()?;
        let (pairs, odd) = rest.as_chunks::<2>();
        if pairs.is_empty() || !odd.is_empty() || !pairs.iter().all(|pair| pair.contains(&tuned)) {
            return Some(Self::Plain(frequencies.to_vec()));
        }
        let others = |ascending: bool| -> Vec<Frequency> {
            let pairs = pairs.iter().filter(|[first, second]| (first < second) == ascending);
            pairs.map(|[first, second]| if *first == tuned { *second } else { *first }).collect()
        };
        Some(Self::Paired { tuned, same: others(true), regional: others(false) })
    }

    /// Whether a frequency comes twice. Some stations send that, but so do two lists run together.
    pub(crate) fn has_repeat(&self) -> bool {
        match self {
            Self::Plain(frequencies) => !are_distinct(frequencies),
            Self::Paired { same, regional, .. } => !are_distinct(same) || !are_distinct(regional),
        }
    }

    /// The transmitter that it is for, in method B.
    pub(crate) fn tuned(&self) -> Option<Frequency> {
        match self {
            Self::Plain(_) => None,
            Self::Paired { tuned, .. } => Some(*tuned),
        }
    }

    /// Every frequency that it names.
    pub(crate) fn frequencies(&self) -> Vec<Frequency> {
        match self {
            Self::Plain(frequencies) => frequencies.clone(),
            Self::Paired { tuned, same, regional } => [&[*tuned][..], same, regional].concat(),
        }
    }

    /// The codes, two to a block.
    pub(crate) fn build(&self) -> Vec<[u8; 2]> {
        let frequencies = match self {
            Self::Plain(frequencies) => frequencies.clone(),
            Self::Paired { tuned, same, regional } => {
                let same = same.iter().flat_map(|other| [tuned.min(other), tuned.max(other)]);
                let regional =
                    regional.iter().flat_map(|other| [tuned.max(other), tuned.min(other)]);
                [tuned].into_iter().chain(same).chain(regional).copied().collect()
            }
        };
        let mut codes = vec![COUNT + frequencies.len() as u8];
        for frequency in frequencies {
            if !frequency.is_fm {
                // The marker and its frequency share a block.
                codes.resize(codes.len().next_multiple_of(2), FILLER);
                codes.push(LF_MF_FOLLOWS);
            }
            codes.push(frequency.code);
        }
        codes.resize(codes.len().next_multiple_of(2), FILLER);
        codes.as_chunks().0.to_vec()
    }
}

/// Whether a block holds the count that opens a list.
pub(crate) fn starts_list(codes: [u8; 2]) -> bool {
    (COUNT..LF_MF_FOLLOWS).contains(&codes[0])
}

pub(crate) fn are_distinct(frequencies: &[Frequency]) -> bool {
    (1..frequencies.len()).all(|at| !frequencies[..at].contains(&frequencies[at]))
}

/// Gathers codes into lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct ListReader {
    expected: usize,
    received: Vec<Frequency>,
    lf_mf_follows: bool,
}

impl ListReader {
    /// The frequencies of a list, once the last has come.
    pub(crate) fn push(&mut self, codes: [u8; 2]) -> Option<Vec<Frequency>> {
        let mut complete = None;
        for code in codes {
            let band = if std::mem::take(&mut self.lf_mf_follows) {
                Frequency::lf_mf
            } else {
                Frequency::fm
            };
            match (band(code), code) {
                (Some(frequency), _) if self.expected > 0 => self.received.push(frequency),
                (_, FILLER) => {}
                (_, LF_MF_FOLLOWS) => self.lf_mf_follows = true,
                (_, COUNT..LF_MF_FOLLOWS) => {
                    *self = Self { expected: (code - COUNT).into(), ..Self::default() };
                }
                _ => *self = Self::default(),
            }
            if self.expected > 0 && self.received.len() == self.expected {
                complete = Some(std::mem::take(self).received);
            }
        }
        complete
    }

    /// How many blocks follow the `first` of a list, given those of them that are `known`.
    pub(crate) fn later_blocks(first: [u8; 2], known: impl Iterator<Item = [u8; 2]>) -> usize {
        let is_extra = |code: &u8| matches!(*code, FILLER | LF_MF_FOLLOWS);
        let extra = known.flatten().chain([first[1]]).filter(is_extra).count();
        (usize::from(first[0].saturating_sub(COUNT)) + extra) / 2
    }

    pub(crate) fn so_far(&self) -> &[Frequency] {
        &self.received
    }
}
