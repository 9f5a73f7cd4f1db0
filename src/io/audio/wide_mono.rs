//! Mono MP2 above 192 kbit/s. The standard forbids it and `symphonia` refuses it, but it is what
//! ffmpeg writes by default.
//!
//! Such a frame is repacked as one of two channels, whose second has no bits allocated. All that
//! follows the allocations then stays as it is. The new header says 32 kHz and 384 kbit/s, which
//! gives the longest frame, and the same meaning to each allocation (ISO 11172-3, table B.2).
//! A frame that is of that length already has no room, and is not decoded.

use super::frame::{Codec, Frame};

/// Layer II with no CRC, 384 kbit/s at 32 kHz, and two separate channels.
const HEADER: [u8; 4] = [0xFF, 0xFD, 0xE8, 0x80];
const FRAME_BYTES: usize = 1728;
/// The index of 224 kbit/s.
const MIN_BITRATE_INDEX: u8 = 11;
const SUBBANDS: usize = 30;
const SUBBANDS_AT_48_KHZ: usize = 27;

/// The frame with two channels, if it is of this kind.
pub(super) fn repack(frame: Frame, bytes: &[u8]) -> Option<Vec<u8>> {
    let layout = frame.layout;
    let is_mpeg1_mono =
        layout.codec == Codec::Mp2 && layout.channels == 1 && layout.rate_hz >= 32_000;
    if !is_mpeg1_mono || bytes[2] >> 4 < MIN_BITRATE_INDEX {
        return None;
    }
    let body = &bytes[if bytes[1] & 1 == 1 { 4 } else { 6 }..];
    let mut old = body.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    let own_subbands = if layout.rate_hz == 48_000 { SUBBANDS_AT_48_KHZ } else { SUBBANDS };
    let mut bits = Vec::with_capacity(8 * FRAME_BYTES);
    for subband in 0..SUBBANDS {
        let width = match subband {
            ..11 => 4,
            11..23 => 3,
            _ => 2,
        };
        let end = bits.len() + 2 * width;
        if subband < own_subbands {
            bits.extend(old.by_ref().take(width));
        }
        bits.resize(end, 0);
    }
    bits.extend(old);
    bits.resize(8 * (FRAME_BYTES - HEADER.len()), 0);
    let body = bits.chunks(8).map(|byte| byte.iter().fold(0, |byte, bit| byte << 1 | bit));
    Some(HEADER.into_iter().chain(body).collect())
}
