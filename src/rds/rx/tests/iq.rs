//! Input as IQ.

use std::f64::consts::TAU;

use biphase_dsp::noise::Noise;

use super::{modulate_at, score, station_groups};
use crate::rds::rx::{Cause, Options, Receiver};
use crate::rds::waveform::FULL_DEVIATION_HZ;

/// Frequency modulation, with the carrier `offset_hz` above the middle.
fn as_iq(groups: &[[u16; 4]], rate_hz: f64, offset_hz: f64) -> Vec<f32> {
    let mut phase = 0.0;
    let mut iq = Vec::new();
    for sample in modulate_at(groups, rate_hz) {
        phase += TAU * (offset_hz + FULL_DEVIATION_HZ * f64::from(sample)) / rate_hz;
        iq.extend([phase.cos() as f32, phase.sin() as f32]);
    }
    Noise::new(8).add(0.03, &mut iq);
    iq
}

#[test]
fn chunks_of_iq_change_neither_groups_nor_multiplex() {
    for (rate_hz, offset_hz) in [(250e3, 0.0), (1024e3, -250e3)] {
        let sent = station_groups(0x6204, "Cut between I and Q", 8);
        let iq = as_iq(&sent, rate_hz, offset_hz);
        let receive_iq = |chunk: usize| {
            let mut receiver = Receiver::iq(rate_hz, offset_hz, Options::default()).unwrap();
            let (mut heard, mut mpx) = (Vec::new(), Vec::new());
            for chunk in iq.chunks(chunk) {
                receiver.process_with_mpx(chunk, &mut heard, &mut mpx);
            }
            receiver.finish_with_mpx(&mut heard, &mut mpx);
            (heard, mpx)
        };
        let whole = receive_iq(iq.len());
        assert_eq!(score(&whole.0, &sent), (8, 0));
        for chunk in [3, 1001, 4096] {
            assert!(receive_iq(chunk) == whole, "chunks of {chunk} at {rate_hz}");
        }
    }
}

#[test]
fn a_retune_drops_the_last_station_and_keeps_the_time() {
    let [first, second] = [0x6204, 0x6205].map(|pi| station_groups(pi, "Before and after", 8));
    let mut receiver = Receiver::iq(500e3, 100e3, Options::default()).unwrap();
    receiver.process(&as_iq(&first, 500e3, 100e3), &mut Vec::new());
    assert!(receiver.retune_to(400e3).is_err());
    receiver.retune_to(-100e3).unwrap();
    assert_eq!(receiver.diagnosis().cause(), Cause::NoSamples);
    let mut heard = Vec::new();
    receiver.process(&as_iq(&second, 500e3, -100e3), &mut heard);
    receiver.finish(&mut heard);
    assert_eq!(score(&heard, &[first, second].concat()), (8, 0));
    assert!(heard.iter().all(|it| it.group.0[0] == Some(0x6205)));
}
