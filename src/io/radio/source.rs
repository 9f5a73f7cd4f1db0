//! A radio as a [`Source`], fed by a thread of its own.

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;

use super::device::{Error, READ_TIMEOUT};
use super::drivers;
use super::reader::{Message, QUEUE_BLOCKS, Reader};
use super::settings::{Settings, Tuning};
use crate::io::format::Signal;
use crate::io::source::{MAX_RATE_HZ, Source, StreamInfo};

/// Of an FM station.
const CHANNEL_WIDTH_HZ: f64 = 200e3;

pub(crate) struct Radio {
    info: StreamInfo,
    stop_requested: fn() -> bool,
    samples: Vec<f32>,
    retunes: Sender<f64>,
    messages: Receiver<Message>,
    /// Dropped after the channels, whose closing ends the thread.
    _reader: JoinOnDrop,
}

impl Radio {
    /// A radio that is not there at the start is an error. One that is lost later is tried again.
    pub(crate) fn open(settings: Settings) -> Result<Self, Error> {
        let mut device = drivers::open(&settings)?;
        let rate_hz = device.rate_hz();
        if !(1.0..=MAX_RATE_HZ).contains(&rate_hz) {
            return Err(Error(format!(
                "the radio runs at {rate_hz} Hz, which biphase cannot follow"
            )));
        }
        let mut info = StreamInfo::new(Signal::Iq, rate_hz, true);
        let center_hz = match settings.tuning {
            Tuning::At { center_hz } => center_hz,
            Tuning::Beside { offset_hz } => {
                let room_hz = ((info.usable_bandwidth_hz() - CHANNEL_WIDTH_HZ) / 2.0).round();
                settings.station_hz - offset_hz.min(room_hz.max(0.0))
            }
        };
        info.center_hz = Some(center_hz);
        info.select_station(settings.station_hz).map_err(|error| Error(error.to_string()))?;
        let stale = device.tune(center_hz)?;
        (settings.notify)(&format!(
            "radio tuned to {} MHz at {} MS/s",
            center_hz / 1e6,
            rate_hz / 1e6
        ));

        let (retunes, wanted) = mpsc::channel();
        let (queue, messages) = mpsc::sync_channel(QUEUE_BLOCKS);
        let stop_requested = settings.stop_requested;
        let reader = Reader::new(settings, &info, wanted, queue);
        let _reader = JoinOnDrop(Some(std::thread::spawn(move || reader.run(device, stale))));
        Ok(Self { info, stop_requested, samples: Vec::new(), retunes, messages, _reader })
    }
}

impl Source for Radio {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        if (self.stop_requested)() {
            return Ok(None);
        }
        match self.messages.recv_timeout(2 * READ_TIMEOUT) {
            Ok(Message::Samples(samples)) => self.samples = samples,
            Ok(Message::Tuned(_)) | Err(RecvTimeoutError::Timeout) => self.samples.clear(),
            Err(RecvTimeoutError::Disconnected) => return Err(reader_ended()),
        }
        Ok(Some(&self.samples))
    }

    fn retune(&mut self, center_hz: f64) -> io::Result<()> {
        self.retunes.send(center_hz).map_err(|_| reader_ended())?;
        loop {
            if let Message::Tuned(result) = self.messages.recv().map_err(|_| reader_ended())? {
                result?;
                self.info.center_hz = Some(center_hz);
                return Ok(());
            }
        }
    }
}

fn reader_ended() -> io::Error {
    io::Error::other("the thread that reads the radio has ended")
}

/// So that the device is closed before the process ends.
struct JoinOnDrop(Option<JoinHandle<()>>);

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        let _ = self.0.take().map(JoinHandle::join);
    }
}
