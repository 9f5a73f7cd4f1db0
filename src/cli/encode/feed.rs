//! Where the groups come from: the scheduler, or a log that is played back.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::live::SharedDesk;
use crate::cli::exit::note;
use crate::io::group_log::GroupLog;
use crate::io::source::ByteInput;
use crate::rds::Station;
use crate::rds::tx::{Scheduler, looping, sequence};

pub(super) enum Feed {
    Station(Box<StationFeed>),
    Log(Box<LogFeed>),
}

impl Feed {
    /// `None` at the end of a log.
    pub(super) fn next(&mut self) -> Option<[u16; 4]> {
        match self {
            Self::Station(station) => Some(station.next()),
            Self::Log(log) => log.next(),
        }
    }

    pub(super) fn volume(&self) -> f32 {
        if let Self::Station(station) = self { station.controls.lock().volume } else { 1.0 }
    }

    /// Ends the first `groups` groups so that they can be repeated, and returns the last.
    pub(super) fn close_circle(&mut self, groups: u64) -> Option<[u16; 4]> {
        let Self::Station(station) = self else { return None };
        Some(station.ending.insert((groups, looping::last_group(&station.scheduler, groups))).1)
    }

    pub(super) fn finish(self) -> Result<()> {
        if let Self::Log(log) = self { log.error.map_or(Ok(()), Err) } else { Ok(()) }
    }
}

pub(super) struct StationFeed {
    scheduler: Scheduler,
    controls: SharedDesk,
    on_air: Station,
    sent: u64,
    /// The number of a group that is replaced, and what replaces it.
    ending: Option<(u64, [u16; 4])>,
}

impl StationFeed {
    pub(super) fn start(controls: SharedDesk, start: Option<jiff::ZonedDateTime>) -> Feed {
        let on_air = controls.lock().station.clone();
        let scheduler = Scheduler::new(&on_air, start);
        sequence::warnings(&on_air).iter().for_each(|doubt| note!("biphase: {doubt}"));
        Feed::Station(Box::new(Self { scheduler, controls, on_air, sent: 0, ending: None }))
    }

    fn next(&mut self) -> [u16; 4] {
        let controls = self.controls.lock();
        if controls.station != self.on_air {
            self.on_air.clone_from(&controls.station);
            self.scheduler.update(&self.on_air);
        }
        self.sent += 1;
        let due = self.scheduler.next_group();
        self.ending.filter(|(number, _)| *number == self.sent).map_or(due, |(_, last)| last)
    }
}

pub(super) struct LogFeed {
    path: PathBuf,
    log: GroupLog,
    /// Read ahead, so that a log with nothing to play is refused before any output.
    first: Option<[u16; 4]>,
    repeats: bool,
    damaged: u64,
    has_reported: bool,
    error: Option<anyhow::Error>,
}

impl LogFeed {
    pub(super) fn start(path: &Path, repeats: bool) -> Result<Feed> {
        let mut feed = Self::open(path, repeats && path.is_file())?;
        feed.first = feed.next_whole()?;
        ensure!(feed.first.is_some(), "{} holds no whole group to send", path.display());
        Ok(Feed::Log(Box::new(feed)))
    }

    fn open(path: &Path, repeats: bool) -> Result<Self> {
        let input =
            ByteInput::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        let (path, log) = (path.into(), GroupLog::new(input, false));
        Ok(Self { path, log, first: None, repeats, damaged: 0, has_reported: false, error: None })
    }

    fn next(&mut self) -> Option<[u16; 4]> {
        let next = self.first.take().map_or_else(|| self.next_or_again(), |first| Ok(Some(first)));
        next.unwrap_or_else(|error| {
            self.error = Some(error);
            None
        })
    }

    fn next_or_again(&mut self) -> Result<Option<[u16; 4]>> {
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
        if !std::mem::replace(&mut self.has_reported, true) {
            self.log.complaint().inspect(|complaint| note!("biphase: {complaint}"));
            if self.damaged > 0 {
                note!("biphase: groups with a block missing were left out: {}", self.damaged);
            }
        }
        Ok(None)
    }
}
