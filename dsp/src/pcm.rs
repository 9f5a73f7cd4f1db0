//! Conversion between little-endian sample bytes and `f32`, where full scale is 1.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

/// Floating-point input beyond this is damage, and would overflow once squared and summed.
const MAX_SAMPLE: f32 = 1e10;

/// How one real value is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Unsigned bytes around 127.5.
    U8,
    /// Signed bytes.
    S8,
    /// Signed 16-bit integers.
    S16,
    /// Signed 24-bit integers in three bytes.
    S24,
    /// Signed 32-bit integers.
    S32,
    /// Single-precision floats.
    F32,
    /// Double-precision floats.
    F64,
}

impl Encoding {
    /// The size of one value.
    pub const fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::S8 => 1,
            Self::S16 => 2,
            Self::S24 => 3,
            Self::S32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// Appends the whole values in `bytes`. NaN, infinity and absurd magnitudes become 0.
    pub fn decode(self, bytes: &[u8], samples: &mut Vec<f32>) {
        dispatch!(crate::simd::level(), simd => decode(simd, self, bytes, samples));
    }

    /// Appends the bytes of `samples`. Integers are rounded, and clipped at full scale.
    pub fn encode(self, samples: &[f32], bytes: &mut Vec<u8>) {
        let start = bytes.len();
        bytes.resize(start + samples.len() * self.bytes(), 0);
        dispatch!(crate::simd::level(), simd => encode(simd, self, samples, &mut bytes[start..]));
    }
}

#[simd]
fn decode<S: Simd>(_: S, encoding: Encoding, bytes: &[u8], samples: &mut Vec<f32>) {
    #[inline(always)]
    fn each<const N: usize>(bytes: &[u8], samples: &mut Vec<f32>, read: impl Fn([u8; N]) -> f32) {
        samples.extend(bytes.as_chunks().0.iter().map(|value| read(*value)));
    }
    let sane = |value: f32| if value.abs() < MAX_SAMPLE { value } else { 0.0 };
    let word = |value| i32::from_le_bytes(value) as f32 / 2_147_483_648.0;
    match encoding {
        Encoding::U8 => each(bytes, samples, |[byte]| (f32::from(byte) - 127.5) / 128.0),
        Encoding::S8 => each(bytes, samples, |[byte]| f32::from(byte as i8) / 128.0),
        Encoding::S16 => each(bytes, samples, |v| f32::from(i16::from_le_bytes(v)) / 32_768.0),
        Encoding::S24 => each(bytes, samples, |[a, b, c]| word([0, a, b, c])),
        Encoding::S32 => each(bytes, samples, word),
        Encoding::F32 => each(bytes, samples, |v| sane(f32::from_le_bytes(v))),
        Encoding::F64 => each(bytes, samples, |v| sane(f64::from_le_bytes(v) as f32)),
    }
}

#[simd]
fn encode<S: Simd>(_: S, encoding: Encoding, samples: &[f32], bytes: &mut [u8]) {
    #[inline(always)]
    fn each<const N: usize>(samples: &[f32], bytes: &mut [u8], write: impl Fn(f32) -> [u8; N]) {
        for (value, sample) in bytes.as_chunks_mut().0.iter_mut().zip(samples) {
            *value = write(*sample);
        }
    }
    // Adding 1.5 * 2^23 leaves the rounded value in the low bits; unlike a cast, it vectorises.
    let round = |value: f32, peak: f32| (value.clamp(-peak, peak) + 12_582_912.0).to_bits();
    let word = |sample: f32| ((sample * 2_147_483_648.0) as i32).to_le_bytes();
    match encoding {
        Encoding::U8 => each(samples, bytes, |s| [(s * 127.5 + 128.0) as u8]),
        Encoding::S8 => each(samples, bytes, |s| [round(s * 127.0, 127.0) as u8]),
        Encoding::S16 => {
            each(samples, bytes, |s| (round(s * 32_767.0, 32_767.0) as u16).to_le_bytes());
        }
        Encoding::S24 => each(samples, bytes, |s| {
            let [_, a, b, c] = word(s);
            [a, b, c]
        }),
        Encoding::S32 => each(samples, bytes, word),
        Encoding::F32 => each(samples, bytes, f32::to_le_bytes),
        Encoding::F64 => each(samples, bytes, |s| f64::from(s).to_le_bytes()),
    }
}

#[cfg(test)]
mod tests {
    use super::{Encoding::*, *};

    fn through(encoding: Encoding, samples: &[f32]) -> Vec<f32> {
        let mut bytes = Vec::new();
        let mut back = Vec::new();
        encoding.encode(samples, &mut bytes);
        encoding.decode(&bytes, &mut back);
        back
    }

    #[test]
    fn every_encoding_keeps_a_ramp_to_its_precision() {
        let ramp: Vec<f32> = (-100..=100).map(|n| n as f32 / 100.0).collect();
        for encoding in [U8, S8, S16, S24, S32, F32, F64] {
            let step = (4.0 / 256f32.powi(encoding.bytes() as i32)).max(1e-6);
            let back = through(encoding, &ramp);
            assert_eq!(back.len(), ramp.len());
            assert!(ramp.iter().zip(back).all(|(a, b)| (a - b).abs() <= step), "{encoding:?}");
        }
    }

    #[test]
    fn integers_clip_and_damaged_floats_become_silence() {
        let mut bytes = Vec::new();
        S16.encode(&[2.0, -2.0], &mut bytes);
        assert_eq!(bytes, [0xFF, 0x7F, 0x01, 0x80]);
        assert_eq!(through(F32, &[f32::NAN, f32::INFINITY, -3e38]), [0.0; 3]);
    }
}
