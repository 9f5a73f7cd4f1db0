//! The CRC-16 of a file's chunks: x^16 + x^12 + x^5 + 1, started at FFFF, with the result inverted.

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
