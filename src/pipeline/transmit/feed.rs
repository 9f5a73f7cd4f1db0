//! Keeps a transmitter's groups coming: commands for a station, or the lines of a log.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::clock::SystemClock;
use super::job::{Content, Job};
use crate::io::audio::Tags;
use crate::io::group_log::GroupLog;
use crate::io::note::note;
use crate::io::source::ByteInput;
use crate::io::stop;
use crate::pipeline::control::Controls;
use crate::rds::tx::{GroupSource, Scheduler, sequence};

pub(super) enum Feed {
    /// With the system's clock, if the station is to follow it.
    Station(Controls, Option<SystemClock>),
    Log(Box<LogReader>),
}

impl Feed {
    pub(super) fn start(job: &Job) -> Result<(Self, GroupSource)> {
        match &job.content {
            Content::Station(station, settings) => {
                let controls = Controls::start(settings, station)?;
                let station = controls.take_station();
                for warning in sequence::warnings(&station) {
                    note!("biphase: {warning}");
                }
                let scheduler = Scheduler::new(&station, job.options.start_time.clone());
                let clock =
                    (job.follows_system_clock && job.is_on_air()).then(SystemClock::default);
                Ok((Self::Station(controls, clock), GroupSource::station(scheduler)))
            }
            Content::Log(path) => {
                let repeats = (job.repeats || job.seconds.is_some()) && path.is_file();
                let mut log = LogReader::open(path, repeats)?;
                // Read ahead, so that a log with nothing to play is refused before any output.
                let first: VecDeque<_> = log.next_whole()?.into_iter().collect();
                ensure!(!first.is_empty(), "{} holds no whole group to send", path.display());
                Ok((Self::Log(Box::new(log)), GroupSource::Given(first)))
            }
        }
    }

    /// Puts a track's artist and title on the air.
    pub(super) fn announce(&self, tags: &Tags) {
        if let Self::Station(controls, _) = self {
            controls.now_playing(&tags.artist, &tags.title);
        }
    }

    /// Says in the station's status what the audio is doing.
    pub(super) fn report_audio(&self, state: &str) {
        if let Self::Station(controls, _) = self {
            controls.report("audio", state);
        }
    }

    /// Readies `groups` for the next stretch of signal, which may last up to a group. The next group
    /// begins `next_group_s` into the signal.
    pub(super) fn supply(&mut self, groups: &mut GroupSource, next_group_s: f64) -> Result<()> {
        match (self, groups) {
            (Self::Station(controls, clock), GroupSource::Station { scheduler, .. }) => {
                if let Some(time) = clock.as_mut().and_then(|clock| clock.correction(next_group_s))
                {
                    scheduler.set_time(time);
                }
                while let Some(command) = controls.next_command() {
                    scheduler.apply(&command)?;
                }
            }
            (Self::Log(log), GroupSource::Given(queue)) if queue.is_empty() => {
                queue.extend(log.next()?);
            }
            _ => {}
        }
        Ok(())
    }
}

pub(super) struct LogReader {
    path: PathBuf,
    log: GroupLog,
    repeats: bool,
    damaged: u64,
    has_reported: bool,
}

impl LogReader {
    fn open(path: &Path, repeats: bool) -> Result<Self> {
        let input = stop::may_block(|| ByteInput::open(path))
            .with_context(|| format!("cannot read {}", path.display()))?;
        let log = GroupLog::new(input, false);
        Ok(Self { path: path.into(), log, repeats, damaged: 0, has_reported: false })
    }

    fn next(&mut self) -> Result<Option<[u16; 4]>> {
        let next = self.next_whole()?;
        if next.is_some() || !self.repeats {
            return Ok(next);
        }
        *self = Self { has_reported: true, ..Self::open(&self.path, true)? };
        self.next_whole()
    }

    fn next_whole(&mut self) -> Result<Option<[u16; 4]>> {
        while let Some(group) =
            self.log.next().with_context(|| format!("cannot read {}", self.path.display()))?
        {
            match group.whole() {
                Some(whole) => return Ok(Some(whole)),
                None => self.damaged += 1,
            }
        }
        if !self.has_reported {
            self.has_reported = true;
            if let Some(complaint) = self.log.complaint() {
                note!("biphase: {complaint}");
            }
            if self.damaged > 0 {
                note!("biphase: groups with a block missing were left out: {}", self.damaged);
            }
        }
        Ok(None)
    }
}
