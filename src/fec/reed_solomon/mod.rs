//! Shortened Reed-Solomon codes over GF(256), with errors and erasures.
//!
//! A word is its data, then its parity; its first byte is the highest term of its polynomial.
//!
//! The syndromes are S_n = word(g^(first_root + n)). Berlekamp-Massey finds the error locator L(x)
//! from them, a Chien search its roots 1/X, and Forney's formula each error:
//! e = X^(1 - first_root) W(1/X) / L'(1/X), where W(x) = S(x) L(x) mod x^parity.

mod field;

use field::{ORDER, divide, evaluate, multiply, power};

/// The most parity bytes that a code may have.
const MAX_PARITY: usize = 31;

/// Lowest term first.
type Polynomial = [u8; MAX_PARITY + 1];

pub(crate) struct ReedSolomon {
    data_len: usize,
    parity_len: usize,
    first_root: usize,
    /// The generator times each byte, highest term first and without the leading one.
    multiples: Vec<[u8; MAX_PARITY + 1]>,
}

impl ReedSolomon {
    /// The code whose generator has `parity_len` roots in a row, from the power `first_root`.
    pub(crate) fn new(data_len: usize, parity_len: usize, first_root: usize) -> Self {
        assert!(parity_len <= MAX_PARITY && data_len + parity_len <= ORDER, "no such code");
        let generator = product_of_factors(first_root..first_root + parity_len);
        let multiple = |byte| {
            std::array::from_fn(|n| generator.get(n + 1).map_or(0, |term| multiply(*term, byte)))
        };
        Self { data_len, parity_len, first_root, multiples: (0..=u8::MAX).map(multiple).collect() }
    }

    pub(crate) fn data_len(&self) -> usize {
        self.data_len
    }

    pub(crate) fn parity_len(&self) -> usize {
        self.parity_len
    }

    pub(crate) fn word_len(&self) -> usize {
        self.data_len + self.parity_len
    }

    /// The code word that starts with `data`.
    pub(crate) fn encode(&self, data: &[u8]) -> Vec<u8> {
        [data, &self.parity(data)[..self.parity_len]].concat()
    }

    /// Repairs `word` if twice its errors, plus its `erasures` (distinct positions that are not
    /// trusted), are no more than its parity bytes. Returns how many bytes changed. A word with
    /// more damage is left as it was or, rarely, turned into a wrong code word: the more erasures,
    /// the less rarely.
    pub(crate) fn correct(&self, word: &mut [u8], erasures: &[usize]) -> Option<usize> {
        if erasures.len() > self.parity_len {
            return None;
        }
        let Some(syndromes) = self.syndromes(word) else { return Some(0) };
        let syndromes = &syndromes[..self.parity_len];
        let degree_of = |position: usize| self.word_len() - 1 - position;

        let erasure_locator =
            product_of_factors(erasures.iter().map(|position| degree_of(*position)));
        let forney_syndromes = product(&erasure_locator[..=erasures.len()], syndromes);
        let (error_locator, count) =
            berlekamp_massey(&forney_syndromes[erasures.len()..self.parity_len])?;
        let error_locator = &error_locator[..=count];
        // Chien's search.
        let is_root = |position: &usize| evaluate(error_locator, ORDER - degree_of(*position)) == 0;
        let mut positions: Vec<usize> = (0..word.len()).filter(is_root).collect();
        if positions.len() != count || positions.iter().any(|at| erasures.contains(at)) {
            return None;
        }
        positions.extend(erasures);

        // Forney's formula.
        let locator = product(error_locator, &erasure_locator[..=erasures.len()]);
        let evaluator = product(&locator[..=positions.len()], syndromes);
        let derivative: Polynomial =
            std::array::from_fn(|n| if n % 2 == 0 { locator[n + 1] } else { 0 });
        let mut changed = 0;
        for &position in &positions {
            let inverse = ORDER - degree_of(position);
            let at_root = |terms: &Polynomial| evaluate(&terms[..positions.len()], inverse);
            let scale = power(inverse * (self.first_root + ORDER - 1));
            let error = multiply(scale, divide(at_root(&evaluator), at_root(&derivative)));
            word[position] ^= error;
            changed += usize::from(error != 0);
        }
        Some(changed)
    }

    /// By long division; highest term first.
    fn parity(&self, data: &[u8]) -> [u8; MAX_PARITY + 1] {
        assert_eq!(data.len(), self.data_len);
        let mut rest = [0; ORDER + MAX_PARITY + 1];
        for (n, byte) in data.iter().enumerate() {
            let multiple = &self.multiples[usize::from(byte ^ rest[n])];
            for (term, subtracted) in rest[n + 1..][..=MAX_PARITY].iter_mut().zip(multiple) {
                *term ^= subtracted;
            }
        }
        *rest[data.len()..].first_chunk().expect("the data is shorter than the field")
    }

    /// `None` for a code word.
    fn syndromes(&self, word: &[u8]) -> Option<Polynomial> {
        assert_eq!(word.len(), self.word_len());
        let (data, parity) = word.split_at(self.data_len);
        let remainder = &mut self.parity(data)[..self.parity_len];
        for (term, received) in remainder.iter_mut().zip(parity) {
            *term ^= received;
        }
        remainder.reverse();
        remainder.iter().any(|term| *term != 0).then(|| {
            let at = |n| evaluate(remainder, self.first_root + n);
            std::array::from_fn(|n| if n < self.parity_len { at(n) } else { 0 })
        })
    }
}

/// The product of `1 + x g^e` over the exponents. Read from its other end it has the roots `g^e`.
fn product_of_factors(exponents: impl Iterator<Item = usize>) -> Polynomial {
    let mut terms = [0; MAX_PARITY + 1];
    terms[0] = 1;
    for (degree, factor) in exponents.map(power).enumerate() {
        for n in (0..=degree).rev() {
            terms[n + 1] ^= multiply(terms[n], factor);
        }
    }
    terms
}

/// Without the terms that do not fit.
fn product(a: &[u8], b: &[u8]) -> Polynomial {
    let mut terms = [0; MAX_PARITY + 1];
    for (shift, a) in a.iter().enumerate() {
        for (term, b) in terms[shift..].iter_mut().zip(b) {
            *term ^= multiply(*a, *b);
        }
    }
    terms
}

/// The shortest recurrence that gives `sequence`, and its length, if the sequence is long enough to
/// fix them.
fn berlekamp_massey(sequence: &[u8]) -> Option<(Polynomial, usize)> {
    let mut current = product_of_factors(std::iter::empty());
    let mut length = 0;
    // As they were before the length last changed, `shift` steps ago.
    let mut previous = current;
    let mut previous_discrepancy = 1;
    let mut shift = 1;
    for step in 0..sequence.len() {
        let discrepancy =
            (0..=length).fold(0, |sum, n| sum ^ multiply(current[n], sequence[step - n]));
        if discrepancy != 0 {
            let before = current;
            let scale = divide(discrepancy, previous_discrepancy);
            for (term, previous) in current[shift..].iter_mut().zip(&previous[..=length]) {
                *term ^= multiply(scale, *previous);
            }
            if 2 * length <= step {
                length = step + 1 - length;
                previous = before;
                previous_discrepancy = discrepancy;
                shift = 0;
            }
        }
        shift += 1;
    }
    (2 * length <= sequence.len()).then_some((current, length))
}

#[cfg(test)]
mod tests;
