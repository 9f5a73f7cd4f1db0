//! Commands over TCP.
//!
//! Playout scripts open a connection for each line. One thread reads all clients, the oldest first,
//! so that those lines take effect in the order in which they were sent.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use super::session::{PAUSE, Session};
use crate::io::tcp::Listener;

const MAX_CLIENTS: usize = 32;
/// When all places are taken, a client that has been silent this long makes room. It may be one
/// whose machine has gone without a word.
const IDLE_TIMEOUT: Duration = Duration::from_secs(60);
/// A client that has left this much of its replies unread gets no more of them.
const MAX_UNSENT_BYTES: usize = 64 * 1024;
/// No client is read for longer than this many bytes at a time, so that each gets its turn.
const TURN_BYTES: usize = 16 * 1024;
/// Shorter answers sooner, and wakes more often while a client is connected.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

struct Client<S> {
    stream: TcpStream,
    /// `None` once it has sent all.
    session: Option<S>,
    unsent: Vec<u8>,
    last_heard: Instant,
}

/// Returns where it listens.
pub(crate) fn serve_tcp(address: SocketAddr, session: impl Session) -> io::Result<SocketAddr> {
    let listener = Listener::bind(address)?;
    let address = listener.address();
    let (sender, arrivals) = mpsc::sync_channel(0);
    listener.spawn(move |stream, _| match sender.send(stream) {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    })?;
    thread::Builder::new().spawn(move || serve(&arrivals, &session))?;
    Ok(address)
}

fn serve<S: Session>(arrivals: &Receiver<TcpStream>, session: &S) {
    let mut clients: Vec<Client<S>> = Vec::new();
    let mut buffer = vec![0; TURN_BYTES];
    let mut is_busy = false;
    loop {
        let arrival = match (clients.is_empty(), is_busy) {
            (true, _) => arrivals.recv().ok(),
            (false, true) => arrivals.try_recv().ok(),
            (false, false) => arrivals.recv_timeout(POLL_INTERVAL).ok(),
        };
        is_busy = false;
        for client in &mut clients {
            is_busy |= client.read(&mut buffer);
            client.write();
        }
        clients.retain(|client| !client.is_done());
        if let Some(stream) = arrival {
            admit(&mut clients, stream, session);
            is_busy = true;
        }
    }
}

fn admit<S: Session>(clients: &mut Vec<Client<S>>, mut stream: TcpStream, session: &S) {
    if stream.set_nonblocking(true).is_err() {
        return;
    }
    if clients.len() >= MAX_CLIENTS {
        let most_idle = (0..clients.len()).min_by_key(|index| clients[*index].last_heard);
        match most_idle.filter(|index| clients[*index].last_heard.elapsed() > IDLE_TIMEOUT) {
            Some(index) => drop(clients.remove(index)),
            None => {
                let _ = stream.write(format!("ERROR more than {MAX_CLIENTS} clients\n").as_bytes());
                return;
            }
        }
    }
    let session = Some(session.clone());
    clients.push(Client { stream, session, unsent: Vec::new(), last_heard: Instant::now() });
}

impl<S: Session> Client<S> {
    /// Returns whether it may have more to read at once.
    fn read(&mut self, buffer: &mut [u8]) -> bool {
        let mut reply = Vec::new();
        let mut budget = buffer.len();
        // On to the end, since a last line may have no ending.
        while let Some(mut session) = self.session.take_if(|_| budget > 0) {
            match self.stream.read(&mut buffer[..budget]) {
                Ok(count @ 1..) => {
                    budget -= count;
                    self.last_heard = Instant::now();
                    if session.receive(&buffer[..count], &mut reply).is_continue() {
                        self.session = Some(session);
                    }
                }
                Err(error) if is_passing(&error) => {
                    if self.last_heard.elapsed() > PAUSE {
                        session.pause(&mut reply);
                    }
                    self.session = Some(session);
                    break;
                }
                Ok(0) | Err(_) => session.finish(&mut reply),
            }
        }
        if self.unsent.len() < MAX_UNSENT_BYTES {
            self.unsent.extend(reply);
        }
        budget == 0
    }

    fn write(&mut self) {
        if self.unsent.is_empty() {
            return;
        }
        match self.stream.write(&self.unsent) {
            Ok(count) => drop(self.unsent.drain(..count)),
            Err(error) if is_passing(&error) => {}
            // What it sent before it left still counts.
            Err(_) => self.unsent.clear(),
        }
    }

    fn is_done(&self) -> bool {
        self.session.is_none() && (self.unsent.is_empty() || self.last_heard.elapsed() > PAUSE)
    }
}

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
