//! The streams of RDS2, from a modulator that is written from the waveform's equation.

use std::f64::consts::TAU;

use biphase_dsp::noise::Noise;

use super::station_groups;
use crate::rds::rx::{Options, Receiver, Reception};
use crate::rds::waveform::{BIT_RATE_HZ, STREAM_CARRIERS_HZ, symbol};
use crate::rds::{Error, block, rds2};

const RATE_HZ: f64 = 171e3;
const SAMPLES_PER_BIT: usize = (RATE_HZ / BIT_RATE_HZ) as usize;
const GROUPS: usize = 16;

fn streams() -> Options {
    Options { streams: true, ..Options::default() }
}

fn add_stream(mpx: &mut Vec<f32>, stream: usize, bits: impl Iterator<Item = bool>) {
    let shape: Vec<f64> =
        (0..6 * SAMPLES_PER_BIT).map(|n| symbol(n as f64 / SAMPLES_PER_BIT as f64 - 3.0)).collect();
    let mut baseband = vec![0.0; (GROUPS * block::GROUP_BITS + 8) * SAMPLES_PER_BIT];
    let mut level = 0.03;
    // Differential decoding needs a symbol before the first bit.
    for (index, bit) in [false].into_iter().chain(bits).enumerate() {
        level *= if bit { -1.0 } else { 1.0 };
        let start = index * SAMPLES_PER_BIT + stream * SAMPLES_PER_BIT / 4;
        for (sample, shape) in baseband[start..].iter_mut().zip(&shape) {
            *sample += level * shape;
        }
    }
    mpx.resize(baseband.len(), 0.0);
    for (n, (sample, baseband)) in mpx.iter_mut().zip(baseband).enumerate() {
        let phase = TAU * STREAM_CARRIERS_HZ[stream] / RATE_HZ * n as f64 + stream as f64;
        *sample += (baseband * phase.cos()) as f32;
    }
}

fn sent_on(stream: usize) -> Vec<[u16; 4]> {
    if stream == 0 {
        return station_groups(0x6204, "With a logo", GROUPS);
    }
    let mut noise = Noise::new(stream as u64);
    let mut word = || noise.below(1 << 16) as u16;
    (0..GROUPS).map(|n| [[0x2000, 0x0000, 0x2000, 0x8000][n % 4], word(), word(), word()]).collect()
}

fn with_streams(streams: &[usize]) -> Vec<f32> {
    let mut mpx = Vec::new();
    add_stream(&mut mpx, 0, sent_on(0).into_iter().flat_map(block::group_bits));
    for stream in streams {
        add_stream(&mut mpx, *stream, sent_on(*stream).into_iter().flat_map(rds2::group_bits));
    }
    mpx
}

fn receive(options: Options, mpx: &[f32], chunk: usize) -> Vec<Reception> {
    let (mut receiver, mut heard) = (Receiver::mpx(RATE_HZ, options).unwrap(), Vec::new());
    for chunk in mpx.chunks(chunk) {
        receiver.process(chunk, &mut heard);
    }
    receiver.finish(&mut heard);
    heard
}

fn found_by_probe(mpx: &[f32]) -> u8 {
    let heard = receive(Options { detect_streams: true, ..Options::default() }, mpx, 4096);
    assert!(heard.iter().all(|it| it.stream == 0));
    heard.last().unwrap().other_streams
}

#[test]
fn each_stream_gives_its_own_groups_in_any_chunks() {
    let mut mpx = with_streams(&[1, 2, 3]);
    Noise::new(1).add(0.06, &mut mpx);
    let heard = receive(streams(), &mpx, mpx.len());
    for stream in 0..4 {
        let own = heard.iter().filter(|it| usize::from(it.stream) == stream);
        let whole: Vec<[u16; 4]> = own.filter_map(|it| it.group.whole()).collect();
        assert_eq!(whole, sent_on(stream), "stream {stream}");
    }
    assert_eq!(receive(streams(), &mpx, 333), heard);
    assert_eq!(found_by_probe(&mpx), 0b1110);
}

#[test]
fn a_signal_without_noise_does_not_leak_into_empty_streams() {
    let mpx = with_streams(&[1]);
    assert!(receive(streams(), &mpx, 4096).iter().all(|it| it.stream <= 1));
    assert_eq!(found_by_probe(&mpx), 0b0010);
}

#[test]
fn a_copy_of_stream_0_at_76_khz_is_no_stream() {
    let mut mpx = with_streams(&[]);
    for (n, sample) in mpx.iter_mut().enumerate() {
        *sample *= 1.0 + 0.4 * (TAU * 19e3 / RATE_HZ * n as f64).cos() as f32;
    }
    assert!(receive(streams(), &mpx, 4096).iter().all(|it| it.stream == 0));
    assert_eq!(found_by_probe(&mpx), 0);
}

#[test]
fn a_rate_that_cannot_hold_the_streams_is_refused() {
    let least = |result: Result<Receiver, Error>| match result {
        Err(Error::RateTooLow { least_hz, .. }) => least_hz,
        _ => 0.0,
    };
    assert_eq!(least(Receiver::mpx(152e3, streams())), 160e3);
    assert_eq!(least(Receiver::iq(171e3, 0.0, streams())), 200e3);
}
