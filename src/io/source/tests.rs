use std::io::{self, Cursor, Read};

use biphase_dsp::pcm::Encoding;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::io::format::{Signal, SignalFormat};

const ENCODINGS: &[Encoding] =
    &[Encoding::U8, Encoding::S16, Encoding::S24, Encoding::S32, Encoding::F32, Encoding::F64];
const MAGICS: &[&[u8]] = &[
    b"",
    b"fLaC",
    b"fLaC\0\0\0\x22\x10\0\x10\0",
    b"RF64\0\0\0\0WAVE",
    b"RIFF\0\0\0\0WAVEauxi\x40\0\0\0",
    b"riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB",
];
const SIGMF: &str = r#"{"global": {"core:datatype": "ci16_le", "core:sample_rate": 1e6,
    "core:num_channels": 1}, "captures": [{"core:frequency": 98e6, "core:header_bytes": 4},
    {"core:sample_start": 3, "core:frequency": 99e6}], "annotations": [{"core:sample_start": 0}]}"#;

/// What recorders put where the length of the samples belongs.
#[derive(Clone, Copy, Debug)]
enum Length {
    True,
    Rf64,
    Placeholder(u32),
    /// The header was last updated half way through.
    Outdated,
}

#[derive(Clone, Debug)]
struct Wav {
    encoding: Encoding,
    channels: u16,
    extensible: bool,
    length: Length,
    extra_chunk: Vec<u8>,
    data: Vec<u8>,
}

fn chunk(name: &[u8], length: u32, body: &[u8]) -> Vec<u8> {
    [name, &length.to_le_bytes(), body].concat()
}

fn whole_chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    [chunk(name, body.len() as u32, body), vec![0; body.len() % 2]].concat()
}

impl Wav {
    fn bytes(&self) -> Vec<u8> {
        let tag = if matches!(self.encoding, Encoding::F32 | Encoding::F64) { 3 } else { 1 };
        let size = self.encoding.bytes() as u16;
        let first = if self.extensible { 0xFFFE } else { tag };
        let mut format =
            vec![first, self.channels, 48_000, 0, 0, 0, size * self.channels, 8 * size];
        if self.extensible {
            format.extend([22, 8 * size, 0, 0, tag, 0, 0, 0, 0, 0, 0, 0]);
        }
        let format: Vec<u8> = format.into_iter().flat_map(u16::to_le_bytes).collect();
        let (extra, length) = (whole_chunk(b"LIST", &self.extra_chunk), self.data.len());
        let (mut start, mut data) = (chunk(b"RIFF", 0, b"WAVE"), whole_chunk(b"data", &self.data));
        match self.length {
            Length::True => data.extend(&extra),
            Length::Rf64 => {
                let lengths = [0, length as u64, 0].map(u64::to_le_bytes).concat();
                start =
                    [chunk(b"RF64", u32::MAX, b"WAVE"), whole_chunk(b"ds64", &lengths)].concat();
                data[4..8].fill(0xFF);
                data.extend(&extra);
            }
            Length::Placeholder(stated) => data = chunk(b"data", stated, &self.data),
            Length::Outdated => data = chunk(b"data", length as u32 / 4 * 2, &self.data),
        }
        [start, extra.clone(), whole_chunk(b"fmt ", &format), extra, data].concat()
    }
}

fn any_wav() -> impl Strategy<Value = Wav> {
    let placeholders = [0, 0x7FFF_F000, u32::MAX].map(Length::Placeholder);
    let lengths =
        select([&placeholders[..], &[Length::True, Length::Rf64, Length::Outdated]].concat());
    (select(ENCODINGS), 1..4u16, any::<bool>(), lengths, vec(any::<u8>(), 0..99), 0..50usize)
        .prop_map(|(encoding, channels, extensible, length, extra_chunk, frames)| {
            let values = (0..frames * usize::from(channels)).map(|at| (at as f32).sin());
            let mut data = Vec::new();
            encoding.encode(&values.collect::<Vec<_>>(), &mut data);
            Wav { encoding, channels, extensible, length, extra_chunk, data }
        })
}

/// A pipe that delivers a few bytes at a time.
struct Trickle(Cursor<Vec<u8>>, u64);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1).read(buffer)
    }
}

fn pipe(bytes: Vec<u8>, piece: u64) -> ByteInput {
    ByteInput::new(Trickle(Cursor::new(bytes), piece), true)
}

fn read_all(source: &mut dyn Source) -> Vec<f32> {
    let mut all = Vec::new();
    while let Some(samples) = source.read().unwrap() {
        all.extend(samples);
    }
    all
}

fn damaged(mut bytes: Vec<u8>, damage: &[(Index, u8)]) -> Vec<u8> {
    for (at, value) in damage {
        *at.get_mut(&mut bytes) = *value;
    }
    bytes
}

#[test]
fn sigmf_skips_its_header_and_ends_where_the_frequency_changes() {
    let (metadata, request) =
        (sigmf::parse(SIGMF.as_bytes()).unwrap(), Request::plain(SignalFormat::Sigmf));
    let data = [b"head".to_vec(), [0x00, 0x40].repeat(20)].concat();
    let mut source = sigmf::samples(&metadata, pipe(data, 3), &request).unwrap();
    assert_eq!((source.info().signal, source.info().center_hz), (Signal::Iq, Some(98e6)));
    assert_eq!(read_all(&mut *source), [0.5; 6]);
}

#[test]
fn sigmf_is_dated_across_its_gaps_and_every_header_is_skipped() {
    let json = r#"{"global": {"core:datatype": "ri8", "core:sample_rate": 2}, "captures": [
        {"core:datetime": "2020-05-04T10:00:00.5Z"},
        {"core:sample_start": 2, "core:datetime": 7, "core:header_bytes": 2},
        {"core:sample_start": 4, "core:datetime": "2020-05-04T11:00:00", "core:header_bytes": 1}]}"#;
    let metadata = sigmf::parse(json.as_bytes()).unwrap();
    let data = pipe(vec![64, 64, 1, 1, 64, 64, 1, 64], 5);
    let mut source = sigmf::samples(&metadata, data, &Request::plain(SignalFormat::Sigmf)).unwrap();
    assert_eq!(read_all(&mut *source), [0.5; 5]);
    let times = [0.0, 1.5, 2.5].map(|seconds| source.info().time_at(seconds).unwrap().to_string());
    assert_eq!(times, ["2020-05-04T10:00:00.5Z", "2020-05-04T10:00:02Z", "2020-05-04T11:00:00.5Z"]);
}

#[test]
fn of_a_recorded_sweep_each_visit_to_the_nearest_frequency_is_read() {
    let json = r#"{"global": {"core:datatype": "ci8", "core:sample_rate": 1e6}, "captures": [
        {"core:sample_start": 0, "core:frequency": 98e6},
        {"core:sample_start": 1, "core:frequency": 99e6},
        {"core:sample_start": 2, "core:frequency": 98e6},
        {"core:sample_start": 3, "core:frequency": 99e6}, {"core:sample_start": 4}]}"#;
    let metadata = sigmf::parse(json.as_bytes()).unwrap();
    for (station_hz, center_hz, frames) in
        [(None, 98e6, &[0, 2][..]), (Some(98.8e6), 99e6, &[1, 3, 4])]
    {
        let request = Request { station_hz, ..Request::plain(SignalFormat::Sigmf) };
        let data = pipe(vec![0, 0, 1, 1, 2, 2, 3, 3, 4, 4], 3);
        let mut source = sigmf::samples(&metadata, data, &request).unwrap();
        let read: Vec<i32> =
            read_all(&mut *source).iter().step_by(2).map(|i| (i * 128.0) as i32).collect();
        assert_eq!((source.info().center_hz, &read[..]), (Some(center_hz), frames));
    }
}

fn sdriq(time: u64) -> Vec<u8> {
    let mut bytes = [&48_000u32.to_le_bytes()[..], &[0; 8], &time.to_le_bytes()].concat();
    bytes.extend(24u64.to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes.extend([1i32 << 22, -1 << 23].map(i32::to_le_bytes).concat());
    bytes
}

#[test]
fn sdriq_has_its_full_scale_at_24_bits_and_its_time_in_either_unit() {
    for time in [1_600_000_000, 1_600_000_000_000] {
        let request = Request::plain(SignalFormat::Mpx);
        let mut source = open(pipe(sdriq(time), 7), "-".as_ref(), &request).unwrap();
        assert_eq!(source.info().start_time, "2020-09-13T12:26:40Z".parse().ok());
        assert_eq!(read_all(&mut *source), [0.5, -1.0]);
    }
}

fn sigmf_archive() -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in [("a.sigmf-meta", SIGMF.as_bytes()), ("a.sigmf-data", &[1; 40])] {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn a_header_without_end_is_refused() {
    let start = Cursor::new(chunk(b"RIFF", 0, b"WAVE"));
    let refusals = [
        wav::open(ByteInput::new(start.chain(io::repeat(0)), true)).err().unwrap(),
        sigmf::parse(io::repeat(b' ')).unwrap_err(),
    ];
    assert!(refusals.iter().all(|refusal| refusal.to_string().contains("longer than 16 MiB")));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_wav_gives_its_samples_and_nothing_else(wav in any_wav(), piece in 1..200u64) {
        let mut source = open(pipe(wav.bytes(), piece), "-".as_ref(), &Request::plain(SignalFormat::Mpx)).unwrap();
        assert_eq!((source.info().frame_len(), source.info().rate_hz), (wav.channels.into(), 48e3));
        let mut expected = Vec::new();
        wav.encoding.decode(&wav.data, &mut expected);
        assert_eq!(read_all(&mut *source), expected);
    }

    #[test]
    fn a_damaged_or_cut_wav_is_survived(wav in any_wav(), damage in vec(any::<(Index, u8)>(), 0..9), cut: Index) {
        let bytes = damaged(wav.bytes(), &damage);
        exercise_parsers(&bytes);
        exercise_parsers(&bytes[..cut.index(bytes.len())]);
    }

    #[test]
    fn damaged_sigmf_is_survived(damage in vec((any::<Index>(), select(b"0129-e.rcuf\"")), 0..3)) {
        exercise_parsers(&damaged(SIGMF.into(), &damage));
    }

    #[test]
    fn a_damaged_or_cut_archive_or_sdriq_is_survived(
        bytes in select(vec![sigmf_archive(), sdriq(1)]),
        damage in vec(any::<(Index, u8)>(), 0..4),
        cut: Index,
    ) {
        let bytes = damaged(bytes, &damage);
        exercise_parsers(&bytes);
        exercise_parsers(&bytes[..cut.index(bytes.len())]);
    }

    #[test]
    fn any_bytes_are_survived(
        magic in select(MAGICS),
        bytes in vec(any::<u8>(), 0..300),
        repeats in select(&[1, 100][..]),
    ) {
        exercise_parsers(&[magic, &bytes.repeat(repeats)].concat());
    }
}
