//! The tuner that all XDR clients share. It runs on a thread of its own, so that it answers even
//! while the input stalls.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use super::dial::Dial;
use super::sweep::Sweep;
use crate::io::dx::{Client, ClientEvent, Request};
use crate::io::note::note;
use crate::pipeline::receive::{Answer, Remote, Tuner};
use crate::report::dx::XdrSignal;

/// How often the receiver's answers are looked for, when nothing else happens.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// How long the clients have, at the end, to take what is left.
const CLOSE_TIMEOUT: Duration = Duration::from_millis(500);
/// By the number that clients give.
const DEEMPHASES_US: [f64; 3] = [50.0, 75.0, 0.0];

pub(super) enum Event {
    Client(ClientEvent),
    Tuned(Tuner),
    Line(String),
    Signal(XdrSignal),
    End,
}

struct User {
    client: Client,
    sweep: Sweep,
    knows_frequency: bool,
}

pub(super) struct Hub {
    remote: Remote,
    pub(super) dial: Dial,
    users: BTreeMap<SocketAddr, User>,
    /// The line that confirmed each setting, by its letter, for those who come later.
    settings: BTreeMap<char, String>,
    is_mono_forced: bool,
    /// The receiver gets one request at a time. Of those that come meanwhile the last counts.
    tuning: Option<(SocketAddr, Answer<()>)>,
    next_tuning: Option<(SocketAddr, u32)>,
}

impl Hub {
    pub(super) fn new(remote: Remote) -> Self {
        Self {
            remote,
            dial: Dial::new(),
            users: BTreeMap::new(),
            settings: BTreeMap::new(),
            is_mono_forced: false,
            tuning: None,
            next_tuning: None,
        }
    }

    pub(super) fn run(mut self, events: &Receiver<Event>) {
        loop {
            match events.recv_timeout(POLL_INTERVAL) {
                Ok(Event::Client(event)) => self.client_event(event),
                Ok(Event::Tuned(tuner)) => {
                    self.dial.tuner = tuner;
                    self.announce_frequency();
                }
                Ok(Event::Line(line)) => self.broadcast(&line),
                Ok(Event::Signal(signal)) => self.signal(signal),
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Event::End) | Err(RecvTimeoutError::Disconnected) => return self.close(),
            }
            self.poll_tuning();
            for user in self.users.values_mut() {
                if let Some(line) = user.sweep.poll(&self.remote, &self.dial) {
                    user.client.send(&line);
                }
            }
        }
    }

    fn broadcast(&self, line: &str) {
        for user in self.users.values() {
            user.client.send(line);
        }
    }

    fn frequency_line(&self) -> String {
        format!("T{}", self.dial.khz())
    }

    fn announce_frequency(&self) {
        self.broadcast(&self.frequency_line());
    }

    fn announce_users(&self) {
        self.broadcast(&format!("o{},0", self.users.len()));
    }

    /// XDR-GTK takes a level as the end of its sweep.
    fn signal(&self, signal: XdrSignal) {
        let line = signal.line(self.is_mono_forced);
        for user in self.users.values().filter(|user| !user.sweep.is_running()) {
            user.client.send(&line);
        }
    }

    fn client_event(&mut self, event: ClientEvent) {
        match event {
            ClientEvent::Joined(client) => self.admit(client),
            ClientEvent::Asked(peer, request) => self.carry_out(peer, request),
            ClientEvent::Left(peer) => {
                self.users.remove(&peer);
                self.announce_users();
            }
            ClientEvent::Refused(peer, reason) => note!("biphase: XDR: refused {peer}: {reason}"),
        }
    }

    /// The first user sets the tuner up, and later ones take it as it is.
    fn admit(&mut self, client: Client) {
        note!("biphase: XDR: {} logged in", client.peer);
        let knows_frequency = !self.users.is_empty();
        if knows_frequency {
            client.send(&self.frequency_line());
            for line in self.settings.values() {
                client.send(line);
            }
        }
        self.users.insert(client.peer, User { client, sweep: Sweep::new(), knows_frequency });
        self.announce_users();
    }

    fn carry_out(&mut self, peer: SocketAddr, request: Request) {
        let frequency_line = self.frequency_line();
        let Some(user) = self.users.get_mut(&peer) else { return };
        match request {
            Request::Start => {
                user.client.send("OK");
                if !std::mem::replace(&mut user.knows_frequency, true) {
                    user.client.send(&frequency_line);
                }
            }
            Request::Tune { khz } => {
                user.sweep.repeats = false;
                self.tune(peer, khz);
            }
            Request::Deemphasis(number) => {
                self.remote.set_deemphasis(DEEMPHASES_US[usize::from(number)]);
                self.confirm(format!("D{number}"));
            }
            Request::ForceMono(is_forced) => {
                self.is_mono_forced = is_forced;
                self.remote.force_mono(is_forced);
                self.confirm(format!("B{}", u8::from(is_forced)));
            }
            Request::Setting(line) => self.confirm(line),
            Request::Fixed(line) => self.confirm(line.into()),
            Request::SweepFirst { khz } => user.sweep.first_khz = khz,
            Request::SweepLast { khz } => user.sweep.last_khz = khz,
            Request::SweepStep { khz } => user.sweep.step_khz = khz,
            Request::SweepBandwidth { hz } => user.sweep.bandwidth_hz = hz,
            Request::Sweep { repeats } => {
                user.sweep.repeats = repeats;
                user.sweep.start(&self.remote, &self.dial);
            }
            Request::StopSweep | Request::End => user.sweep.repeats = false,
        }
    }

    fn confirm(&mut self, line: String) {
        self.broadcast(&line);
        self.settings.extend(line.chars().next().map(|letter| (letter, line)));
    }

    fn tune(&mut self, peer: SocketAddr, khz: u32) {
        if self.dial.can_tune() {
            self.next_tuning = Some((peer, khz));
        } else {
            self.dial.label_khz = khz;
            self.announce_frequency();
        }
    }

    /// Success comes as [`Event::Tuned`]. After a refusal the client is shown where the tuner is.
    fn poll_tuning(&mut self) {
        if let Some((peer, answer)) = &self.tuning {
            let refusal = match answer.try_recv() {
                Err(TryRecvError::Empty) => return,
                Err(TryRecvError::Disconnected) => Some("the receiver is busy".into()),
                Ok(result) => result.err(),
            };
            if let Some(reason) = refusal {
                note!("biphase: XDR: cannot tune: {reason}");
                if let Some(user) = self.users.get(peer) {
                    user.client.send(&self.frequency_line());
                }
            }
        }
        let next = self.next_tuning.take();
        self.tuning = next.map(|(peer, khz)| (peer, self.remote.tune(self.dial.hz_of(khz))));
    }

    fn close(self) {
        self.broadcast("X");
        let writers: Vec<_> = self.users.into_values().map(|user| user.client.close()).collect();
        let deadline = Instant::now() + CLOSE_TIMEOUT;
        while writers.iter().any(|writer| !writer.is_finished()) && Instant::now() < deadline {
            thread::sleep(POLL_INTERVAL);
        }
    }
}
