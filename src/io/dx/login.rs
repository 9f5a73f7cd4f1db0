//! The log-in: we send a salt, and the client answers with SHA-1 of the salt and the password.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use sha1::{Digest, Sha1};

const SALT_BYTES: usize = 8;
const HASH_BYTES: usize = 20;
const LOGIN_TIMEOUT: Duration = Duration::from_secs(10);

/// Whether the client knows the password. With none set, any hash will do.
pub(super) fn log_in(mut stream: &TcpStream, password: Option<&str>) -> io::Result<bool> {
    let mut random = [0; SALT_BYTES];
    getrandom::fill(&mut random).map_err(|error| io::Error::other(error.to_string()))?;
    let salt = hex::encode(random);
    // XDR-GTK needs it in one piece.
    stream.write_all(format!("{salt}\n").as_bytes())?;
    let mut hash = [0; HASH_BYTES];
    let is_hash = hex::decode_to_slice(read_answer(stream)?.trim_ascii(), &mut hash).is_ok();
    stream.set_read_timeout(None)?;
    Ok(is_hash && password.is_none_or(|password| is_right(&hash, &salt, password)))
}

/// Byte by byte, since the first command may come in the same packet.
fn read_answer(mut stream: &TcpStream) -> io::Result<Vec<u8>> {
    let deadline = Instant::now() + LOGIN_TIMEOUT;
    let mut answer = Vec::new();
    while answer.last() != Some(&b'\n') && answer.len() < 2 * HASH_BYTES + "\r\n".len() {
        // With no time left this is an error too.
        stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
        let mut byte = [0];
        stream.read_exact(&mut byte)?;
        answer.extend(byte);
    }
    Ok(answer)
}

fn is_right(hash: &[u8; HASH_BYTES], salt: &str, password: &str) -> bool {
    Sha1::digest(format!("{salt}{password}"))[..] == hash[..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_is_of_the_salt_and_then_the_password() {
        // The example of FIPS 180 for "abc".
        let hash = hex::decode("a9993e364706816aba3e25717850c26c9cd0d89d").unwrap();
        let hash = hash.try_into().unwrap();
        assert!(is_right(&hash, "ab", "c") && !is_right(&hash, "c", "ab"));
    }
}
