//! The outlet that runs the monitor. It draws on a thread of its own, so that keys work while the
//! input is silent.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use ratatui::crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};

use super::outlet::{Outlet, Status, Tuner, Wants};
use super::remote::Remote;
use crate::io::interrupt;
use crate::rds::scan::ScanResult;
use crate::rds::station::{Decoded, StationState};
use crate::rds::waveform::GROUP_S;
use crate::rds::{RawGroup, Reception};
use crate::report::monitor::{self, View};
use crate::report::rds::{Details, write_summary};

const FRAME: Duration = Duration::from_millis(100);
/// With no tick for this long, the input is said to have stopped.
const STALL_TIMEOUT: Duration = Duration::from_secs(2);
/// Groups that are kept for the graph: more than a terminal has columns.
const HISTORY: usize = 400;
/// After this long without a group, the graph goes on with lost ones.
const GAP_S: f64 = 0.7;
const TUNING_STEP_HZ: f64 = 100e3;
const PAGE_LINES: usize = 10;

pub(crate) struct MonitorOutlet {
    shared: Arc<Shared>,
    screen: Option<JoinHandle<io::Result<()>>>,
    /// The time of the first tick after the last group, and the lost groups shown since.
    gap: Option<(f64, usize)>,
}

struct Shared {
    /// With the time of the last tick.
    view: Mutex<(View, Instant)>,
    is_closed: AtomicBool,
}

impl MonitorOutlet {
    pub(crate) fn check_terminal() -> Result<()> {
        ensure!(io::stdout().is_terminal(), "--monitor needs a terminal");
        Ok(())
    }

    /// Takes over the terminal.
    pub(crate) fn open(details: Details, remote: Remote) -> Self {
        let status = Some("no RDS yet: no samples have come".into());
        let view = Mutex::new((View { details, status, ..View::default() }, Instant::now()));
        let shared = Arc::new(Shared { view, is_closed: AtomicBool::new(false) });
        let screen = std::thread::spawn({
            let shared = Arc::clone(&shared);
            move || {
                let result = show(&shared, &remote);
                result.and(ratatui::try_restore())
            }
        });
        Self { shared, screen: Some(screen), gap: None }
    }

    fn close(&mut self) -> Result<()> {
        self.shared.is_closed.store(true, Ordering::Relaxed);
        let Some(screen) = self.screen.take() else { return Ok(()) };
        Ok(screen.join().map_err(|_| anyhow!("the monitor failed"))??)
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, (View, Instant)> {
        self.view.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Outlet for MonitorOutlet {
    fn wants(&self) -> Wants {
        Wants { real_time: true, ..Wants::default() }
    }

    fn tuned(&mut self, tuner: &Tuner) {
        let (view, _) = &mut *self.shared.lock();
        *view = View {
            details: view.details.clone(),
            frequency_hz: tuner.frequency_hz,
            is_relative: tuner.is_relative,
            can_tune: tuner.range_hz.is_some(),
            status: view.status.take(),
            ..View::default()
        };
        self.gap = None;
    }

    fn group(&mut self, group: &Reception, decoded: &Decoded, _: Option<&StationState>) {
        let (view, _) = &mut *self.shared.lock();
        let shown = self.gap.take().map_or(0, |(_, shown)| shown);
        add_lost(view, decoded.groups_skipped.saturating_sub(shown));
        view.recent.push(*group);
        view.error_percentage = Some(decoded.error_percentage);
    }

    fn tick(&mut self, status: &Status) {
        let (view, last_tick) = &mut *self.shared.lock();
        *last_tick = Instant::now();
        view.time_s = status.time_s;
        view.level_dbfs = status.level_dbfs;
        view.ebn0_db = status.ebn0_db;
        view.is_stereo = status.is_stereo;
        view.findings = status.findings.to_vec();
        view.station = status.station.cloned();
        view.status = status.silence.map(String::from);

        let (since_s, shown) = self.gap.get_or_insert((status.time_s, 0));
        let lost = ((status.time_s - *since_s - GAP_S) / GROUP_S) as usize;
        if lost > *shown {
            add_lost(view, lost - *shown);
            view.error_percentage = None;
            *shown = lost;
        }
        view.recent.drain(..view.recent.len().saturating_sub(HISTORY));
    }

    fn stations(&mut self, stations: &[ScanResult]) {
        let (view, _) = &mut *self.shared.lock();
        let here_hz = view.frequency_hz.unwrap_or(0.0);
        view.on_channel =
            stations.iter().filter(|it| it.frequency_hz == here_hz).cloned().collect();
    }

    fn check(&mut self) -> Result<()> {
        if self.screen.as_ref().is_some_and(JoinHandle::is_finished) {
            self.close()
        } else {
            Ok(())
        }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.close()?;
        let (view, _) = &*self.shared.lock();
        if let Some(station) = &view.station {
            write_summary(&mut io::stdout(), station, &view.details)?;
        }
        Ok(())
    }
}

/// The terminal is given back on any way out.
impl Drop for MonitorOutlet {
    fn drop(&mut self) {
        let _ = self.close();
    }
}

fn add_lost(view: &mut View, groups: usize) {
    view.recent
        .extend(std::iter::repeat_n(Reception::from(RawGroup::default()), groups.min(HISTORY)));
}

fn show(shared: &Shared, remote: &Remote) -> io::Result<()> {
    let mut terminal = ratatui::try_init()?;
    let events = read_events();
    let mut scroll = 0;
    while !shared.is_closed.load(Ordering::Relaxed) && !interrupt::requested() {
        // A copy, so that a slow terminal never holds up the receiver.
        let (mut view, last_tick) = shared.lock().clone();
        if last_tick.elapsed() > STALL_TIMEOUT && view.time_s > 0.0 {
            view.status = Some(format!("no input for {} s", last_tick.elapsed().as_secs()));
        }
        terminal.draw(|frame| scroll = monitor::draw(frame, &view, scroll))?;
        let Ok(event) = events.recv_timeout(FRAME) else { continue };
        let Some(key) = Event::as_key_press_event(&event?) else { continue };
        let tune = |steps: f64| {
            if let Some(frequency_hz) = view.frequency_hz {
                remote.tune(frequency_hz + steps * TUNING_STEP_HZ);
            }
        };
        match key.code {
            _ if is_quit(key) => drop(interrupt::request()),
            KeyCode::Char('l') if key.modifiers == KeyModifiers::CONTROL => terminal.clear()?,
            KeyCode::Down | KeyCode::Char('j') => scroll += 1,
            KeyCode::Up | KeyCode::Char('k') => scroll = scroll.saturating_sub(1),
            KeyCode::PageDown | KeyCode::Char(' ') => scroll += PAGE_LINES,
            KeyCode::PageUp => scroll = scroll.saturating_sub(PAGE_LINES),
            KeyCode::Home => scroll = 0,
            KeyCode::End => scroll = usize::MAX,
            KeyCode::Left => tune(-1.0),
            KeyCode::Right => tune(1.0),
            _ => {}
        }
    }
    Ok(())
}

/// On a thread that nobody waits for: crossterm's read never returns once the terminal has hung up.
fn read_events() -> mpsc::Receiver<io::Result<Event>> {
    let (sender, events) = mpsc::sync_channel(0);
    std::thread::spawn(move || while sender.send(event::read()).is_ok() {});
    events
}

fn is_quit(key: KeyEvent) -> bool {
    matches!(key.code, KeyCode::Char('q') | KeyCode::Esc)
        || (key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL)
}
