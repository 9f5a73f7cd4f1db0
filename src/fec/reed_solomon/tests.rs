use biphase_dsp::noise::Noise;
use fec_oracle::reed_solomon::{Decoder, Encoder};

use super::*;

const FIRST_ROOT: u8 = 120;
const UAT_CODES: [(usize, usize); 3] = [(18, 12), (34, 14), (72, 20)];

fn random_word(code: &ReedSolomon, noise: &mut Noise) -> Vec<u8> {
    code.encode(&(0..code.data_len()).map(|_| noise.below(256) as u8).collect::<Vec<_>>())
}

/// Changes `count` different bytes, and returns where.
fn damage(word: &mut [u8], count: usize, noise: &mut Noise) -> Vec<usize> {
    let mut intact: Vec<usize> = (0..word.len()).collect();
    let positions: Vec<_> = (0..count).map(|_| intact.remove(noise.below(intact.len()))).collect();
    for position in positions.iter() {
        word[*position] ^= 1 + noise.below(255) as u8;
    }
    positions
}

/// The oracle is the `fec` crate, a port of libcorrect.
#[test]
fn agrees_with_an_outside_codec_within_and_beyond_its_power() {
    let mut noise = Noise::new(1);
    for (data_len, parity_len) in UAT_CODES {
        let code = ReedSolomon::new(data_len, parity_len, FIRST_ROOT.into());
        let mut encoder = Encoder::new(field::POLYNOMIAL, FIRST_ROOT, 1, parity_len);
        let mut decoder = Decoder::new(field::POLYNOMIAL, FIRST_ROOT, 1, parity_len);
        for trial in 0..3000 {
            let mut word = random_word(&code, &mut noise);
            let mut theirs = vec![0; word.len()];
            encoder.encode(&word[..data_len], &mut theirs).unwrap();
            assert_eq!(word, theirs);

            let errors = trial % parity_len;
            damage(&mut word, errors, &mut noise);
            let their_count = decoder.decode(&word, &mut theirs).ok();
            assert_eq!(code.correct(&mut word, &[]), their_count);
            assert_eq!(their_count, (errors <= parity_len / 2).then_some(errors));
            assert!(their_count.is_none() || word[..data_len] == theirs[..data_len]);
        }
    }
}

#[test]
fn corrects_every_mix_of_errors_and_erasures_that_fits() {
    let mut noise = Noise::new(2);
    for (data_len, parity_len) in UAT_CODES.into_iter().chain([(224, MAX_PARITY)]) {
        let code = ReedSolomon::new(data_len, parity_len, FIRST_ROOT.into());
        for erased in 0..=parity_len {
            for errors in 0..=(parity_len - erased) / 2 {
                let sent = random_word(&code, &mut noise);
                let mut word = sent.clone();
                let positions = damage(&mut word, erased + errors, &mut noise);
                // An erased byte may well be right.
                let intact = &positions[..erased / 3];
                for position in intact.iter() {
                    word[*position] = sent[*position];
                }
                let changed = code.correct(&mut word, &positions[..erased]);
                assert_eq!((changed, word), (Some(positions.len() - intact.len()), sent));
            }
        }
    }
}

#[test]
fn too_much_damage_gives_a_code_word_or_changes_nothing() {
    let code = ReedSolomon::new(18, 12, FIRST_ROOT.into());
    let mut noise = Noise::new(3);
    for trial in 0..5000 {
        let mut received = random_word(&code, &mut noise);
        let positions = damage(&mut received, 25, &mut noise);
        let mut word = received.clone();
        match code.correct(&mut word, &positions[..trial % 14]) {
            Some(_) => assert_eq!(word, code.encode(&word[..18])),
            None => assert_eq!(word, received),
        }
    }
}
