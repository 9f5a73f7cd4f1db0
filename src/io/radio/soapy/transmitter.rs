//! Transmitting through SoapySDR.

use std::io;
use std::time::{Duration, Instant};

use biphase_dsp::Complex32;
use soapysdr::{Direction, ErrorCode, TxStream};

use super::channel::{CHANNEL, Channel, TIMEOUT_US};
use crate::io::radio::device::Error;
use crate::io::sink::Sink;

/// A radio that takes nothing for this long is gone.
const STALL_TIMEOUT: Duration = Duration::from_secs(3);

struct Transmitter(TxStream<Complex32>);

/// A radio that sends the IQ that it is given. Without a gain, the driver's own stands.
pub(crate) fn transmit(
    device: &str,
    frequency_hz: f64,
    rate_hz: f64,
    gain_db: Option<f64>,
    antenna: Option<&str>,
) -> Result<Box<dyn Sink>, Error> {
    let channel = Channel::open(device, Direction::Tx, antenna)?;
    let taken_hz = channel.set_rate(rate_hz)?;
    if taken_hz != rate_hz {
        return Err(Error::Refused(format!(
            "the radio runs at {taken_hz} Hz, not {rate_hz}: give that rate with -r"
        )));
    }
    channel.set_frequency(frequency_hz)?;
    if let Some(gain_db) = gain_db {
        channel.set_gain(gain_db)?;
    }
    let mut stream = channel.device.tx_stream(&[CHANNEL])?;
    stream.activate(None)?;
    Ok(Box::new(Transmitter(stream)))
}

impl Transmitter {
    fn send(&mut self, mut frames: &[Complex32], end_burst: bool) -> Result<(), Error> {
        let mut last_progress = Instant::now();
        while !frames.is_empty() {
            match self.0.write(&[frames], None, end_burst, TIMEOUT_US) {
                Ok(count @ 1..) => {
                    frames = &frames[count..];
                    last_progress = Instant::now();
                }
                Err(error) if !matches!(error.code, ErrorCode::Timeout | ErrorCode::Underflow) => {
                    return Err(Error::Failed(format!(
                        "the radio stopped transmitting: {}",
                        Error::from(error)
                    )));
                }
                _ if last_progress.elapsed() > STALL_TIMEOUT => {
                    return Err(Error::Failed(format!(
                        "the radio has taken no samples for {STALL_TIMEOUT:?}"
                    )));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Sink for Transmitter {
    fn write(&mut self, samples: &[f32]) -> io::Result<()> {
        Ok(self.send(bytemuck::cast_slice(samples), false)?)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        // Silence pushes the end of the signal out of a driver that sends only full buffers.
        let silence = vec![Complex32::ZERO; self.0.mtu().map_err(Error::from)?];
        self.send(&silence, false)?;
        Ok(self.send(&[Complex32::ZERO], true)?)
    }
}
