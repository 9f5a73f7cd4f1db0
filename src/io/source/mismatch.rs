//! Signs that raw samples are not in the format that they are read as.

use biphase_dsp::pcm::Encoding;

use super::pair::Pairs;
use crate::io::format::Signal;

/// How much is looked at: less than one RDS group, so that waiting for it delays nothing.
pub(super) const LOOK_BYTES: usize = 16 * 1024;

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
    let floats = || {
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|word| f32::from_le_bytes(*word))
            .filter(|value| *value != 0.0)
    };
    let absurd = floats().filter(|value| !(1e-20..1e10).contains(&value.abs())).count();
    let are_floats = absurd * 100 <= floats().count();
    // Steady integers can pass for floats, but not for floats of both signs.
    let has_both_signs = floats().any(|value| value < 0.0) && floats().any(|value| value > 0.0);
    // The mean size of every other byte, taken as signed: 64 if they are spread evenly, as the low
    // bytes of wider samples are, and more if they gather round 128.
    let lane =
        |first: usize| bytes[first..].iter().step_by(2).map(|byte| (*byte as i8).unsigned_abs());
    let [even, odd] =
        [0, 1].map(|first| lane(first).map(f64::from).sum::<f64>() / (bytes.len() / 2) as f64);
    let is_spread =
        (58.0..70.0).contains(&even) && (0..128).all(|size| lane(0).any(|byte| byte == size));
    // Strong bursts between quiet 16-bit samples would average out like 8-bit samples.
    let is_often_quiet = lane(1).filter(|size| *size <= 1).count() > bytes.len() / 6;
    let (looks_like, description) = if are_floats && (has_both_signs || encoding == Encoding::F32) {
        (Encoding::F32, "floats: try -i cf32 for IQ, or -i f32 for MPX")
    } else if even.min(odd) > 92.0 {
        (Encoding::U8, "unsigned 8-bit IQ: try -i cu8")
    } else if even.max(odd) < 32.0 && even.max(odd) < 1.5 * even.min(odd) && !is_often_quiet {
        (Encoding::S8, "signed 8-bit IQ: try -i cs8")
    } else if is_spread && odd < 32.0 || odd < 1.0 && even > 4.0 || encoding == Encoding::F32 {
        (Encoding::S16, "16-bit integers: try -i cs16 for IQ, or -i mpx")
    } else {
        return None;
    };
    (looks_like != encoding).then_some(description)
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
            if pairs.correlation.min(Pairs::new(&samples[1..]).correlation) > 0.6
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
    pairs.is_circular() && Pairs::new(&firsts).correlation > 0.6
}
