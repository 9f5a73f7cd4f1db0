//! FLAC, through `symphonia`.

use std::io::{self, ErrorKind};

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error as FlacError;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::default::{codecs::FlacDecoder, formats::FlacReader};

use super::{ByteInput, Error, Source, StreamInfo};
use crate::io::format::Signal;

pub(super) struct FlacSource {
    reader: FlacReader<'static>,
    decoder: FlacDecoder,
    info: StreamInfo,
    samples: Vec<f32>,
}

impl FlacSource {
    pub(super) fn open(input: ByteInput) -> Result<Self, Error> {
        let bad = |error: FlacError| Error::header("FLAC", error);
        let missing = || Error::header("FLAC", "it does not describe its stream");
        let live = input.is_live();
        let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(input)), <_>::default());
        let reader = FlacReader::try_new(stream, <_>::default()).map_err(bad)?;
        let track = reader.tracks().first().and_then(|track| track.codec_params.as_ref()?.audio());
        let parameters = track.ok_or_else(missing)?;
        let decoder = FlacDecoder::try_new(parameters, &<_>::default()).map_err(bad)?;
        let channels = parameters.channels.as_ref().ok_or_else(missing)?.count();
        let rate_hz = parameters.sample_rate.ok_or_else(missing)?.into();
        let info = StreamInfo::new(Signal::Mpx { channels }, rate_hz, live);
        Ok(Self { reader, decoder, info, samples: Vec::new() })
    }
}

impl Source for FlacSource {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        loop {
            let packet = match self.reader.next_packet() {
                Ok(Some(packet)) => packet,
                Ok(None) => return Ok(None),
                // A recording that was cut short is good up to the cut.
                Err(FlacError::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Ok(None);
                }
                Err(FlacError::IoError(error)) => return Err(error),
                Err(error) => return Err(io::Error::new(ErrorKind::InvalidData, error)),
            };
            // A damaged frame is a gap, which a receiver rides out as it does a fade.
            if let Ok(audio) = self.decoder.decode(&packet) {
                self.samples.resize(audio.samples_interleaved(), 0.0);
                audio.copy_to_slice_interleaved(&mut self.samples);
                return Ok(Some(&self.samples));
            }
        }
    }
}
