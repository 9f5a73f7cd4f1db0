//! A radio as a [`Source`], fed by a thread of its own.

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;

use super::clipping::ClippingMeter;
use super::device::{Device, Driver, Error, READ_TIMEOUT};
use super::queue::{Closed, Message, Queue};
use super::reader::{Reader, Tuned};
use super::record::{self, Recorder};
use super::settings::{Settings, Tuning};
use crate::io::format::Signal;
use crate::io::source::{MAX_RATE_HZ, Source, StreamInfo};

/// Of an FM station.
const CHANNEL_WIDTH_HZ: f64 = 200e3;

pub(super) struct Radio {
    info: StreamInfo,
    stop_requested: fn() -> bool,
    samples: Vec<f32>,
    retunes: Sender<f64>,
    messages: Receiver<Message>,
    recorder: Option<Recorder>,
    /// Dropped after the channels, whose closing ends the thread.
    _reader: JoinOnDrop,
}

impl Radio {
    pub(super) fn open(mut driver: Box<dyn Driver>, settings: Settings) -> io::Result<Self> {
        if let Some(name) = &settings.record {
            record::check_name(name)?;
        }
        let device = driver.open(&settings)?;
        let encoding = device.encoding();
        let (info, center_hz) = plan(&*device, &settings)?;
        let rate_hz = info.rate_hz;
        let notify = settings.notify;
        let recorder = match &settings.record {
            Some(name) => Some(Recorder::create(name, encoding, &info, notify)?),
            None => None,
        };
        let tuned = Tuned::new(device, center_hz)?;
        notify(&format!("radio tuned to {} MHz at {} MS/s", center_hz / 1e6, rate_hz / 1e6));

        let (retunes, wanted) = mpsc::channel();
        let (queue, messages) = Queue::new(rate_hz, notify);
        let stop_requested = settings.stop_requested;
        let clipping = Some(ClippingMeter::new(rate_hz));
        let reader =
            Reader { driver, settings, rate_hz, center_hz, retunes: wanted, queue, clipping };
        let _reader = JoinOnDrop(Some(std::thread::spawn(move || reader.run(tuned))));
        Ok(Self { info, stop_requested, samples: Vec::new(), retunes, messages, recorder, _reader })
    }
}

/// What the stream will be, and where to tune for it.
fn plan(device: &dyn Device, settings: &Settings) -> Result<(StreamInfo, f64), Error> {
    let rate_hz = device.rate_hz();
    if !(1.0..=MAX_RATE_HZ).contains(&rate_hz) {
        let reason = format!("the radio runs at {rate_hz} Hz, which biphase cannot follow");
        return Err(Error::Refused(reason));
    }
    let mut info = StreamInfo::new(Signal::Iq, rate_hz, true);
    info.filter_width_hz = device.filter_width_hz();
    let center_hz = match settings.tuning {
        Tuning::At { center_hz } => center_hz,
        Tuning::Beside { offset_hz } => {
            let room_hz = ((info.usable_bandwidth_hz() - CHANNEL_WIDTH_HZ) / 2.0).round();
            settings.station_hz - offset_hz.min(room_hz.max(0.0))
        }
    };
    info.center_hz = Some(center_hz);
    info.select_station(settings.station_hz).map_err(|error| Error::Refused(error.to_string()))?;
    Ok((info, center_hz))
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
            Ok(Message::Samples(block)) => {
                if let Some(recorder) = &mut self.recorder {
                    recorder.write(&block, self.info.center_hz)?;
                }
                self.samples = block.samples;
            }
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
struct JoinOnDrop(Option<JoinHandle<Result<(), Closed>>>);

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        if let Some(thread) = self.0.take() {
            let _ = thread.join();
        }
    }
}
