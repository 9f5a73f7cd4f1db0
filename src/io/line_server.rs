//! Lines to every TCP client. Each client has a thread of its own, so none can hold up another.

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::Context;

use super::note::note;
use super::tcp::Listener;

type Notify = fn(&str);

/// A client this far behind is dropped. Clients share the lines, so this bounds them all.
const MAX_BACKLOG_BYTES: usize = 8 << 20;
/// What a queue spends on an entry beside its text.
const ENTRY_BYTES: usize = 64;
const MAX_CLIENTS: usize = 256;
/// How long the clients have, at the end, to take what is left.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// `relay` passes a longer line on in pieces.
const BUFFER_BYTES: usize = 64 * 1024;

/// When it is dropped, it lets its clients catch up and then closes their connections.
pub(crate) struct LineServer {
    address: SocketAddr,
    clients: Arc<Mutex<Vec<Client>>>,
    notify: Notify,
}

struct Client {
    stream: Arc<TcpStream>,
    peer: SocketAddr,
    queue: mpsc::Sender<Arc<[u8]>>,
    backlog: Arc<AtomicUsize>,
    writer: JoinHandle<io::Result<()>>,
}

/// Listens, and says where, which is how port 0 becomes known.
pub(crate) fn serve(address: SocketAddr, what: &str) -> anyhow::Result<LineServer> {
    serve_with_greeting(address, what, "")
}

/// Each client gets `greeting` before any line.
pub(crate) fn serve_with_greeting(
    address: SocketAddr,
    what: &str,
    greeting: &str,
) -> anyhow::Result<LineServer> {
    let server = LineServer::listen(address, greeting, |event| note!("biphase: {event}"))
        .with_context(|| format!("cannot listen on {address}"))?;
    note!("biphase: serving {what} on {}", server.address());
    Ok(server)
}

impl LineServer {
    fn listen(address: SocketAddr, greeting: &str, notify: Notify) -> io::Result<Self> {
        let greeting = greeting.to_owned();
        let listener = Listener::bind(address)?;
        let server = Self { address: listener.address(), clients: Arc::default(), notify };
        let clients = Arc::downgrade(&server.clients);
        listener.spawn(move |stream, peer| {
            let Some(clients) = clients.upgrade() else { return ControlFlow::Break(()) };
            if let Ok(client) = Client::start(stream, peer, greeting.clone()) {
                admit(&mut lock(&clients), client, notify);
            }
            ControlFlow::Continue(())
        })?;
        Ok(server)
    }

    pub(crate) fn address(&self) -> SocketAddr {
        self.address
    }

    /// Queues whole lines for everyone who is connected now. Never waits for a client.
    pub(crate) fn send(&self, lines: &[u8]) {
        let lines = Arc::<[u8]>::from(lines);
        lock(&self.clients).retain(|client| {
            if client.backlog.fetch_add(lines.len() + ENTRY_BYTES, Relaxed) > MAX_BACKLOG_BYTES {
                (self.notify)(&format!("dropped {}, which does not keep up", client.peer));
                client.disconnect();
                return false;
            }
            client.queue.send(Arc::clone(&lines)).is_ok()
        });
    }

    /// Sends the lines of `input` until it ends.
    pub(crate) fn relay(&self, mut input: impl Read) -> io::Result<()> {
        let mut buffer = vec![0; BUFFER_BYTES];
        let mut held = 0;
        loop {
            match input.read(&mut buffer[held..]) {
                Ok(0) => break,
                Ok(count) => held += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            }
            // Only whole lines, so that a new client starts at the start of one.
            let whole = match buffer[..held].iter().rposition(|byte| *byte == b'\n') {
                Some(end) => end + 1,
                None if held == BUFFER_BYTES => held,
                None => continue,
            };
            self.send(&buffer[..whole]);
            buffer.copy_within(whole..held, 0);
            held -= whole;
        }
        if held > 0 {
            self.send(&[&buffer[..held], b"\n"].concat());
        }
        Ok(())
    }
}

impl Drop for LineServer {
    fn drop(&mut self) {
        // A writer ends once its queue is closed and empty.
        let closing: Vec<_> = lock(&self.clients).drain(..).map(|c| (c.writer, c.stream)).collect();
        let deadline = Instant::now() + CLOSE_TIMEOUT;
        for (writer, stream) in closing {
            while !writer.is_finished() && Instant::now() < deadline {
                thread::sleep(POLL_INTERVAL);
            }
            // Closing over unread input would reset the connection and lose the last lines.
            discard_input(&stream);
            let _ = stream.shutdown(Shutdown::Both);
        }
    }
}

fn lock(clients: &Mutex<Vec<Client>>) -> MutexGuard<'_, Vec<Client>> {
    clients.lock().unwrap_or_else(PoisonError::into_inner)
}

fn admit(clients: &mut Vec<Client>, client: Client, notify: Notify) {
    // While nothing is sent, no write fails to show who has gone.
    if clients.len() >= MAX_CLIENTS {
        for old in clients.extract_if(.., |old| old.has_hung_up()) {
            old.disconnect();
        }
    }
    if clients.len() < MAX_CLIENTS {
        notify(&format!("{} connected", client.peer));
        clients.push(client);
    } else {
        notify(&format!("refused {}: there are {MAX_CLIENTS} clients already", client.peer));
    }
}

/// Leaves the stream non-blocking.
fn discard_input(stream: &TcpStream) {
    if stream.set_nonblocking(true).is_ok() {
        let _ = io::copy(&mut stream.take(MAX_BACKLOG_BYTES as u64), &mut io::sink());
    }
}

impl Client {
    fn start(stream: TcpStream, peer: SocketAddr, greeting: String) -> io::Result<Self> {
        // Only so that `has_hung_up` does not wait.
        stream.set_read_timeout(Some(Duration::from_micros(1)))?;
        let stream = Arc::new(stream);
        let backlog = Arc::new(AtomicUsize::new(0));
        let (queue, queued) = mpsc::channel::<Arc<[u8]>>();
        let socket = Arc::clone(&stream);
        let unsent = Arc::clone(&backlog);
        let writer = thread::Builder::new().spawn(move || {
            let mut out = BufWriter::new(&*socket);
            out.write_all(greeting.as_bytes())?;
            out.flush()?;
            while let Ok(first) = queued.recv() {
                for lines in std::iter::once(first).chain(queued.try_iter()) {
                    out.write_all(&lines)?;
                    unsent.fetch_sub(lines.len() + ENTRY_BYTES, Relaxed);
                }
                out.flush()?;
            }
            Ok(())
        })?;
        Ok(Self { stream, peer, queue, backlog, writer })
    }

    fn has_hung_up(&self) -> bool {
        match (&*self.stream).read(&mut [0; 4096]) {
            Ok(count) => count == 0,
            Err(error) => !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut),
        }
    }

    /// Also frees a writer that is stuck.
    fn disconnect(&self) {
        let _ = self.stream.shutdown(Shutdown::Both);
    }
}
