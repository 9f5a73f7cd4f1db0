//! Decides when a watched station gets a line: when it appears, and when its texts change.

use crate::rds::scan::ScanResult;

/// How long a new station's line waits for its name.
const NAME_TIMEOUT_S: f64 = 3.0;
/// A station whose name or text keeps changing gets a line this often.
const MIN_INTERVAL_S: f64 = 10.0;

#[derive(Default)]
pub(super) struct Announcer {
    /// The last line of each station that is still listed, and its time.
    lines: Vec<(ScanResult, f64)>,
    pub(super) has_announced: bool,
}

impl Announcer {
    /// Those of all the `stations` whose line is due. With `is_last`, none is put off.
    pub(super) fn due(
        &mut self,
        stations: &[ScanResult],
        now_s: f64,
        is_last: bool,
    ) -> Vec<ScanResult> {
        self.lines.retain(|(line, _)| stations.iter().any(|station| station.is_same_station(line)));
        let mut due = Vec::new();
        for station in stations {
            let known = self.lines.iter().position(|(line, _)| line.is_same_station(station));
            let is_due = match known.map(|index| &self.lines[index]) {
                None => {
                    is_last
                        || station.ps.is_some()
                        || now_s - station.first_heard_s > NAME_TIMEOUT_S
                }
                Some((line, then_s)) => {
                    let texts = [(&line.ps, &station.ps), (&line.radiotext, &station.radiotext)];
                    let may_repeat = is_last || now_s - then_s >= MIN_INTERVAL_S;
                    texts.iter().any(|(old, new)| old != new && (old.is_none() || may_repeat))
                }
            };
            if is_due {
                if let Some(index) = known {
                    self.lines.swap_remove(index);
                }
                self.lines.push((station.clone(), now_s));
                due.push(station.clone());
            }
        }
        self.has_announced |= !due.is_empty();
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_waits_for_the_name_and_a_scrolling_name_does_not_flood() {
        let mut announcer = Announcer::default();
        let mut times = Vec::new();
        for second in 0..25 {
            let ps = (second >= 2).then(|| second.to_string());
            let station = ScanResult { pi: Some(1), ps, ..ScanResult::default() };
            if !announcer.due(&[station], second.into(), second == 24).is_empty() {
                times.push(second);
            }
        }
        assert_eq!(times, [2, 12, 22, 24]);
    }
}
