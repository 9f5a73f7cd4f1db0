//! Runs the monitor. The input is read on its own thread, so keys work while it is silent.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use ratatui::crossterm::event::{self, Event, KeyCode, KeyModifiers};

use super::stream::GroupStream;
use crate::io::interrupt;
use crate::io::note::note;
use crate::pipeline::Outcome;
use crate::rds::Reception;
use crate::rds::waveform::GROUP_S;
use crate::report::monitor::Monitor;
use crate::report::rds::{Details, Summary};

const FRAME: Duration = Duration::from_millis(100);
/// With no group for this long, the view says that what it shows is old.
const STALE: Duration = Duration::from_secs(2);
/// How long the input gets to end, and a recording of it to be saved.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(1);

enum Message {
    Group(Reception),
    Silence(String),
}

pub(crate) fn monitor(stream: GroupStream, details: &Details) -> Result<Outcome> {
    ensure!(io::stdout().is_terminal(), "--monitor needs a terminal");
    ensure!(
        stream.channels() == 1,
        "--monitor shows one station, and this input has several channels"
    );
    let (sender, messages) = mpsc::sync_channel(256);
    let reader = std::thread::spawn(move || read(stream, &sender));
    let mut monitor = Monitor::new(details.rbds, details.show_partial);
    let shown = show(&mut monitor, &messages);
    ratatui::restore();
    interrupt::request();
    let asked = Instant::now();
    while messages.recv_timeout(CLOSE_TIMEOUT).is_ok() && asked.elapsed() < CLOSE_TIMEOUT {}
    shown?;
    if messages.try_recv().is_err_and(|error| error == TryRecvError::Disconnected)
        && let Ok(result) = reader.join()
    {
        result?;
    }
    let Some(station) = monitor.decoder.station() else {
        note!("biphase: {}", monitor.status.as_deref().unwrap_or("no RDS"));
        return Ok(Outcome::Invalid);
    };
    Summary { station, rbds: details.rbds }.write_text(&mut io::stdout())?;
    Ok(Outcome::Done)
}

/// A file plays in real time.
fn read(mut stream: GroupStream, messages: &SyncSender<Message>) -> Result<()> {
    let mut last_s = None;
    let mut reported = Instant::now();
    while let Some(heard) = stream.next(interrupt::requested())? {
        for (_, reception) in heard {
            let gap_s =
                reception.time_s.zip(last_s).map_or(GROUP_S, |(now, then): (f64, f64)| now - then);
            if !stream.is_live && !interrupt::requested() {
                std::thread::sleep(Duration::from_secs_f64(gap_s.clamp(0.0, 0.5)));
            }
            last_s = reception.time_s;
            messages.send(Message::Group(reception))?;
        }
        if let Some(reason) = stream.diagnosis().filter(|_| reported.elapsed() > 5 * FRAME) {
            messages.send(Message::Silence(reason))?;
            reported = Instant::now();
        }
    }
    stream.diagnosis().map_or(Ok(()), |reason| Ok(messages.send(Message::Silence(reason))?))
}

fn show(monitor: &mut Monitor, messages: &Receiver<Message>) -> Result<()> {
    let mut terminal = ratatui::try_init()?;
    let mut last_group = None;
    monitor.status = Some("no RDS yet: no samples have come".into());
    while !interrupt::requested() {
        loop {
            match messages.try_recv() {
                Ok(Message::Group(reception)) => {
                    monitor.add(&reception);
                    monitor.status = None;
                    last_group = Some(Instant::now());
                }
                Ok(Message::Silence(reason)) => {
                    monitor.status = Some(format!("no RDS yet: {reason}"))
                }
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => return Ok(()),
            }
        }
        if let Some(age) = last_group.map(|then| then.elapsed()).filter(|age| *age > STALE) {
            monitor.status = Some(format!("no RDS for {} s", age.as_secs()));
        }
        terminal.draw(|frame| monitor.draw(frame))?;
        if event::poll(FRAME)?
            && let Event::Key(key) = event::read()?
            && (matches!(key.code, KeyCode::Char('q') | KeyCode::Esc)
                || (key.code, key.modifiers) == (KeyCode::Char('c'), KeyModifiers::CONTROL))
        {
            break;
        }
    }
    Ok(())
}
