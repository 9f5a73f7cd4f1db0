//! Takes in clients, and reads their requests.

use std::collections::VecDeque;
use std::io::{self, BufReader, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::client::Client;
use super::login::log_in;
use super::request::Request;
use crate::io::tcp::Listener;
use crate::io::text::Lines;

const MAX_CLIENTS: usize = 32;
/// Connections that have not logged in. The oldest makes room, so silent ones lock no one out.
const MAX_LOGINS: usize = 64;
/// A longer line is passed over.
const MAX_LINE_BYTES: usize = 64;
/// Holds a client to 500 requests a second.
const REQUEST_INTERVAL: Duration = Duration::from_millis(2);
/// A client that takes nothing for this long has gone.
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);

/// A client is known by its address.
pub(crate) enum ClientEvent {
    Joined(Client),
    Asked(SocketAddr, Request),
    Left(SocketAddr),
    Refused(SocketAddr, String),
}

struct Server<F> {
    password: Option<String>,
    report: F,
    places: Mutex<Places>,
}

#[derive(Default)]
struct Places {
    logins: VecDeque<Arc<TcpStream>>,
    clients: usize,
}

/// Returns where it listens. `report` is called from the clients' threads.
pub(crate) fn serve(
    address: SocketAddr,
    password: Option<String>,
    report: impl Fn(ClientEvent) + Send + Sync + 'static,
) -> io::Result<SocketAddr> {
    let listener = Listener::bind(address)?;
    let address = listener.address();
    let server = Arc::new(Server { password, report, places: Mutex::default() });
    listener.spawn(move |stream, peer| {
        let stream = Arc::new(stream);
        server.make_room(&stream);
        let server = Arc::clone(&server);
        let _ = thread::Builder::new().spawn(move || server.converse(&stream, peer));
        ControlFlow::Continue(())
    })?;
    Ok(address)
}

impl<F: Fn(ClientEvent)> Server<F> {
    fn places(&self) -> MutexGuard<'_, Places> {
        self.places.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn make_room(&self, stream: &Arc<TcpStream>) {
        let mut places = self.places();
        if places.logins.len() >= MAX_LOGINS
            && let Some(oldest) = places.logins.pop_front()
        {
            let _ = oldest.shutdown(Shutdown::Both);
        }
        places.logins.push_back(Arc::clone(stream));
    }

    fn converse(&self, stream: &Arc<TcpStream>, peer: SocketAddr) {
        let login = stream
            .set_write_timeout(Some(WRITE_TIMEOUT))
            .and_then(|()| log_in(stream, self.password.as_deref()));
        self.places().logins.retain(|other| !Arc::ptr_eq(other, stream));
        match login {
            Ok(true) if self.take_place() => {
                self.read_requests(stream, peer);
                self.places().clients -= 1;
            }
            Ok(true) => self.refuse(stream, peer, "X", format!("there are {MAX_CLIENTS} clients")),
            Ok(false) => self.refuse(stream, peer, "a0", "its password is wrong".into()),
            Err(_) => {}
        }
    }

    fn take_place(&self) -> bool {
        let mut places = self.places();
        let has_room = places.clients < MAX_CLIENTS;
        places.clients += usize::from(has_room);
        has_room
    }

    fn refuse(&self, mut stream: &TcpStream, peer: SocketAddr, line: &str, reason: String) {
        let _ = stream.write_all(format!("{line}\n").as_bytes());
        (self.report)(ClientEvent::Refused(peer, reason));
        // Closing over unread input would reset the connection, and lose the answer.
        let _ = stream.shutdown(Shutdown::Write);
        if stream.set_nonblocking(true).is_ok() {
            let _ = io::Read::read(&mut stream, &mut [0; 4096]);
        }
    }

    fn read_requests(&self, stream: &Arc<TcpStream>, peer: SocketAddr) {
        let Ok(client) = Client::start(Arc::clone(stream), peer) else { return };
        (self.report)(ClientEvent::Joined(client));
        let mut lines = Lines::new(BufReader::new(&**stream));
        while let Ok(Some(line)) = lines.next() {
            match Request::parse(line).filter(|_| line.len() <= MAX_LINE_BYTES) {
                Some(Request::End) => break,
                Some(request) => (self.report)(ClientEvent::Asked(peer, request)),
                None => {}
            }
            thread::sleep(REQUEST_INTERVAL);
        }
        (self.report)(ClientEvent::Left(peer));
    }
}
