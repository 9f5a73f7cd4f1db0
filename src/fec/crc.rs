//! Cyclic redundancy checks: long division, most significant bit first.
//!
//! The check of a message m(x) under a generator g(x) of degree w is m(x) x^w mod g(x).

/// A CRC of 8 to 16 bits, started at zero.
pub(crate) struct Crc {
    width: u32,
    /// The remainder of each byte, derived from the bitwise division.
    table: [u16; 256],
}

/// RDS: x^10 + x^8 + x^7 + x^5 + x^4 + x^3 + 1.
pub(crate) const CRC10: Crc = Crc::new(0b101_1011_1001);
/// The packet link: x^12 + x^11 + x^3 + x^2 + x + 1.
pub(crate) const CRC12: Crc = Crc::new(0b1_1000_0000_1111);

impl Crc {
    const fn new(polynomial: u32) -> Self {
        let width = polynomial.ilog2();
        let mut table = [0; 256];
        let mut byte = 0;
        while byte < table.len() {
            let mut register = (byte as u32) << width;
            while register >> width != 0 {
                register ^= polynomial << (register.ilog2() - width);
            }
            table[byte] = register as u16;
            byte += 1;
        }
        Self { width, table }
    }

    /// The remainder of `bytes` followed by as many zeros as the CRC is wide.
    pub(crate) const fn checksum(&self, bytes: &[u8]) -> u16 {
        let mut register = 0u32;
        let mut at = 0;
        while at < bytes.len() {
            let leaving = (register >> (self.width - 8)) as u8 ^ bytes[at];
            register =
                (register << 8 & ((1 << self.width) - 1)) ^ self.table[leaving as usize] as u32;
            at += 1;
        }
        register as u16
    }
}

/// RDS2 files and UECP frames: x^16 + x^12 + x^5 + 1, started at FFFF, with the result inverted.
pub(crate) fn crc16(bytes: impl IntoIterator<Item = u8>) -> u16 {
    let mut register: u16 = 0xFFFF;
    for byte in bytes {
        // Eight steps of the long division at once. The x^12 term feeds back within the byte.
        let mut quotient = (register >> 8) ^ u16::from(byte);
        quotient ^= quotient >> 4;
        register = (register << 8) ^ (quotient << 12) ^ (quotient << 5) ^ quotient;
    }
    !register
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crc10_is_long_division() {
        for word in 0..=u16::MAX {
            let mut register = u32::from(word) << 10;
            for bit in (10..26).rev() {
                register ^= (register >> bit & 1) * (0x5B9 << (bit - 10));
            }
            assert_eq!(u32::from(CRC10.checksum(&word.to_be_bytes())), register);
        }
    }

    #[test]
    fn crc16_has_its_published_check_value() {
        assert_eq!(crc16(*b"123456789"), 0xD64E);
    }

    #[test]
    fn crc12_agrees_with_the_crc_crate() {
        let oracle = crc::Crc::<u16>::new(&crc::CRC_12_DECT);
        let bytes: Vec<u8> = (0..300u32).map(|n| (n * n * 7) as u8).collect();
        for length in 0..bytes.len() {
            assert_eq!(CRC12.checksum(&bytes[..length]), oracle.checksum(&bytes[..length]));
        }
        assert_eq!(CRC12.checksum(b"123456789"), 0xF5B);
    }
}
