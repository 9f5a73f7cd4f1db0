//! A burst error channel: both ends of a burst flip, and each bit between them by chance.

use biphase_dsp::noise::Noise;

use super::packet::Frame;

pub(crate) struct Corrupter {
    noise: Noise,
    rate: f64,
    burst_bits: usize,
}

impl Corrupter {
    /// Hits the share `rate` of packets with one burst each.
    pub(crate) fn new(seed: u64, rate: f64, burst_bits: usize) -> Self {
        Self { noise: Noise::new(seed), rate, burst_bits }
    }

    /// Whether it changed the frame. The closing packet is spared.
    pub(crate) fn process(&mut self, frame: &mut Frame) -> bool {
        if frame.is_closing() || self.noise.uniform() >= self.rate {
            return false;
        }
        let packet = frame.packet_mut();
        let length = self.burst_bits.clamp(1, 8 * packet.len());
        let first = self.noise.below(8 * packet.len() - length + 1);
        let last = first + length - 1;
        for bit in first..=last {
            if bit == first || bit == last || self.noise.below(2) == 1 {
                packet[bit / 8] ^= 0x80 >> (bit % 8);
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::Packet;

    #[test]
    fn a_burst_has_exactly_its_length() {
        let sent = Frame::new(Packet { data: b"data", last: false });
        for burst_bits in 1..=32 {
            let mut frame = sent.clone();
            assert!(Corrupter::new(burst_bits as u64, 1.0, burst_bits).process(&mut frame));
            let pairs = sent.bytes().iter().zip(frame.bytes());
            let flips = pairs.fold(0u128, |flips, (a, b)| flips << 8 | u128::from(a ^ b));
            assert_eq!((flips.ilog2() + 1 - flips.trailing_zeros()) as usize, burst_bits);
        }
    }
}
