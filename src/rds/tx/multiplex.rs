//! The FM multiplex. One integer phase drives the bits, the pilot and both subcarriers, so they
//! stay locked for ever.

use std::f64::consts::TAU;

use biphase_dsp::transmit::{ToneLock, phase_of, sine_wave};

use super::shaper::{self, Groups, Shaper};
use crate::rds::Error;
use crate::rds::waveform::{
    BIT_RATE_HZ, FULL_DEVIATION_HZ, MPX_RATES_HZ, PILOT_HZ, USUAL_PILOT_HZ,
};

const PILOT_CYCLES_PER_BIT: u64 = (PILOT_HZ / BIT_RATE_HZ) as u64;
/// Room for rounding, as a share of full scale.
const MARGIN: f32 = 0.001;
/// In a multiplex that RDS is added to, a weaker pilot than this share of full scale is none.
const MIN_PILOT: f32 = 0.003;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Levels {
    /// 0 also makes the audio mono.
    pub(crate) pilot_hz: f64,
    /// The peak on data that is all zeros.
    pub(crate) rds_hz: f64,
    /// Against the pilot's third harmonic.
    pub(crate) rds_phase_degrees: f64,
}

impl Default for Levels {
    fn default() -> Self {
        Self { pilot_hz: USUAL_PILOT_HZ, rds_hz: 2000.0, rds_phase_degrees: 0.0 }
    }
}

impl Levels {
    /// The share of full scale that pilot and RDS leave.
    pub(crate) fn headroom(&self) -> f32 {
        1.0 - MARGIN - share(self.pilot_hz) - share(self.rds_hz) * shaper::peak()
    }

    /// The standard deviation of the white noise that puts the RDS at this Eb/N0.
    pub(crate) fn noise_sigma(&self, ebn0_db: f64, rate_hz: f64) -> f32 {
        let bit_energy =
            f64::from(share(self.rds_hz).powi(2) * shaper::power() / 2.0) / BIT_RATE_HZ;
        (bit_energy / 10f64.powf(ebn0_db / 10.0) * rate_hz / 2.0).sqrt() as f32
    }
}

fn share(deviation_hz: f64) -> f32 {
    (deviation_hz / FULL_DEVIATION_HZ) as f32
}

#[derive(Clone, Debug)]
pub(crate) struct Multiplex {
    levels: Levels,
    shaper: Shaper,
    /// The place within the current bit, where a whole bit is 2^64.
    phase: u64,
    step: u64,
    /// Present from the first block that had a pilot to lock to.
    lock: Option<ToneLock>,
    /// The pilot's phase at the start of a bit.
    pilot_shift: u64,
    baseband: Vec<f32>,
    carrier: Vec<f32>,
}

impl Multiplex {
    pub(crate) fn new(levels: Levels, rate_hz: f64) -> Result<Self, Error> {
        Error::check_mpx(rate_hz, MPX_RATES_HZ)?;
        Ok(Self {
            levels,
            shaper: Shaper::new(None),
            phase: 0,
            step: phase_of(TAU * BIT_RATE_HZ / rate_hz),
            lock: None,
            pilot_shift: 0,
            baseband: Vec::new(),
            carrier: Vec::new(),
        })
    }

    /// Makes `samples` hold exactly `bits`, ending on `last_group`, so that they join up in a
    /// circle. Over the whole circle that moves the clock by at most half a sample.
    pub(crate) fn close_circle(&mut self, bits: u64, samples: u64, last_group: [u16; 4]) {
        self.step = (u128::from(bits) << 64).div_ceil(samples.into()) as u64;
        self.shaper = Shaper::new(Some(last_group));
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.shaper.is_spent()
    }

    pub(crate) fn has_found_pilot(&self) -> bool {
        self.lock.is_some()
    }

    /// Fills `mpx`. `audio` is empty, or holds left and right for each sample, within the headroom.
    pub(crate) fn render(&mut self, audio: &[f32], groups: &mut Groups, mpx: &mut [f32]) {
        self.harmonic(1, 0.0, self.step, mpx.len());
        let pilot = share(self.levels.pilot_hz);
        mpx.iter_mut().zip(&self.carrier).for_each(|(mpx, carrier)| *mpx = pilot * carrier);
        if !audio.is_empty() {
            self.harmonic(2, 0.0, self.step, mpx.len());
            let width = if pilot > 0.0 { 1.0 } else { 0.0 };
            for ((mpx, [left, right]), carrier) in
                mpx.iter_mut().zip(audio.as_chunks().0).zip(&self.carrier)
            {
                *mpx += 0.5 * (left + right + width * (left - right) * carrier);
            }
        }
        self.add_rds(self.step, groups, mpx);
    }

    /// Adds RDS to about 10 ms of a multiplex, locked to its pilot.
    pub(crate) fn mix(&mut self, groups: &mut Groups, mpx: &mut [f32]) {
        let pilot_step = self.step * PILOT_CYCLES_PER_BIT;
        if self.lock.is_none() {
            let mut lock = ToneLock::new(MIN_PILOT);
            if let Some(lead) = lock.lead(mpx, self.pilot_phase(), pilot_step) {
                (self.pilot_shift, self.lock) = (phase_of(lead), Some(lock));
            }
        }
        let pilot_phase = self.pilot_phase();
        let faster = self.lock.as_mut().and_then(|lock| lock.follow(mpx, pilot_phase, pilot_step));
        // A few samples at the end of a file say nothing about the pilot.
        let most = TAU * pilot_step as f64 / 2f64.powi(64) / 200.0;
        let faster = faster.unwrap_or(0.0).clamp(-most, most) / PILOT_CYCLES_PER_BIT as f64;
        self.add_rds(self.step.wrapping_add(phase_of(faster)), groups, mpx);
    }

    fn add_rds(&mut self, step: u64, groups: &mut Groups, mpx: &mut [f32]) {
        self.baseband.resize(mpx.len(), 0.0);
        self.shaper.render(self.phase, step, groups, &mut self.baseband);
        self.harmonic(3, self.levels.rds_phase_degrees.to_radians(), step, mpx.len());
        let level = share(self.levels.rds_hz);
        for ((mpx, baseband), carrier) in mpx.iter_mut().zip(&self.baseband).zip(&self.carrier) {
            *mpx += level * baseband * carrier;
        }
        self.phase = self.phase.wrapping_add(step.wrapping_mul(mpx.len() as u64));
    }

    fn pilot_phase(&self) -> u64 {
        self.phase.wrapping_mul(PILOT_CYCLES_PER_BIT).wrapping_add(self.pilot_shift)
    }

    /// Puts a harmonic of the pilot into `carrier`.
    fn harmonic(&mut self, number: u64, radians: f64, step: u64, length: usize) {
        self.carrier.resize(length, 0.0);
        let phase = self.pilot_phase().wrapping_mul(number).wrapping_add(phase_of(radians));
        sine_wave(phase, step.wrapping_mul(number * PILOT_CYCLES_PER_BIT), &mut self.carrier);
    }
}
