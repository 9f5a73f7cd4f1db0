//! Blocks: 16 bits of data, then a check word that also says where the block belongs.

use crate::fec::crc::CRC10;

pub(crate) const CHECK_BITS: usize = 10;
pub(crate) const BLOCK_BITS: usize = 16 + CHECK_BITS;
pub(crate) const GROUP_BITS: usize = 4 * BLOCK_BITS;
pub(crate) const BLOCK_MASK: u32 = (1 << BLOCK_BITS) - 1;
/// The bit of block B that marks a version B group, whose third block repeats the PI.
pub(crate) const VERSION_B: u16 = 0x0800;

/// The offset words (IEC 62106, annex A).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub(crate) enum Offset {
    A = 0x0FC,
    B = 0x198,
    C = 0x168,
    CPrime = 0x350,
    D = 0x1B4,
}

impl Offset {
    pub(crate) const ALL: [Self; 5] = [Self::A, Self::B, Self::C, Self::CPrime, Self::D];

    /// The offset that an undamaged block carries.
    pub(crate) fn of(block: u32) -> Option<Self> {
        let syndrome = syndrome(block);
        Self::ALL.into_iter().find(|offset| *offset as u16 == syndrome)
    }

    /// The block's place in its group, from 0.
    pub(crate) fn block_index(self) -> usize {
        match self {
            Self::A => 0,
            Self::B => 1,
            Self::C | Self::CPrime => 2,
            Self::D => 3,
        }
    }
}

/// The 26 bits of a block, the first on air highest.
pub(crate) const fn encode(word: u16, offset: Offset) -> u32 {
    (word as u32) << CHECK_BITS | (CRC10.checksum(&word.to_be_bytes()) ^ offset as u16) as u32
}

/// The data of a block.
pub(crate) const fn word(block: u32) -> u16 {
    (block >> CHECK_BITS) as u16
}

/// The remainder of a block; for an undamaged one, its offset word.
pub(crate) const fn syndrome(block: u32) -> u16 {
    CRC10.checksum(&word(block).to_be_bytes()) ^ (block as u16 & ((1 << CHECK_BITS) - 1))
}

/// The bits of a group in the order of transmission, before differential coding.
pub(crate) fn group_bits(words: [u16; 4]) -> impl Iterator<Item = bool> {
    let third = if words[1] & VERSION_B == 0 { Offset::C } else { Offset::CPrime };
    group_bits_with(words, third)
}

/// The same, with the offset of the third block given.
pub(crate) fn group_bits_with(words: [u16; 4], third: Offset) -> impl Iterator<Item = bool> {
    let blocks = words.into_iter().zip([Offset::A, Offset::B, third, Offset::D]);
    blocks
        .map(|(word, offset)| encode(word, offset))
        .flat_map(|block| (0..BLOCK_BITS).rev().map(move |bit| block >> bit & 1 == 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_a_published_block() {
        assert_eq!(encode(4660, Offset::A), 0b00_0100_1000_1101_0000_0110_1010);
    }

    #[test]
    fn a_flipped_bit_never_passes_as_the_same_offset() {
        for offset in Offset::ALL {
            let block = encode(0xC0DE, offset);
            assert_eq!(Offset::of(block), Some(offset));
            assert!((0..BLOCK_BITS).all(|bit| Offset::of(block ^ 1 << bit) != Some(offset)));
        }
    }
}
