//! Input as bits.

use biphase_dsp::noise::Noise;

use super::{score, station_groups};
use crate::rds::block::{BLOCK_BITS, GROUP_BITS, group_bits};
use crate::rds::rx::{BitReceiver, Options, Reception};

fn bits_of(groups: &[[u16; 4]]) -> Vec<bool> {
    groups.iter().flat_map(|group| group_bits(*group)).collect()
}

fn receive_bits(bits: Vec<bool>) -> Vec<Reception> {
    let (mut receiver, mut heard) = (BitReceiver::new(Options::default()), Vec::new());
    receiver.process(bits, &mut heard);
    receiver.finish(&mut heard);
    heard
}

#[test]
fn memory_never_overrules_a_clean_stream_of_bits() {
    let mut noise = Noise::new(6);
    let mut near = |word: u16| word ^ (noise.below(8) as u16) << noise.below(9);
    let sent: Vec<_> =
        (0..2000).map(|_| [0x6204, near(0x2540), near(0x4142), near(0x4344)]).collect();
    let (mut receiver, mut heard) = (BitReceiver::new(Options::default()), Vec::new());
    receiver.process(sent.iter().flat_map(|group| group_bits(*group)), &mut heard);
    receiver.finish(&mut heard);
    assert_eq!(score(&heard, &sent), (2000, 0));
}

#[test]
fn bits_survive_slips_flips_and_version_b() {
    let sent: Vec<_> = (0..30u16)
        .map(|n| [0x6204, n << 11 | n, if n % 2 == 1 { 0x6204 } else { 999 * n }, 1234 * n])
        .collect();
    let mut bits: Vec<bool> = sent.iter().flat_map(|group| group_bits(*group)).collect();
    for at in [500, 501, 700] {
        bits[at] ^= true;
    }
    bits.insert(2150, true);
    bits.remove(1100);
    let (mut receiver, mut heard) = (BitReceiver::new(Options::default()), Vec::new());
    receiver.process(bits, &mut heard);
    receiver.finish(&mut heard);
    let whole: Vec<_> = heard.iter().filter_map(|it| it.group.whole()).collect();
    assert_eq!(whole, [&sent[..10], &sent[11..20], &sent[21..]].concat());
}

#[test]
fn a_gap_filled_with_equal_bits_is_never_a_block() {
    let fast_switching = vec![[0x7827, 0xF928, 0x7827, 0xF928]; 60];
    for sent in [fast_switching, station_groups(0x7827, "Zeros are no block", 60)] {
        for (block, fill) in (0..4).flat_map(|block| [(block, false), (block, true)]) {
            let mut bits = bits_of(&sent);
            for group in bits.chunks_mut(GROUP_BITS) {
                group[block * BLOCK_BITS..][..BLOCK_BITS].fill(fill);
            }
            let heard = receive_bits(bits);
            assert_eq!(score(&heard, &sent), (0, 0), "block {block} of {fill}");
            let others = heard.iter().flat_map(|it| it.group.0).flatten().count();
            assert!(others > 170, "block {block} of {fill}: {others} of 180 others");
        }
    }
}

#[test]
fn block_d_of_15b_repairs_a_block_b_that_agrees_with_it() {
    let damaged = |last: [u16; 4]| {
        let mut sent = station_groups(0x7827, "Fast switching", 12);
        sent[8] = last;
        let mut bits = bits_of(&sent);
        // Two wrong symbols, which is more than the check word alone is trusted with.
        for bit in [3, 4, 15, 16] {
            bits[8 * GROUP_BITS + BLOCK_BITS + bit] ^= true;
        }
        receive_bits(bits)[8].group.to_string()
    };
    assert_eq!(damaged([0x7827, 0xF928, 0x7827, 0xF928]), "7827 F928 7827 F928");
    // Group 14B, about a station whose PI looks like a 15B.
    assert_eq!(damaged([0x7827, 0xE918, 0x7827, 0xF928]), "7827 ---- 7827 F928");
}
