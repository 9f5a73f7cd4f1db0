//! The header of a WAV. `hound` can write neither RF64 nor a header for an endless pipe.

use biphase_dsp::pcm::Encoding;

/// What stands in a 32-bit length that is unknown, or that the `ds64` chunk holds.
const NO_LENGTH: u32 = u32::MAX;
const HEADER_BYTES: u64 = 80;
const TAG_PCM: u16 = 1;
const TAG_FLOAT: u16 = 3;

/// The header of a file with `data_bytes` of samples, or of a stream. A file's is always of one
/// size: below 4 GiB a `JUNK` chunk holds the place of RF64's `ds64`.
pub(super) fn header(
    channels: u16,
    rate_hz: u32,
    encoding: Encoding,
    data_bytes: Option<u64>,
) -> Vec<u8> {
    let sample_bytes = encoding.bytes() as u16;
    let frame_bytes = channels * sample_bytes;
    let riff_bytes = data_bytes.map(|data| data.next_multiple_of(2) + HEADER_BYTES - 8);
    let is_long = riff_bytes.is_some_and(|riff| riff >= NO_LENGTH.into());
    let short = |length: Option<u64>| length.filter(|_| !is_long).map_or(NO_LENGTH, |n| n as u32);

    let mut bytes = if is_long { b"RF64" } else { b"RIFF" }.to_vec();
    bytes.extend(short(riff_bytes).to_le_bytes());
    bytes.extend(b"WAVE");
    if let (Some(riff), Some(data)) = (riff_bytes, data_bytes) {
        let lengths = if is_long { [riff, data, data / u64::from(frame_bytes)] } else { [0; 3] };
        bytes.extend(if is_long { b"ds64" } else { b"JUNK" });
        bytes.extend(28u32.to_le_bytes());
        bytes.extend(lengths.into_iter().flat_map(u64::to_le_bytes).chain([0; 4]));
    }
    bytes.extend(b"fmt \x10\0\0\0");
    bytes.extend(if encoding == Encoding::F32 { TAG_FLOAT } else { TAG_PCM }.to_le_bytes());
    bytes.extend(channels.to_le_bytes());
    bytes.extend([rate_hz, rate_hz * u32::from(frame_bytes)].map(u32::to_le_bytes).concat());
    bytes.extend([frame_bytes, 8 * sample_bytes].map(u16::to_le_bytes).concat());
    bytes.extend(b"data");
    bytes.extend(short(data_bytes).to_le_bytes());
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hound_reads_a_short_file() {
        let file = [header(2, 192_000, Encoding::S16, Some(400)), vec![0; 400]].concat();
        let reader = hound::WavReader::new(&file[..]).unwrap();
        assert_eq!((reader.spec().sample_rate, reader.duration()), (192_000, 100));
    }

    #[test]
    fn a_long_file_becomes_rf64_in_place() {
        let long = header(1, 192_000, Encoding::S16, Some(5 << 30));
        assert_eq!(
            [long.len(), header(1, 192_000, Encoding::S16, Some(0)).len()],
            [HEADER_BYTES as usize; 2]
        );
        assert_eq!((&long[..4], &long[12..16]), (&b"RF64"[..], &b"ds64"[..]));
        assert_eq!(long[28..36], (5u64 << 30).to_le_bytes());
    }
}
