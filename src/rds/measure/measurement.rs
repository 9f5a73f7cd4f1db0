//! What the meter found.

use super::pictures::Pictures;
use super::pilot::PilotReading;
use super::subcarrier::SubcarrierReading;
use crate::fm::front_end::Finding;
use crate::rds::group::{Group, GroupType};
use crate::rds::rx::{BlockState, Diagnosis, Reception};
use crate::rds::waveform::{FULL_DEVIATION_HZ, GROUP_S};

/// Amplitudes are shares of full scale.
#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub(crate) seconds: f64,
    /// The deviation at full scale, where it is known.
    pub(crate) full_scale_hz: Option<f64>,
    /// For IQ, the carrier's distance from where it was looked for.
    pub(crate) tuning_error_hz: Option<f64>,
    pub(crate) peak: f64,
    pub(crate) pilot: Option<PilotReading>,
    pub(crate) subcarrier: Option<SubcarrierReading>,
    /// Those of RDS2 that are on the air.
    pub(crate) streams: Vec<StreamReading>,
    /// What the adaptive front end found, if it ran. Only `groups` comes from what it left.
    pub(crate) findings: Option<Vec<Finding>>,
    pub(crate) groups: GroupCounts,
    pub(crate) pictures: Pictures,
    /// Why there were no groups, if there were none.
    pub(crate) diagnosis: Option<Diagnosis>,
}

impl Measurement {
    /// Where the scale is not known, full scale is taken as 75 kHz.
    pub(crate) fn deviation_khz(&self, amplitude: f64) -> f64 {
        amplitude * self.full_scale_hz.unwrap_or(FULL_DEVIATION_HZ) / 1e3
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StreamReading {
    /// 1 to 3.
    pub(crate) stream: u8,
    pub(crate) carrier_hz: f64,
    /// `None` if it was too weak or too short to measure.
    pub(crate) subcarrier: Option<SubcarrierReading>,
}

/// Of the groups that were heard.
#[derive(Clone, Debug, Default)]
pub(crate) struct GroupCounts {
    /// The last that came.
    pub(crate) pi: Option<u16>,
    by_type: [u64; GroupType::COUNT],
    blocks: u64,
    clean_blocks: u64,
}

impl GroupCounts {
    pub(super) fn add(&mut self, reception: &Reception) {
        self.pi = reception.group.0[0].or(self.pi);
        let clean = reception.states.iter().filter(|state| **state == BlockState::Clean);
        self.clean_blocks += clean.count() as u64;
        self.blocks += 4;
        if let Some(group) = Group::parse(&reception.group, |_| None) {
            self.by_type[group.kind.index()] += 1;
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.blocks == 0
    }

    pub(super) fn damaged_percent(&self) -> Option<f64> {
        (!self.is_empty()).then(|| 100.0 - 100.0 * self.clean_blocks as f64 / self.blocks as f64)
    }

    /// From the share among the groups that were heard, so that losses do not lower it.
    pub(super) fn per_second(&self, kind: GroupType) -> Option<f64> {
        let all: u64 = self.by_type.iter().sum();
        (all > 0).then(|| self.by_type[kind.index()] as f64 / all as f64 / GROUP_S)
    }

    /// Each type that came, with its groups a second.
    pub(crate) fn rates(&self) -> impl Iterator<Item = (GroupType, f64)> {
        let kinds = (0..16).flat_map(|number| [GroupType::a(number), GroupType::b(number)]);
        kinds.filter_map(|kind| Some((kind, self.per_second(kind).filter(|rate| *rate > 0.0)?)))
    }
}
