//! Saving what a radio receives as SigMF, in a way that survives a kill or a power cut.
//!
//! Both files have their own names from the start. The samples are appended, and the metadata is
//! replaced in one step.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use biphase_dsp::pcm::Encoding;
use jiff::Timestamp;

use super::disk_sync::DiskSync;
use super::queue::Block;
use crate::io::sigmf::{Capture, Metadata, Paths};
use crate::io::source::{Notify, StreamInfo};

/// Refuses to replace a file, since what was on the air cannot be made again.
pub(super) fn check_name(name: &Path) -> io::Result<()> {
    let paths = Paths::of(name);
    for path in [paths.meta, paths.data] {
        if path.symlink_metadata().is_ok() {
            let reason = format!("{} exists already: record under another name", path.display());
            return Err(io::Error::new(ErrorKind::AlreadyExists, reason));
        }
    }
    Ok(())
}

pub(super) struct Recorder {
    paths: Paths,
    data: File,
    encoding: Encoding,
    rate_hz: f64,
    bytes: Vec<u8>,
    frames: u64,
    /// The one that is being written, with its time.
    capture: Option<(Capture, Timestamp)>,
    sync: Option<DiskSync>,
    notify: Notify,
}

impl Recorder {
    pub(super) fn create(
        name: &Path,
        encoding: Encoding,
        info: &StreamInfo,
        notify: Notify,
    ) -> io::Result<Self> {
        let paths = Paths::of(name);
        let data = File::create_new(&paths.data).map_err(|error| cannot_write(name, error))?;
        let mut recorder = Self {
            paths,
            data,
            encoding,
            rate_hz: info.rate_hz,
            bytes: Vec::new(),
            frames: 0,
            capture: None,
            sync: None,
            notify,
        };
        let sync = DiskSync::start(&recorder.paths, &recorder.data, Metadata::new(encoding, info));
        recorder.sync = Some(sync.map_err(|error| cannot_write(name, error))?);
        Ok(recorder)
    }

    pub(super) fn write(&mut self, block: &Block, center_hz: Option<f64>) -> io::Result<()> {
        self.append(block, center_hz).map_err(|error| cannot_write(&self.paths.data, error))
    }

    fn append(&mut self, block: &Block, center_hz: Option<f64>) -> io::Result<()> {
        if let Some(time) = block.resumed {
            self.start_capture(time, center_hz);
        }
        if let Some(sync) = self.sync.take_if(|sync| sync.has_ended()) {
            sync.finish()?;
        }
        self.bytes.clear();
        self.encoding.encode(&block.samples, &mut self.bytes);
        self.frames += block.samples.len() as u64 / 2;
        self.data.write_all(&self.bytes)
    }

    fn start_capture(&mut self, time: Timestamp, center_hz: Option<f64>) {
        let mut capture = Capture::new(self.frames, center_hz, Some(time));
        capture.global_index = Some(0);
        let mut is_retuned = false;
        if let Some((last, last_time)) = &self.capture {
            // No radio counts what it loses, so the clock has to.
            let by_clock = (time.duration_since(*last_time).as_secs_f64() * self.rate_hz) as u64;
            let passed = by_clock.max(self.frames - last.first_frame + 1);
            capture.global_index = last.global_index.map(|index| index + passed);
            is_retuned = last.center_hz != center_hz;
        }
        if let Some(sync) = &self.sync {
            // No sample may reach the disk under the frequency before.
            sync.add(capture.clone(), is_retuned || self.capture.is_none());
        }
        self.capture = Some((capture, time));
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        let sync = self.sync.take();
        let has_metadata = sync.is_some();
        if let Some(Err(error)) = sync.map(DiskSync::finish) {
            (self.notify)(&cannot_write(&self.paths.meta, error).to_string());
        }
        if self.frames == 0 {
            let _ = fs::remove_file(&self.paths.data);
            if has_metadata {
                let _ = fs::remove_file(&self.paths.meta);
            }
        }
    }
}

fn cannot_write(path: &Path, error: io::Error) -> io::Error {
    io::Error::other(format!("cannot write the recording {}: {error}", path.display()))
}
