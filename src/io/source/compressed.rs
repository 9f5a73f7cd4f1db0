//! A recording in FLAC, through `symphonia`.

use std::io::{self, ErrorKind};

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error as CodecError;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::default::{get_codecs, get_probe};

use super::{ByteInput, Error, Source, StreamInfo};
use crate::io::format::Signal;

pub(crate) struct Compressed {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    info: StreamInfo,
    samples: Vec<f32>,
}

/// With its channels and rate.
fn first_track(
    reader: &dyn FormatReader,
) -> Result<(Box<dyn AudioDecoder>, usize, f64), CodecError> {
    let missing = || CodecError::DecodeError("it does not describe its stream");
    let track = reader.tracks().first().and_then(|track| track.codec_params.as_ref()?.audio());
    let parameters = track.ok_or_else(missing)?;
    let channels = parameters.channels.as_ref().ok_or_else(missing)?.count();
    let rate_hz = parameters.sample_rate.ok_or_else(missing)?.into();
    Ok((get_codecs().make_audio_decoder(parameters, &<_>::default())?, channels, rate_hz))
}

impl Compressed {
    /// `format` names what is expected, for errors.
    pub(crate) fn open(input: ByteInput, format: &'static str) -> Result<Self, Error> {
        let bad = |error: CodecError| Error::header(format, error);

        let live = input.is_live();
        let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(input)), <_>::default());
        let reader = get_probe()
            .probe(&<_>::default(), stream, <_>::default(), <_>::default())
            .map_err(bad)?;
        let (decoder, channels, rate_hz) = first_track(&*reader).map_err(bad)?;
        let info = StreamInfo::new(Signal::Mpx { channels }, rate_hz, live);
        Ok(Self { reader, decoder, info, samples: Vec::new() })
    }
}

impl Source for Compressed {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        loop {
            let packet = match self.reader.next_packet() {
                Ok(Some(packet)) => packet,
                Ok(None) => return Ok(None),
                // A recording that was cut short is good up to the cut.
                Err(CodecError::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Ok(None);
                }
                Err(CodecError::IoError(error)) => return Err(error),
                Err(CodecError::ResetRequired) => {
                    self.decoder = first_track(&*self.reader).map_err(io::Error::other)?.0;
                    continue;
                }
                Err(error) => return Err(io::Error::new(ErrorKind::InvalidData, error)),
            };
            // A damaged frame is a gap, which a receiver rides out as it does a fade.
            let Ok(audio) = self.decoder.decode(&packet) else { continue };
            if audio.num_planes() == self.info.frame_len() {
                self.samples.resize(audio.samples_interleaved(), 0.0);
                audio.copy_to_slice_interleaved(&mut self.samples);
                return Ok(Some(&self.samples));
            }
        }
    }
}
