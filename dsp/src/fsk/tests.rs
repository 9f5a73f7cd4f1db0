use std::f32::consts::TAU;

use super::*;
use crate::noise::Noise;

const BITS: usize = 4000;
const LEAD_SAMPLES: usize = 1000;
const USUAL: Modulator =
    Modulator { samples_per_bit: 2.0, index: 0.6, offset: 0.0, amplitude: 1.0 };

/// Random bits, and a search that has been given them at this Eb/N0.
fn on_air(modulator: Modulator, ebn0_db: f32) -> (Vec<bool>, SyncSearch) {
    let mut noise = Noise::new(978);
    let bits: Vec<bool> = (0..BITS).map(|_| noise.below(2) == 1).collect();
    let mut iq = vec![0.0; 2 * LEAD_SAMPLES];
    modulator.burst(&bits, 0.3, &mut iq);
    noise.add(10f32.powf(-ebn0_db / 20.0), &mut iq);
    let mut search = SyncSearch::new(*bits.first_chunk().unwrap(), BITS);
    search.push(&iq);
    search.finish();
    (bits, search)
}

fn true_sighting(search: &mut SyncSearch) -> Sighting {
    let first_bit = LEAD_SAMPLES as u64 + 9;
    std::iter::from_fn(|| search.find()).find(|at| at.sample.abs_diff(first_bit) <= 1).unwrap()
}

fn errors(soft: &[f32], bits: &[bool]) -> Vec<usize> {
    (0..bits.len()).filter(|n| (soft[*n] > 0.0) != bits[*n]).collect()
}

#[test]
fn measures_a_transmitter_that_is_off_in_every_way() {
    let modulator = Modulator { samples_per_bit: 2.0002, index: 0.72, offset: -0.08, ..USUAL };
    let (bits, mut search) = on_air(modulator, 10.0);
    let sighting = true_sighting(&mut search);
    let mut burst = search.burst(&sighting, 0.0);
    for count in [500, 1500, BITS, BITS] {
        burst.refine(&bits[..count]);
    }
    let estimate = burst.estimate();
    let first_bit = (sighting.sample - LEAD_SAMPLES as u64) as f32 + estimate.delay;
    assert!((first_bit - 9.3).abs() < 0.05, "{estimate:?}");
    assert!((estimate.drift - 100e-6).abs() < 10e-6, "{estimate:?}");
    assert!((estimate.index - 0.72).abs() < 0.005, "{estimate:?}");
    assert!((estimate.frequency / TAU + 0.08).abs() < 0.001, "{estimate:?}");
    assert!((10.0 * burst.ebn0().log10() - 10.0).abs() < 1.0, "{estimate:?}");
}

#[test]
fn the_detector_beats_the_slicer_and_knows_its_weak_bits() {
    let (bits, mut search) = on_air(USUAL, 4.0);
    let sighting = true_sighting(&mut search);
    let mut burst = search.burst(&sighting, 0.0);
    burst.refine(&bits);
    let soft = burst.detect(&[None; BITS], 12.0);
    let wrong = errors(&soft, &bits);
    assert!((1..BITS / 40).contains(&wrong.len()), "{}", wrong.len());
    assert!(errors(&burst.slice(BITS), &bits).len() > 4 * wrong.len());
    let confidence = wrong.iter().map(|n| soft[*n].abs()).sum::<f32>() / wrong.len() as f32;
    assert!(confidence < 3.0, "{confidence}");

    let known: Vec<_> = bits.iter().copied().map(Some).collect();
    assert_eq!(errors(&burst.detect(&known, 12.0), &bits), []);
}
