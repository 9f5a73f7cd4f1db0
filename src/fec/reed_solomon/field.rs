//! Arithmetic in GF(256) with the polynomial of CCSDS and UAT. Addition is exclusive or.

pub(super) const POLYNOMIAL: u16 = 0x187;
/// How many elements are not zero.
pub(super) const ORDER: usize = 255;

/// Stands for the logarithm of zero: any sum with it indexes the zeros that end [`POWERS`].
const NO_LOGARITHM: u16 = 2 * ORDER as u16;

/// The powers of the generator twice over, then zeros.
static POWERS: [u8; 1024] = {
    let mut powers = [0; 1024];
    let mut value = 1u16;
    let mut exponent = 0;
    while exponent < 2 * ORDER {
        powers[exponent] = value as u8;
        value = (value << 1) ^ if value & 0x80 == 0 { 0 } else { POLYNOMIAL };
        exponent += 1;
    }
    powers
};

static LOGARITHMS: [u16; 256] = {
    let mut logarithms = [NO_LOGARITHM; 256];
    let mut exponent = 0;
    while exponent < ORDER {
        logarithms[POWERS[exponent] as usize] = exponent as u16;
        exponent += 1;
    }
    logarithms
};

fn logarithm(value: u8) -> usize {
    LOGARITHMS[usize::from(value)].into()
}

/// The generator to this power.
pub(super) fn power(exponent: usize) -> u8 {
    POWERS[exponent % ORDER]
}

pub(super) fn multiply(a: u8, b: u8) -> u8 {
    POWERS[(logarithm(a) + logarithm(b)) % POWERS.len()]
}

/// `b` must not be zero.
pub(super) fn divide(a: u8, b: u8) -> u8 {
    POWERS[logarithm(a) + ORDER - logarithm(b)]
}

/// The value of a polynomial, lowest term first, at the generator to this power.
pub(super) fn evaluate(terms: &[u8], exponent: usize) -> u8 {
    let step = exponent % ORDER;
    let mut exponent = 0;
    let mut sum = 0;
    for term in terms {
        sum ^= POWERS[(logarithm(*term) + exponent) % POWERS.len()];
        exponent += step;
        exponent -= if exponent >= ORDER { ORDER } else { 0 };
    }
    sum
}
