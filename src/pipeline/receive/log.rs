//! The outlet that keeps the log of catches. It writes on a thread of its own, since a memory card
//! can take a second over that.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use jiff::{SignedDuration, Timestamp};

use super::outlet::Outlet;
use crate::io::catch_log::CatchLog;
use crate::io::note::note;
use crate::rds::scan::{Catch, ScanResult};

/// News is written at once, and the rest this often. More often loses less of a catch's last time
/// and count in a power cut, and wears a memory card more.
const RENEWAL: Duration = Duration::from_secs(10);

/// Turns times from the start of the input into dates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Calendar {
    /// The input is taken to be on the air now.
    #[default]
    Clock,
    /// The date of one moment of a recording.
    Recorded { time_s: f64, time: Timestamp },
}

impl Calendar {
    pub(crate) fn date(self, at_s: f64, now_s: f64) -> Timestamp {
        let (time_s, time) = match self {
            Self::Clock => (now_s, Timestamp::now()),
            Self::Recorded { time_s, time } => (time_s, time),
        };
        // To the millisecond, as the log holds it.
        let offset = SignedDuration::try_from_secs_f64(at_s - time_s).unwrap_or_default();
        let date = time.checked_add(offset).unwrap_or(time);
        Timestamp::from_millisecond(date.as_millisecond()).unwrap_or(date)
    }
}

pub(crate) fn catches_of(results: Vec<ScanResult>, calendar: Calendar, now_s: f64) -> Vec<Catch> {
    let catch = |result: ScanResult| {
        Some(Catch {
            frequency_hz: Some(result.frequency_hz.round() as i64),
            pi: result.pi?,
            ps: result.ps,
            radiotext: result.radiotext,
            country: result.country,
            first_heard: calendar.date(result.first_heard_s, now_s),
            last_heard: calendar.date(result.last_heard_s, now_s),
            pi_count: result.pi_count,
            level_db: Some(result.level_db).filter(|db| db.is_finite()),
            is_new: false,
            is_dated: matches!(calendar, Calendar::Recorded { .. }),
        })
    };
    results.into_iter().filter_map(catch).collect()
}

pub(crate) struct LogOutlet {
    catches: Sender<Vec<Catch>>,
    writer: JoinHandle<Result<()>>,
}

impl LogOutlet {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let log = CatchLog::open(path).with_context(|| cannot_write(path))?;
        let (catches, incoming) = mpsc::channel();
        let path = path.to_owned();
        Ok(Self { catches, writer: std::thread::spawn(move || write(log, path, &incoming)) })
    }
}

impl Outlet for LogOutlet {
    fn catches(&mut self, catches: &[Catch]) {
        let _ = self.catches.send(catches.to_vec());
    }

    fn finish(self: Box<Self>) -> Result<()> {
        drop(self.catches);
        self.writer.join().map_err(|_| anyhow!("the log's writer failed"))?
    }
}

/// A write that fails is tried again, and its catches wait.
fn write(mut log: CatchLog, path: PathBuf, incoming: &mpsc::Receiver<Vec<Catch>>) -> Result<()> {
    let mut waiting: Vec<Catch> = Vec::new();
    let mut last_write = Instant::now();
    let mut is_failing = false;
    loop {
        match incoming.recv_timeout(RENEWAL / 10) {
            Ok(first) => {
                for catch in std::iter::once(first).chain(incoming.try_iter()).flatten() {
                    match waiting.iter_mut().rfind(|earlier| earlier.is_continued_by(&catch)) {
                        Some(earlier) => earlier.extend(&catch),
                        None => waiting.push(catch),
                    }
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if waiting.is_empty() => return Ok(()),
            Err(RecvTimeoutError::Disconnected) => {
                return log.record(&mut waiting).with_context(|| cannot_write(&path));
            }
        }
        let has_news = !is_failing && waiting.iter().any(|catch| log.is_news(catch));
        if has_news || (!waiting.is_empty() && last_write.elapsed() >= RENEWAL) {
            last_write = Instant::now();
            let result = log.record(&mut waiting);
            if let Err(error) = &result
                && !is_failing
            {
                note!("biphase: warning: {}: {error}; trying again", cannot_write(&path));
            }
            is_failing = result.is_err();
        }
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write the log {}", path.display())
}
