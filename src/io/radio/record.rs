//! Saving what a radio receives while it is used.

use std::io::{self, ErrorKind};
use std::path::Path;

use super::drivers;
use super::settings::Settings;
use super::source::Radio;
use crate::io::sigmf;
use crate::io::sink::{SampleFile, Sink};
use crate::io::source::{Notify, Source, StreamInfo};

/// A radio whose samples also go into a SigMF recording, which appears when this is dropped.
pub(crate) struct Recorded {
    radio: Radio,
    file: Option<Box<SampleFile>>,
    notify: Notify,
}

impl Recorded {
    /// Refuses to replace a recording, since what was on the air cannot be made again.
    pub(crate) fn open(settings: Settings, path: &Path) -> io::Result<Self> {
        let paths = sigmf::Paths::of(path);
        if let Some(taken) = [paths.meta, paths.data].iter().find(|path| path.exists()) {
            let reason = format!("{} exists already: record under another name", taken.display());
            return Err(io::Error::new(ErrorKind::AlreadyExists, reason));
        }
        let encoding = drivers::encoding(&settings.address);
        let notify = settings.notify;
        let radio = Radio::open(settings)?;
        let file = SampleFile::sigmf(path, encoding, radio.info()).map_err(cannot_record)?;
        Ok(Self { radio, file: Some(Box::new(file)), notify })
    }
}

fn cannot_record(error: io::Error) -> io::Error {
    io::Error::other(format!("cannot write the recording: {error}"))
}

impl Source for Recorded {
    fn info(&self) -> &StreamInfo {
        self.radio.info()
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        let samples = self.radio.read()?;
        if let (Some(samples), Some(file)) = (samples, &mut self.file) {
            file.write(samples).map_err(cannot_record)?;
        }
        Ok(samples)
    }

    fn retune(&mut self, center_hz: f64) -> io::Result<()> {
        self.radio.retune(center_hz)?;
        if let Some(file) = &mut self.file {
            file.mark_retune(center_hz);
        }
        Ok(())
    }
}

impl Drop for Recorded {
    fn drop(&mut self) {
        if let Some(Err(error)) = self.file.take().filter(|file| !file.is_empty()).map(Sink::finish)
        {
            (self.notify)(&cannot_record(error).to_string());
        }
    }
}
