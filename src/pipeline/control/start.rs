//! Opens the places that commands come from.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::controls::Controls;
use crate::io::control::{self, Place, Session};
use crate::io::note::note;
use crate::rds::Station;
use crate::rds::control::{Framer, Interpreter, Message, UecpSettings};

#[derive(Clone, Debug, Default)]
pub(crate) struct ControlSettings {
    pub(crate) places: Vec<Place>,
    pub(crate) now_playing_file: Option<PathBuf>,
    pub(crate) uecp: UecpSettings,
}

impl ControlSettings {
    pub(crate) fn has_ports(&self) -> bool {
        !self.places.is_empty()
    }

    pub(crate) fn takes_changes(&self) -> bool {
        self.has_ports() || self.now_playing_file.is_some()
    }
}

impl Controls {
    /// Opens the ports, and reads the now-playing file for the first time.
    pub(crate) fn start(settings: &ControlSettings, station: &Station) -> Result<Self> {
        let controls = Self::new(Interpreter::new(station, &settings.uecp));
        for place in &settings.places {
            controls.listen(place).with_context(|| format!("cannot take commands from {place}"))?;
        }
        for warning in station.warnings() {
            note!("biphase: warning: {warning}");
        }
        if let Some(path) = &settings.now_playing_file {
            controls.follow(path).with_context(|| format!("cannot follow {}", path.display()))?;
        }
        Ok(controls)
    }

    fn listen(&self, place: &Place) -> io::Result<()> {
        let is_one_way = matches!(place, Place::Fifo(_));
        let sender = Sender { controls: self.clone(), framer: Framer::default(), is_one_way };
        let bound = match place {
            Place::Fifo(path) => return control::serve_fifo(path, sender),
            Place::Tcp(address) => Place::Tcp(control::serve_tcp(*address, sender)?),
            Place::Udp(address) => Place::Udp(control::serve_udp(*address, sender)?),
        };
        note!("biphase: taking commands on {bound}");
        Ok(())
    }

    fn follow(&self, path: &Path) -> io::Result<()> {
        let controls = self.clone();
        let name = path.display().to_string();
        control::watch(path.into(), move |content| match content {
            Ok(content) => controls.file_changed(&name, content),
            Err(reason) => note!("biphase: cannot read {name} for now: {reason}"),
        })
    }
}

#[derive(Clone)]
struct Sender {
    controls: Controls,
    framer: Framer,
    /// It gets no replies, so the status goes to standard error.
    is_one_way: bool,
}

impl Sender {
    fn take(&self, message: Option<Message>, reply: &mut Vec<u8>) -> ControlFlow<()> {
        let Some(message) = message else { return ControlFlow::Continue(()) };
        let outcome = self.controls.receive(message);
        if outcome.wants_status && self.is_one_way {
            note!("biphase: status: {}", String::from_utf8_lossy(&outcome.reply).trim_end());
        }
        reply.extend(outcome.reply);
        let turns_away = outcome.is_stranger && !self.is_one_way;
        if turns_away { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Session for Sender {
    fn receive(&mut self, bytes: &[u8], reply: &mut Vec<u8>) -> ControlFlow<()> {
        for byte in bytes {
            let message = self.framer.push(*byte);
            self.take(message, reply)?;
        }
        ControlFlow::Continue(())
    }

    fn pause(&mut self, reply: &mut Vec<u8>) {
        let message = self.framer.pause();
        let _ = self.take(message, reply);
    }

    fn finish(mut self, reply: &mut Vec<u8>) {
        let message = self.framer.finish();
        let _ = self.take(message, reply);
    }
}
