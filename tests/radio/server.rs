//! A server on loopback that behaves as `rtl_tcp` does.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use crate::command;

/// Of a dongle with an R820T.
const GREETING: &[u8] = b"RTL0\0\0\0\x05\0\0\0\x1D";
pub(crate) const TRANSFER_BYTES: usize = 256 * 1024;

pub(crate) struct Server {
    pub(crate) listener: TcpListener,
    pub(crate) folder: TempDir,
}

impl Server {
    pub(crate) fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        Self { listener, folder: tempfile::tempdir().unwrap() }
    }

    pub(crate) fn client(&self, arguments: &str) -> std::process::Command {
        let address = self.listener.local_addr().unwrap();
        command(self.folder.path(), &format!("{arguments} --rtl-tcp {address}"))
    }

    /// The next client, and the commands that it sends. The test sends the samples.
    pub(crate) fn accept(&self) -> (TcpStream, Receiver<(u8, i32)>) {
        let mut stream = self.listener.accept().unwrap().0;
        stream.write_all(GREETING).unwrap();
        let mut upstream = stream.try_clone().unwrap();
        let (sender, commands) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 5];
            while upstream.read_exact(&mut bytes).is_ok() && sender.send(parse(bytes)).is_ok() {}
        });
        (stream, commands)
    }

    /// Serves so many clients in turn, over a link that carries `link_share` of the samples. Each
    /// byte is the [`mark`] of the frequency that it was taken at. Returns a count of the clients.
    pub(crate) fn serve_marks(&self, link_share: f64, clients: usize) -> Arc<AtomicUsize> {
        let listener = self.listener.try_clone().unwrap();
        let count = Arc::new(AtomicUsize::new(0));
        let served = count.clone();
        std::thread::spawn(move || {
            let mut dongle = Dongle { rate_hz: 2_048_000, center_hz: 100_000_000 };
            for stream in listener.incoming().take(clients) {
                served.fetch_add(1, Ordering::Relaxed);
                let _ = dongle.serve(stream.unwrap(), link_share);
            }
        });
        count
    }

    /// What `--record air` has left.
    pub(crate) fn recording(&self) -> (Value, Vec<u8>) {
        let read = |name| std::fs::read(self.folder.path().join(name)).unwrap();
        (serde_json::from_slice(&read("air.sigmf-meta")).unwrap(), read("air.sigmf-data"))
    }
}

pub(crate) fn mark(center_hz: i32) -> u8 {
    64 + (center_hz / 100_000 % 128) as u8
}

fn parse([code, value @ ..]: [u8; 5]) -> (u8, i32) {
    (code, i32::from_be_bytes(value))
}

/// It keeps its settings from one client to the next.
struct Dongle {
    rate_hz: i32,
    center_hz: i32,
}

impl Dongle {
    /// Samples by the clock into a queue without limit, which ends with the connection. Commands
    /// act at once, and so only behind all that is queued, and the transfer that is under way.
    fn serve(&mut self, mut stream: TcpStream, link_share: f64) -> std::io::Result<()> {
        stream.write_all(GREETING)?;
        stream.set_nonblocking(true)?;
        let mut queue: VecDeque<Vec<u8>> = VecDeque::new();
        let mut under_way = mark(self.center_hz);
        let mut sampled_bytes = 0.0;
        let mut link_bytes = 0.0;
        let mut last = Instant::now();
        loop {
            // Commands go before the time that has passed, so that a loaded machine delays none.
            let now = Instant::now();
            self.take_commands(&mut stream)?;
            let bytes = 2.0 * f64::from(self.rate_hz) * (now - last).as_secs_f64();
            last = now;
            sampled_bytes += bytes;
            while sampled_bytes >= TRANSFER_BYTES as f64 {
                sampled_bytes -= TRANSFER_BYTES as f64;
                queue.push_back(vec![under_way; TRANSFER_BYTES]);
                under_way = mark(self.center_hz);
            }
            link_bytes = if queue.is_empty() { 0.0 } else { link_bytes + link_share * bytes };
            while let Some(transfer) = queue.front_mut().filter(|_| link_bytes >= 1.0) {
                let sent = match stream.write(&transfer[..transfer.len().min(link_bytes as usize)])
                {
                    Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                    other => other?,
                };
                link_bytes -= sent as f64;
                transfer.truncate(transfer.len() - sent);
                queue.pop_front_if(|transfer| transfer.is_empty());
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn take_commands(&mut self, stream: &mut TcpStream) -> std::io::Result<()> {
        let mut bytes = [0; 5];
        loop {
            match stream.read_exact(&mut bytes).map(|()| parse(bytes)) {
                Ok((1, hz)) => self.center_hz = hz,
                Ok((2, hz)) => self.rate_hz = hz,
                Ok(_) => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(()),
                Err(error) => return Err(error),
            }
        }
    }
}
