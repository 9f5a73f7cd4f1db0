//! Signs that raw samples are not in the format that they are read as.

use std::ops::Range;

use biphase_dsp::pcm::Encoding;

use super::pair::Pairs;
use crate::io::format::Signal;

/// How much is looked at: less than one RDS group, so that waiting for it delays nothing.
pub(super) const LOOK_BYTES: usize = 16 * 1024;
/// What real samples in floats reach. Other bytes, read as floats, are mostly outside it.
const PLAUSIBLE_FLOATS: Range<f32> = 1e-20..1e10;
/// The mean size of signed bytes is 64 if they are spread evenly, as the low bytes of wider samples
/// are. It is more if they gather round 128, and less if they gather round 0.
const EVENLY_SPREAD: Range<f64> = 58.0..70.0;
const GATHERED_ROUND_128: f64 = 92.0;
const GATHERED_ROUND_0: f64 = 32.0;
/// The most that the mean sizes of I and Q differ by, as a ratio.
const MAX_IMBALANCE: f64 = 1.5;
/// Neighbours in an oversampled signal are more alike than this.
const MIN_NEIGHBOUR_CORRELATION: f64 = 0.6;

/// What `head` looks like, if that is clearly something else.
pub(super) fn suspect(head: &[u8], signal: Signal, encoding: Encoding) -> Option<&'static str> {
    // The first half may hold the spike of a radio that starts.
    let bytes = head.get(LOOK_BYTES / 2..LOOK_BYTES)?;
    // Silence, or a bare carrier, is the same in many formats.
    if bytes[8..] == bytes[..bytes.len() - 8] {
        return None;
    }
    wrong_encoding(bytes, encoding).or_else(|| wrong_signal(bytes, signal, encoding))
}

fn wrong_encoding(bytes: &[u8], encoding: Encoding) -> Option<&'static str> {
    if bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
        return Some("text, not samples");
    }
    let floats = Floats::new(bytes);
    let (looks_like, description) =
        if floats.are_plausible && (floats.have_both_signs || encoding == Encoding::F32) {
            (Encoding::F32, "floats: try -i cf32 for IQ, or -i f32 for MPX")
        } else {
            match integer_encoding(bytes) {
                Some(Encoding::U8) => (Encoding::U8, "unsigned 8-bit IQ: try -i cu8"),
                Some(Encoding::S8) => (Encoding::S8, "signed 8-bit IQ: try -i cs8"),
                None if encoding != Encoding::F32 => return None,
                _ => (Encoding::S16, "16-bit integers: try -i cs16 for IQ, or -i mpx"),
            }
        };
    (looks_like != encoding).then_some(description)
}

struct Floats {
    are_plausible: bool,
    /// Steady integers can pass for floats, but not for floats of both signs.
    have_both_signs: bool,
}

impl Floats {
    fn new(bytes: &[u8]) -> Self {
        let all = bytes.as_chunks().0.iter().map(|word| f32::from_le_bytes(*word));
        let values: Vec<f32> = all.filter(|value| *value != 0.0).collect();
        let absurd = values.iter().filter(|value| !PLAUSIBLE_FLOATS.contains(&value.abs()));
        Self {
            are_plausible: absurd.count() <= values.len() / 100,
            have_both_signs: values.iter().any(|value| *value < 0.0)
                && values.iter().any(|value| *value > 0.0),
        }
    }
}

/// Goes by the sizes of the even bytes and of the odd bytes, taken as signed.
fn integer_encoding(bytes: &[u8]) -> Option<Encoding> {
    let sizes =
        |first: usize| bytes[first..].iter().step_by(2).map(|byte| (*byte as i8).unsigned_abs());
    let mean_size = |first| sizes(first).map(f64::from).sum::<f64>() / (bytes.len() / 2) as f64;
    let even = mean_size(0);
    let odd = mean_size(1);
    let larger = even.max(odd);
    let smaller = even.min(odd);
    if smaller > GATHERED_ROUND_128 {
        return Some(Encoding::U8);
    }
    // Strong bursts between quiet 16-bit samples would average out like 8-bit samples.
    let is_often_quiet = sizes(1).filter(|size| *size <= 1).count() > bytes.len() / 6;
    if larger < GATHERED_ROUND_0 && larger < MAX_IMBALANCE * smaller && !is_often_quiet {
        return Some(Encoding::S8);
    }
    let has_every_size = (0..128).all(|size| sizes(0).any(|found| found == size));
    let has_low_bytes = EVENLY_SPREAD.contains(&even) && has_every_size;
    let is_only_in_low_bytes = odd < 1.0 && even > 4.0;
    ((has_low_bytes && odd < GATHERED_ROUND_0) || is_only_in_low_bytes).then_some(Encoding::S16)
}

fn wrong_signal(bytes: &[u8], signal: Signal, encoding: Encoding) -> Option<&'static str> {
    let mut samples = Vec::new();
    encoding.decode(bytes, &mut samples);
    let pairs = Pairs::new(&samples);
    match signal {
        Signal::Mpx { channels: 1 } if pairs.is_fm() || is_interleaved(&samples, &pairs) => {
            Some(match encoding {
                Encoding::F32 => "IQ, not MPX: try -i cf32",
                _ => "IQ, not MPX: try -i cs16",
            })
        }
        // In a real signal a sample is as like the one before it as the one after it.
        Signal::Iq
            if pairs.correlation.min(Pairs::new(&samples[1..]).correlation)
                > MIN_NEIGHBOUR_CORRELATION
                && !pairs.is_fm() =>
        {
            Some("MPX, not IQ: try -i mpx or -i f32")
        }
        _ => None,
    }
}

/// Whether samples resemble those two places on, and not their neighbours.
fn is_interleaved(samples: &[f32], pairs: &Pairs) -> bool {
    let firsts: Vec<f32> = samples.iter().step_by(2).copied().collect();
    pairs.is_circular() && Pairs::new(&firsts).correlation > MIN_NEIGHBOUR_CORRELATION
}
