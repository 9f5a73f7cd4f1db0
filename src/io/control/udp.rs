//! Commands over UDP. Each datagram stands alone, and its replies go back in one.

use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::thread;
use std::time::Duration;

use super::session::Session;

const MAX_DATAGRAM_BYTES: usize = 65_536;
/// Longer replies are not sent, so that a forged sender cannot turn us on someone else.
const MAX_REPLY_BYTES: usize = 4096;
const RETRY_INTERVAL: Duration = Duration::from_millis(10);

/// Returns where it listens.
pub(crate) fn serve_udp(address: SocketAddr, unused: impl Session) -> io::Result<SocketAddr> {
    let socket = UdpSocket::bind(address)?;
    let address = socket.local_addr()?;
    thread::Builder::new().spawn(move || {
        let mut datagram = vec![0; MAX_DATAGRAM_BYTES];
        loop {
            // Windows reports here that an earlier reply found nobody.
            let Ok((count, sender)) = socket.recv_from(&mut datagram) else {
                thread::sleep(RETRY_INTERVAL);
                continue;
            };
            let mut session = unused.clone();
            let mut reply = Vec::new();
            if session.receive(&datagram[..count], &mut reply).is_continue() {
                session.finish(&mut reply);
            }
            if (1..=MAX_REPLY_BYTES).contains(&reply.len()) {
                let _ = socket.send_to(&reply, sender);
            }
        }
    })?;
    Ok(address)
}
