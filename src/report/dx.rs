//! The lines that DXers' programs read: those of an XDR tuner, and the "ASCII G" of RDS Spy.

use std::fmt::Write;

use crate::fm::front_end::Finding;
use crate::rds::{BlockState, PiConfidence, RawGroup, Reception};

pub(crate) const SPY_RESET: &str = "G:\r\nRESET\r\n\r\n";
/// The clients show dBf, and a radio's gain is not known. So full scale is shown as this. Higher
/// keeps the noise of a quiet radio above 0, and takes strong stations off XDR-GTK's sweep at 84.
const FULL_SCALE_DBF: f64 = 90.0;
/// A neighbour counts 0 at the first level against the station, and 100 at the second.
const ADJACENT_DB: [f64; 2] = [-20.0, 40.0];
/// A station that is nearer than this shares the channel.
const CO_CHANNEL_HZ: f64 = 50e3;

pub(crate) fn spy_group(group: RawGroup) -> String {
    let block = |word: Option<u16>| word.map_or("----".into(), |word| format!("{word:04X}"));
    format!("G:\r\n{}\r\n\r\n", group.0.map(block).concat())
}

/// The four blocks, then two bits for how each arrived.
pub(crate) fn xdr_group(reception: &Reception) -> String {
    let mut line = String::from("R");
    let mut status = 0u8;
    for (word, state) in reception.group.0.into_iter().zip(reception.states) {
        let _ = write!(line, "{:04X}", word.unwrap_or(0));
        status = status << 2
            | match (word, state) {
                (Some(_), BlockState::Clean) => 0,
                (Some(_), BlockState::Repaired) => 1,
                (Some(_), BlockState::FromMemory) => 2,
                _ => 3,
            };
    }
    format!("{line}{status:02X}")
}

/// With question marks for doubt. A PI that has come once, and damaged, is not worth a line.
pub(crate) fn xdr_pi(pi: u16, confidence: PiConfidence, state: BlockState) -> Option<String> {
    let doubt = match confidence {
        PiConfidence::Certain => "",
        PiConfidence::Likely => "??",
        _ if state == BlockState::Clean => "???",
        _ => return None,
    };
    Some(format!("P{pi:04X}{doubt}"))
}

/// What the tuner says of its signal, many times a second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct XdrSignal {
    is_stereo: bool,
    level: f64,
    /// From 0 to 100, or -1 where they cannot be known.
    co_channel: i8,
    adjacent: i8,
}

impl XdrSignal {
    /// Only IQ has a level. In its place goes the Eb/N0, while there is one.
    pub(crate) fn new(
        is_stereo: bool,
        level_dbfs: Option<f64>,
        ebn0_db: Option<f32>,
        findings: &[Finding],
    ) -> Self {
        let Some(dbfs) = level_dbfs else {
            let level = ebn0_db.map_or(0.0, f64::from).max(0.0);
            return Self { is_stereo, level, co_channel: -1, adjacent: -1 };
        };
        let worst = |share: fn(&Finding) -> f64| {
            (100.0 * findings.iter().map(share).fold(0.0, f64::max)).min(100.0).round() as i8
        };
        Self {
            is_stereo,
            level: dbf(dbfs),
            co_channel: worst(co_channel_share),
            adjacent: worst(adjacent_share),
        }
    }

    pub(crate) fn line(self, is_mono_forced: bool) -> String {
        let mode = if self.is_stereo { 's' } else { 'm' };
        let mode = if is_mono_forced { mode.to_ascii_uppercase() } else { mode };
        format!("S{mode}{:.2},{},{}", self.level, self.co_channel, self.adjacent)
    }
}

/// Its amplitude against the station's. Tuners count an echo here too.
fn co_channel_share(finding: &Finding) -> f64 {
    let level_db = match *finding {
        Finding::Echo { level_db, .. } => level_db,
        Finding::Neighbour { offset_hz, level_db, .. } if offset_hz.abs() < CO_CHANNEL_HZ => {
            level_db
        }
        _ => return 0.0,
    };
    10f64.powf(level_db / 20.0)
}

fn adjacent_share(finding: &Finding) -> f64 {
    let level_db = match *finding {
        Finding::HdSideband { level_db, .. } => level_db,
        Finding::Neighbour { offset_hz, level_db, .. } if offset_hz.abs() >= CO_CHANNEL_HZ => {
            level_db
        }
        _ => return 0.0,
    };
    (level_db - ADJACENT_DB[0]) / (ADJACENT_DB[1] - ADJACENT_DB[0])
}

fn dbf(dbfs: f64) -> f64 {
    (dbfs + FULL_SCALE_DBF).max(0.0)
}

/// From kilohertz and dBFS. XDR-GTK drops a last pair that has no comma after it.
pub(crate) fn xdr_sweep(levels: impl IntoIterator<Item = (u32, f64)>) -> String {
    let mut line = String::from("U");
    for (khz, dbfs) in levels {
        let _ = write!(line, "{khz}={:.1},", dbf(dbfs));
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fm::front_end::Remedy;

    #[test]
    fn each_block_has_its_own_two_bits() {
        let group = RawGroup([Some(0x6204), Some(0x0548), None, Some(0x4D59)]);
        let mut reception = Reception::from(group);
        reception.states[1] = BlockState::Repaired;
        reception.states[3] = BlockState::FromMemory;
        assert_eq!(xdr_group(&reception), "R6204054800004D591E");
        assert_eq!(spy_group(group), "G:\r\n62040548----4D59\r\n\r\n");
    }

    #[test]
    fn findings_become_interference_figures() {
        let findings = [
            Finding::Echo { delay_us: 20.0, level_db: -6.0 },
            Finding::Neighbour { offset_hz: -100e3, level_db: 25.0, remedy: Remedy::Cancelled },
        ];
        let signal = XdrSignal::new(true, Some(-44.5), None, &findings);
        assert_eq!(signal.line(false), "Ss45.50,50,75");
        assert_eq!(XdrSignal::new(false, None, Some(12.0), &[]).line(true), "SM12.00,-1,-1");
    }
}
