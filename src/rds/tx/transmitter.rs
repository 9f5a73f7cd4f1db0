//! The transmitter of the library's API.

use super::{Levels, Multiplex, Scheduler, Station};
use crate::rds::Error;

/// Makes a station's multiplex: the pilot at 6.75 kHz of deviation and RDS at 2 kHz, where a sample
/// of 1 stands for 75 kHz. It sends no clock.
///
/// ```
/// use biphase::rds::{Station, Transmitter};
///
/// let mut station = Station::new(0x6204);
/// station.set("ps", "MY RADIO")?;
/// station.set("rt", "Hello from biphase")?;
/// let mut transmitter = Transmitter::new(&station, 192_000.0)?;
/// let mut second = vec![0.0; 192_000];
/// transmitter.fill(&mut second);
/// assert!(second.iter().any(|sample| *sample > 0.1));
/// # Ok::<(), biphase::rds::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transmitter {
    scheduler: Scheduler,
    multiplex: Multiplex,
}

impl Transmitter {
    /// # Errors
    /// If the station has no PI, or the rate is below 128 kHz or above 64 MHz.
    pub fn new(station: &Station, rate_hz: f64) -> Result<Self, Error> {
        station.pi.ok_or_else(|| Error::Setting("pi: the station has none".into()))?;
        let multiplex = Multiplex::new(Levels::default(), rate_hz)?;
        Ok(Self { scheduler: Scheduler::new(station, None), multiplex })
    }

    /// Changes the station from the next group on. A new text turns its A/B flag.
    pub fn update(&mut self, station: &Station) {
        self.scheduler.update(station);
    }

    /// Writes the next samples.
    pub fn fill(&mut self, mpx: &mut [f32]) {
        self.multiplex.render(&[], &mut || Some(self.scheduler.next_group()), mpx);
    }
}
