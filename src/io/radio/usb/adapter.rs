//! The real bus, through `rtlsdr-nusb`. Only hardware can test this file, so it decides nothing.

use std::io;
use std::time::Duration;

use rtlsdr_nusb::{Device, Error, ErrorKind, GainConfig, MaybeFuture, RawIq, RxStream, TunerKind};

use super::bus::{Board, Bus, Dongle, Failure, Identity, Kind, Setup, Step};

pub(super) struct SystemBus;

impl Bus for SystemBus {
    type Dongle = SystemDongle;

    fn list(&self) -> Result<Vec<Identity>, Failure> {
        let identities = Device::list().wait()?.into_iter().map(|found| Identity {
            index: found.index,
            serial: found.serial.unwrap_or_default(),
            label: [found.manufacturer, found.product].map(Option::unwrap_or_default).join(" "),
        });
        Ok(identities.collect())
    }

    fn open(&self, index: usize, setup: &Setup) -> Result<SystemDongle, Failure> {
        let device = Device::builder()
            .raw_iq()
            .index(index)
            .sample_rate_hz(setup.rate_hz)
            .gain(setup.gain_db.map_or(GainConfig::Auto, GainConfig::Manual))
            .correction_ppm(setup.ppm)
            .bias_tee(setup.bias_tee)
            .open()
            .wait()?;
        Ok(SystemDongle { stream: device.rx_stream()?, device })
    }
}

/// The crate shuts the hardware down when the last of these two is dropped.
pub(super) struct SystemDongle {
    stream: RxStream<RawIq>,
    device: Device<RawIq>,
}

impl Dongle for SystemDongle {
    fn board(&self) -> Board {
        let info = self.device.info();
        match info.tuner {
            _ if info.rtl_sdr_blog_v4 => Board::BlogV4,
            TunerKind::R828D => Board::R828D,
            _ => Board::R820T,
        }
    }

    fn rate_hz(&self) -> u32 {
        self.device.actual_sample_rate_hz()
    }

    fn tune(&mut self, center_hz: u64) -> Result<(), Failure> {
        self.stream.stop().wait()?;
        self.device.set_frequency_hz(center_hz).wait()?;
        Ok(self.stream.start().wait()?)
    }

    fn read(&mut self, timeout: Duration) -> Result<Option<&[u8]>, Failure> {
        Ok(self.stream.next_block(Some(timeout)).wait()?.map(|block| block.raw_bytes()))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let mut step = Step::Other;
        let mut cause = &error;
        while let Error::Operation { operation, source } = cause {
            // The crate names its steps only in words.
            if operation.starts_with("claiming") {
                step = Step::Claim;
            } else if operation.starts_with("selecting") {
                step = Step::Configure;
            }
            cause = source;
        }
        let usb = if let Error::Usb(usb) = cause { Some(usb) } else { None };
        let io_kind = usb.map(|usb| io::Error::from(usb.clone()).kind());
        let kind = match (cause, cause.kind()) {
            _ if io_kind == Some(io::ErrorKind::PermissionDenied) => Kind::PermissionDenied,
            (Error::UnsupportedTuner, _) => Kind::UnknownTuner,
            (Error::PllUnlocked, _) => Kind::NoLock,
            (_, ErrorKind::Busy) => Kind::Busy,
            (_, ErrorKind::NotFound) => Kind::NotFound,
            (_, ErrorKind::DeviceDisconnected) => Kind::Disconnected,
            (_, ErrorKind::Unsupported) => Kind::Unsupported,
            _ => Kind::Other,
        };
        Self { step, kind, code: usb.and_then(|usb| usb.os_error()), text: error.to_string() }
    }
}
