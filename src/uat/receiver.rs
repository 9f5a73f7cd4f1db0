//! From IQ at two samples a bit to messages.
//!
//! Each burst gets the cheapest detector that decodes it: a slicer; then sequence detection in turn
//! with decision-directed estimation of the transmitter; last, a plain discriminator.

use std::time::Duration;

use biphase_dsp::fsk::{Burst, SYNC_BITS, Sighting, SyncSearch};

use super::block::Effort;
use super::corrector::{Aids, Corrector};
use super::frame::{Link, SAMPLE_RATE_HZ};
use super::packet::Packet;
use super::packet_decoder;
use super::reception::{Arrival, Reception};

/// A sync word weaker than this (0 dB) is noise, or too weak by far.
const MIN_EBN0: f32 = 1.0;
/// Below this (9.5 dB) the slicer seldom succeeds.
const SLICER_EBN0: f32 = 9.0;
/// More let the data of a failed burst pass for a sync word too often.
const MAX_SYNC_ERRORS: u8 = 8;
/// A burst whose sync word a plain discriminator reads this well is tried that way too.
const MAX_PLAIN_SYNC_ERRORS: u8 = 3;
/// Within a burst that failed, a second failure is reported only if its sync word is this good.
const MAX_NESTED_SYNC_ERRORS: u8 = 1;

/// How many bits the carrier phase is averaged over while only the sync word has been measured.
const FIRST_MEMORY_BITS: f32 = 5.0;
/// The same in each later pass. The last is short again, for a carrier that wanders.
const MEMORIES_BITS: [f32; 3] = [7.0, 14.0, 4.0];
/// An uplink is measured on ever longer parts, so that a drifting clock is followed to its end.
const UPLINK_STAGES_BITS: [usize; 2] = [400, 1500];

/// The share of a burst's estimate of the sample clock that is taken over. Higher settles sooner,
/// and follows one bad estimate further.
const DRIFT_GAIN: f32 = 0.25;

/// A sighting this soon after another is the same sync word again.
const SAME_SYNC_BITS: usize = 2;
/// The next burst may be sighted this long before the last one ends.
const OVERLAP_BITS: usize = 4;
/// Discriminator values are those of 16-bit samples.
const DISCRIMINATOR_SCALE: f32 = 32_768.0 * 32_768.0;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The one link that is wanted, if not both.
    pub(crate) only: Option<Link>,
    /// Bursts below this [`Arrival::level`] are left out.
    pub(crate) min_level: f64,
    pub(crate) aids: Aids,
    /// Whether receptions carry their [`Packet`].
    pub(crate) keep_packets: bool,
}

impl Settings {
    pub(crate) fn wants(&self, link: Link, arrival: &Arrival) -> bool {
        self.only.is_none_or(|only| only == link)
            && arrival.level.is_none_or(|level| level >= self.min_level)
    }
}

pub(crate) struct Receiver {
    settings: Settings,
    search: SyncSearch,
    samples: u64,
    /// The sample at which the last failed burst ends.
    failed_until: u64,
    /// Of the sample clock, from earlier bursts: an uplink that is mostly zeros can hardly show it.
    drift: f32,
}

impl Receiver {
    pub(crate) fn new(settings: Settings) -> Self {
        let search = SyncSearch::new(Link::Adsb.sync_word(), SYNC_BITS + Link::Fisb.max_bits());
        Self { settings, search, samples: 0, failed_until: 0, drift: 0.0 }
    }

    /// Takes interleaved I and Q at [`SAMPLE_RATE_HZ`]. A burst is appended, decoded or not, about
    /// 4.6 ms after it starts.
    pub(crate) fn process(&mut self, iq: &[f32], receptions: &mut Vec<Reception>) {
        self.samples += iq.len() as u64 / 2;
        self.search.push(iq);
        self.drain(receptions);
    }

    /// Appends the bursts at the very end of the stream.
    pub(crate) fn finish(&mut self, receptions: &mut Vec<Reception>) {
        self.search.finish();
        self.drain(receptions);
    }

    /// How much signal has been taken.
    pub(crate) fn elapsed(&self) -> Duration {
        time_of(self.samples)
    }

    /// The mean power of all that has been taken, in dB of full scale.
    pub(crate) fn power_db(&self) -> f64 {
        10.0 * (self.search.energy() / self.samples.max(1) as f64).log10()
    }

    fn drain(&mut self, receptions: &mut Vec<Reception>) {
        while let Some(sighting) = self.search.find() {
            let Some(reception) = self.receive(&sighting) else { continue };
            if let Some(payload) = &reception.payload {
                self.search.skip(SYNC_BITS + payload.coded_bits() - OVERLAP_BITS);
            } else {
                // The search goes on within it, since a stronger burst may be what spoiled it.
                self.search.skip(SAME_SYNC_BITS);
                let nested = sighting.sample < self.failed_until;
                if nested && reception.arrival.sync_errors > MAX_NESTED_SYNC_ERRORS {
                    continue;
                }
                let end = sighting.sample + 2 * (SYNC_BITS + reception.link.max_bits()) as u64;
                self.failed_until = self.failed_until.max(end);
            }
            receptions.push(reception);
        }
    }

    /// `None` for a false sighting, and for a burst that is not wanted.
    fn receive(&mut self, sighting: &Sighting) -> Option<Reception> {
        let link = if sighting.inverted { Link::Fisb } else { Link::Adsb };
        let mut burst = self.search.burst(sighting, self.drift);
        let plain_errors = sync_errors(link, burst.discriminator().step_by(2));
        let detected_errors = (burst.ebn0() >= MIN_EBN0)
            .then(|| sync_errors(link, burst.detect(&[None; SYNC_BITS], FIRST_MEMORY_BITS)));
        let fits_model = detected_errors.is_some_and(|errors| errors <= MAX_SYNC_ERRORS);
        let is_plain = plain_errors <= MAX_PLAIN_SYNC_ERRORS;
        if !fits_model && !is_plain {
            return None;
        }
        let errors = detected_errors.map_or(plain_errors, |errors| errors.min(plain_errors));
        let arrival = arrival(&burst, sighting, errors);
        if !self.settings.wants(link, &arrival) {
            return None;
        }
        let kept = self.settings.keep_packets.then(|| packet(&burst, link));
        let mut corrector = Corrector::new(link, &self.settings.aids);
        if burst.ebn0() < SLICER_EBN0 || !slice(&mut burst, link, &mut corrector) {
            // Before the fit, which a transmitter that is unlike the model may lead astray.
            let last_resort = is_plain.then(|| packet(&burst, link));
            if fits_model && recover(&mut burst, link, &mut corrector) {
                self.drift += DRIFT_GAIN * (burst.drift() - self.drift);
            } else if let Some(packet) = last_resort {
                packet_decoder::attempt(&packet, &mut corrector);
            }
        }
        Some(corrector.finish(arrival, kept))
    }
}

fn sync_errors(link: Link, soft: impl IntoIterator<Item = f32>) -> u8 {
    link.sync_word().into_iter().zip(soft).filter(|(bit, soft)| *bit != (*soft > 0.0)).count() as u8
}

fn arrival(burst: &Burst, sighting: &Sighting, sync_errors: u8) -> Arrival {
    let swing: f32 = burst.discriminator().take(2 * SYNC_BITS).map(f32::abs).sum();
    let power = burst.power(SYNC_BITS + Link::Adsb.min_bits());
    Arrival {
        time: Some(time_of(sighting.sample)),
        level: Some(f64::from(swing * DISCRIMINATOR_SCALE) / (2 * SYNC_BITS) as f64 / 1e6),
        rssi_db: Some(10.0 * f64::from(power).log10()),
        sync_errors,
    }
}

fn packet(burst: &Burst, link: Link) -> Packet {
    let values = burst.discriminator().skip(2 * SYNC_BITS - 1);
    Packet::new(link, values.map(|value| (value * DISCRIMINATOR_SCALE) as i32))
}

fn slice(burst: &mut Burst, link: Link, corrector: &mut Corrector) -> bool {
    corrector.attempt(&burst.slice(SYNC_BITS + link.max_bits())[SYNC_BITS..], Effort::Quick)
}

/// Detects the bits and measures the transmitter in turn, since each makes the other better.
/// Says whether the burst decoded.
fn recover(burst: &mut Burst, link: Link, corrector: &mut Corrector) -> bool {
    // What follows a short frame is not from its transmitter.
    let surely_sent = SYNC_BITS + link.min_bits();
    let stages = if link == Link::Fisb { &UPLINK_STAGES_BITS[..] } else { &[surely_sent] };
    let known = corrector.known_bits();
    for &bits in stages {
        let soft = burst.detect(&known[..bits], FIRST_MEMORY_BITS);
        burst.refine(&decisions(&soft));
    }
    let mut memories = MEMORIES_BITS.iter().peekable();
    while let Some(&&memory_bits) = memories.peek() {
        let decoded_before = corrector.decoded_blocks();
        let soft = burst.detect(&corrector.known_bits(), memory_bits);
        if corrector.attempt(&soft[SYNC_BITS..], Effort::Thorough) {
            return true;
        }
        // Each block that decodes makes the bits beside it surer, which earns another pass.
        if corrector.decoded_blocks() == decoded_before {
            memories.next();
        }
        burst.refine(&decisions(&soft[..surely_sent]));
    }
    false
}

fn decisions(soft: &[f32]) -> Vec<bool> {
    soft.iter().map(|bit| *bit > 0.0).collect()
}

fn time_of(sample: u64) -> Duration {
    Duration::from_secs_f64(sample as f64 / SAMPLE_RATE_HZ)
}
