//! The one accept loop, which every TCP server uses.

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::ops::ControlFlow;
use std::thread;
use std::time::Duration;

/// After a failure that may pass, such as too many open files.
const RETRY_INTERVAL: Duration = Duration::from_millis(10);

/// Reads `[HOST:]PORT`, where no host means loopback.
pub(crate) fn address(text: &str) -> Result<SocketAddr, String> {
    if let Ok(port) = text.parse() {
        return Ok(SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), port));
    }
    let address = text.to_socket_addrs().ok().and_then(|mut found| found.next());
    address.ok_or("expected a port up to 65535, or a host and a port such as 0.0.0.0:3333".into())
}

/// A port that is open, and not yet served.
pub(crate) struct Listener {
    socket: TcpListener,
    address: SocketAddr,
}

impl Listener {
    pub(crate) fn bind(address: SocketAddr) -> io::Result<Self> {
        let socket = TcpListener::bind(address)?;
        Ok(Self { address: socket.local_addr()?, socket })
    }

    /// With the port that the system chose, if 0 was asked for.
    pub(crate) fn address(&self) -> SocketAddr {
        self.address
    }

    /// Waits for the next client.
    pub(crate) fn accept(&self) -> (TcpStream, SocketAddr) {
        loop {
            match self.socket.accept() {
                Ok((stream, peer)) => {
                    // Lines are short, and are wanted at once.
                    let _ = stream.set_nodelay(true);
                    return (stream, peer);
                }
                Err(_) => thread::sleep(RETRY_INTERVAL),
            }
        }
    }

    /// Hands each client to `admit`, on a thread of its own, until that breaks. It must not wait.
    pub(crate) fn spawn(
        self,
        mut admit: impl FnMut(TcpStream, SocketAddr) -> ControlFlow<()> + Send + 'static,
    ) -> io::Result<()> {
        thread::Builder::new().spawn(move || {
            loop {
                let (stream, peer) = self.accept();
                if admit(stream, peer).is_break() {
                    return;
                }
            }
        })?;
        Ok(())
    }
}
