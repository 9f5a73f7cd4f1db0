use biphase_dsp::Complex32;
use biphase_dsp::fsk::{Modulator, SYNC_BITS};
use biphase_dsp::noise::Noise;

use super::block::Effort;
use super::corrector::Corrector;
use super::*;

const USUAL: Modulator =
    Modulator { samples_per_bit: 2.0, index: 0.6, offset: 0.0, amplitude: 1.0 };
const STATION: [u8; 6] = [0x35, 0x14, 0xC9, 0x52, 0xD6, 0x5C];

fn random_bytes(count: usize, noise: &mut Noise) -> Vec<u8> {
    (0..count).map(|_| noise.below(256) as u8).collect()
}

fn adsb(payload_type: u8, noise: &mut Noise) -> Payload {
    let rest = random_bytes(if payload_type == 0 { 17 } else { 33 }, noise);
    Payload::new(Link::Adsb, [vec![payload_type << 3], rest].concat()).unwrap()
}

/// With one frame of `length` bytes, or with none.
fn uplink(length: usize, noise: &mut Noise) -> Payload {
    let frame_header = ((length as u16) << 7).to_be_bytes();
    let mut bytes =
        [&STATION[..], &[0xA3, 0xB0], &frame_header, &random_bytes(length, noise)].concat();
    bytes.resize(432, 0);
    Payload::new(Link::Fisb, bytes).unwrap()
}

fn mixed(count: usize, noise: &mut Noise) -> Vec<Payload> {
    let one = |n: usize| match n % 4 {
        0 => adsb(0, noise),
        1 => adsb(1, noise),
        2 => uplink(422, noise),
        _ => uplink(n % 3 * 40, noise),
    };
    (0..count).map(one).collect()
}

/// Back to back, with no silence at either end.
fn on_air(payloads: &[Payload], modulator: Modulator, ebn0_db: f32, noise: &mut Noise) -> Vec<f32> {
    let mut iq = Vec::new();
    for sent in payloads {
        modulator.burst(&sent.frame_bits(), noise.uniform(), &mut iq);
    }
    noise.add(10f32.powf(-ebn0_db / 20.0), &mut iq);
    iq
}

fn receive_in_chunks(iq: &[f32], samples: usize) -> Vec<Reception> {
    let settings =
        Settings { only: None, min_level: 0.0, aids: Aids::default(), keep_packets: true };
    let mut receiver = Receiver::new(settings);
    let mut receptions = Vec::new();
    for chunk in iq.chunks(2 * samples) {
        receiver.process(chunk, &mut receptions);
    }
    receiver.finish(&mut receptions);
    receptions
}

fn receive(iq: &[f32]) -> Vec<Payload> {
    receive_in_chunks(iq, 4096).into_iter().filter_map(|reception| reception.payload).collect()
}

#[test]
fn hears_weak_bursts_back_to_back_in_any_chunks() {
    let noise = &mut Noise::new(1);
    let sent = mixed(16, noise);
    let iq = on_air(&sent, USUAL, 5.0, noise);
    assert_eq!(receive(&iq), sent);
    let whole = receive_in_chunks(&iq, iq.len());
    for samples in [1, 7, 4096] {
        assert!(receive_in_chunks(&iq, samples) == whole, "{samples}");
    }
}

#[test]
fn hears_through_the_faults_of_real_radios() {
    let noise = &mut Noise::new(2);
    let sent = mixed(16, noise);
    for modulator in [
        // A crystal that is 100 ppm off detunes the carrier and the sample clock together.
        Modulator { samples_per_bit: 2.0002, offset: -0.094, ..USUAL },
        Modulator { samples_per_bit: 1.9998, offset: 0.094, ..USUAL },
        Modulator { index: 0.8, ..USUAL },
    ] {
        assert!(receive(&on_air(&sent, modulator, 7.0, noise)) == sent, "{modulator:?}");
    }
    let iq = on_air(&sent, USUAL, 7.0, noise);
    for (gain, dc) in [(3e-4, 0.0), (0.01, 0.1), (3e4, 0.0)] {
        let scaled: Vec<f32> = iq.iter().map(|value| gain * value + dc).collect();
        assert!(receive(&scaled) == sent, "gain {gain}, DC {dc}");
    }
    // The pulses of distance measuring equipment: 4 microseconds, 30 dB up.
    let mut pulsed = iq.clone();
    for pulse in pulsed.chunks_mut(3001).filter_map(|run| run.get_mut(1500..1516)) {
        noise.add(22.0, pulse);
    }
    assert!(receive(&pulsed) == sent);
}

#[test]
fn hears_a_transmitter_whose_carrier_is_still_settling() {
    let noise = &mut Noise::new(10);
    for sent in mixed(8, noise).chunks(1) {
        let mut iq = on_air(sent, USUAL, 20.0, noise);
        // 150 kHz off at first, and a third of that after the sync word.
        for (sample, n) in bytemuck::cast_slice_mut::<_, Complex32>(&mut iq).iter_mut().zip(0u16..)
        {
            *sample *= Complex32::cis(-36.0 * (-f32::from(n) / 80.0).exp());
        }
        assert_eq!(receive(&iq), sent);
    }
}

#[test]
fn a_strong_burst_is_heard_inside_a_weak_one() {
    let noise = &mut Noise::new(3);
    let weak = adsb(1, noise);
    let strong = adsb(0, noise);
    let mut iq = on_air(&[weak], USUAL, 12.0, noise);
    let loud =
        on_air(std::slice::from_ref(&strong), Modulator { amplitude: 5.0, ..USUAL }, 99.0, noise);
    for (value, added) in iq[400..].iter_mut().zip(loud) {
        *value += added;
    }
    assert_eq!(receive(&iq), [strong]);
}

#[test]
fn noise_and_sync_words_before_anything_but_a_message_give_nothing() {
    let noise = &mut Noise::new(4);
    let mut iq = vec![0.0; 400_000];
    for n in 0..120 {
        let link = if n % 4 == 0 { Link::Fisb } else { Link::Adsb };
        // Random bits, or the steady lower tone that reads as a code word of zeros.
        let bits = (0..link.max_bits()).map(|_| noise.below(2) == 1 && n % 5 != 0);
        let bits: Vec<bool> = link.sync_word().into_iter().chain(bits).collect();
        Modulator { amplitude: [1.5, 2.0, 10.0][n % 3], ..USUAL }.burst(&bits, 0.0, &mut iq);
    }
    noise.add(1.0, &mut iq);
    let receptions = receive_in_chunks(&iq, 4096);
    assert!(receptions.len() >= 100, "the sync words are found");
    assert!(receptions.iter().all(|reception| reception.payload.is_none()));
}

#[test]
fn an_uplink_that_is_cut_short_is_right_or_missing() {
    let noise = &mut Noise::new(5);
    // Its second block has three bytes, and so is close to zeros once its parity is gone.
    let sent = [uplink(65, noise)];
    let iq = on_air(&sent, USUAL, 20.0, noise);
    let heard: Vec<_> = (0..40).map(|cut| receive(&iq[..iq.len() - 120 * cut])).collect();
    assert!(heard[0] == sent && heard[39].is_empty());
    assert!(heard.iter().all(|payloads| payloads.is_empty() || *payloads == sent));
}

#[test]
fn a_packet_decodes_to_the_message_of_its_burst() {
    let noise = &mut Noise::new(6);
    let sent = mixed(8, noise);
    let receptions = receive_in_chunks(&on_air(&sent, USUAL, 10.0, noise), 4096);
    let decode =
        |first: Reception| decode_packet(first.packet?, first.arrival, &Aids::default()).payload;
    assert_eq!(receptions.into_iter().filter_map(decode).collect::<Vec<_>>(), sent);
}

/// Decodes soft bits that are sure, but for one, wrong by `weight`, in some bytes of block 0.
fn correct(
    sent: &Payload,
    wrong: &[usize],
    bit: usize,
    weight: f32,
    aids: &Aids,
) -> Option<Payload> {
    let sure = |bit: &bool| if *bit { 8.0 } else { -8.0 };
    let mut soft: Vec<f32> = sent.frame_bits()[SYNC_BITS..].iter().map(sure).collect();
    for byte in wrong {
        soft[8 * sent.link().blocks() * byte + bit] *= -weight / 8.0;
    }
    let mut corrector = Corrector::new(sent.link(), aids);
    corrector.attempt(&soft, Effort::Thorough);
    corrector.finish(Arrival::default(), None).payload
}

#[test]
fn erasures_repair_doubtful_bytes_but_not_against_the_evidence() {
    let sent = adsb(1, &mut Noise::new(7));
    let wrong: Vec<usize> = (10..21).collect();
    assert_eq!(correct(&sent, &wrong, 0, 1.0, &Aids::default()).as_ref(), Some(&sent));
    // The same bytes are still the least sure, and erasing them would give a code word.
    assert_eq!(correct(&sent, &wrong, 0, 7.0, &Aids::default()), None);
}

#[test]
fn each_aid_rescues_an_uplink_that_fails_without_it() {
    let sent = uplink(20, &mut Noise::new(8));
    let none = Aids { fixed_bits: false, trailing_zeros: false, stations: Vec::new() };
    for (aids, helped) in [
        (Aids { fixed_bits: true, ..none.clone() }, [6, 9]),
        (Aids { trailing_zeros: true, ..none.clone() }, [50, 60]),
        (Aids { stations: vec![[1; 6], STATION], ..none.clone() }, [0, 5]),
    ] {
        let wrong: Vec<usize> = (80..90).chain(helped).collect();
        assert_eq!(correct(&sent, &wrong, 1, 9.0, &none), None);
        assert_eq!(correct(&sent, &wrong, 1, 9.0, &aids).as_ref(), Some(&sent), "{aids:?}");
    }
}

#[test]
fn blocks_after_the_last_frame_need_not_decode_but_must_look_empty() {
    let noise = &mut Noise::new(9);
    let sent = uplink(20, noise);
    let aids = Aids { trailing_zeros: false, ..Aids::default() };
    let bits = sent.frame_bits();
    let mut with_ones = |share: f64| {
        let bit = |(n, bit): (usize, &bool)| *bit || (n / 8 % 6 > 0 && noise.uniform() < share);
        let soft =
            bits[SYNC_BITS..].iter().enumerate().map(bit).map(|b| if b { 8.0 } else { -8.0 });
        let mut corrector = Corrector::new(Link::Fisb, &aids);
        corrector.attempt(&soft.collect::<Vec<_>>(), Effort::Thorough);
        corrector.finish(Arrival::default(), None)
    };
    let noisy = with_ones(0.08);
    assert_eq!((noisy.payload, &noisy.blocks[1..]), (Some(sent), &[BlockOutcome::Unused; 5][..]));
    assert_eq!(with_ones(0.5).payload, None);
}
