//! The fuzzer's way into every reader of recordings.

use std::io;

use super::bytes::ByteInput;
use super::recording::open;
use super::request::Request;
use super::stream::Source;
use super::{file_name, sigmf, sniff};
use crate::io::format::SignalFormat;

/// Reads any bytes to their end as each kind of recording, and as a file name.
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    fn drain(mut source: Box<dyn Source>) {
        let frame_len = source.info().frame_len();
        while let Ok(Some(samples)) = source.read() {
            assert!(
                samples.len() % frame_len == 0 && samples.iter().all(|value| value.is_finite())
            );
        }
    }
    let input = || ByteInput::new(io::Cursor::new(bytes.to_vec()), false);
    for format in [SignalFormat::Mpx, SignalFormat::Cf32, SignalFormat::Sdriq] {
        let _ = open(input(), "-".as_ref(), &Request::plain(format)).map(drain);
    }
    if let Ok(metadata) = sigmf::parse(bytes) {
        let request = Request::plain(SignalFormat::Sigmf);
        let _ = sigmf::samples(&metadata, input(), &request).map(drain);
    }
    let _ = sniff::text_by_content(&mut input());
    file_name::parse(&String::from_utf8_lossy(bytes));
}
