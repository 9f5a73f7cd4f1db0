//! The way to one client. It has a thread of its own, so it can hold up no other.

use std::io::{self, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};

/// A client this many lines behind, beside what its socket holds, is dropped. That is half a minute.
const MAX_WAITING_LINES: usize = 1024;

pub(crate) struct Client {
    pub(crate) peer: SocketAddr,
    stream: Arc<TcpStream>,
    queue: SyncSender<String>,
    writer: JoinHandle<()>,
}

impl Client {
    pub(super) fn start(stream: Arc<TcpStream>, peer: SocketAddr) -> io::Result<Self> {
        let (queue, lines) = mpsc::sync_channel::<String>(MAX_WAITING_LINES);
        let socket = Arc::clone(&stream);
        let writer = thread::Builder::new().spawn(move || {
            for line in lines {
                if (&*socket).write_all(line.as_bytes()).is_err() {
                    break;
                }
            }
            let _ = socket.shutdown(Shutdown::Both);
        })?;
        Ok(Self { peer, stream, queue, writer })
    }

    /// Never waits. A client that does not keep up is disconnected, and is then reported as gone.
    pub(crate) fn send(&self, line: &str) {
        if self.queue.try_send(format!("{line}\n")).is_err() {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }

    /// Closes the connection after the lines that wait. The thread ends when that is done.
    pub(crate) fn close(self) -> JoinHandle<()> {
        self.writer
    }
}
