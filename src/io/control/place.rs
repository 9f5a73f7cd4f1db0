//! A place to take commands from, as people type it.

use std::fmt;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::str::FromStr;

use crate::io::tcp;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Fifo(PathBuf),
    Tcp(SocketAddr),
    Udp(SocketAddr),
}

/// `FIFO`, `[tcp:][HOST:]PORT` or `udp:[HOST:]PORT`.
impl FromStr for Place {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let address = |rest: &str| tcp::address(rest.trim_start_matches("//"));
        match text.split_once(':') {
            Some((kind, rest)) if kind.eq_ignore_ascii_case("udp") => address(rest).map(Self::Udp),
            Some((kind, rest)) if kind.eq_ignore_ascii_case("tcp") => address(rest).map(Self::Tcp),
            _ => {
                let last_part = text.rsplit(':').next().unwrap_or(text);
                if text.contains('/') || !last_part.bytes().all(|digit| digit.is_ascii_digit()) {
                    return Ok(Self::Fifo(text.into()));
                }
                address(text).map(Self::Tcp)
            }
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fifo(path) => path.display().fmt(f),
            Self::Tcp(address) => address.fmt(f),
            Self::Udp(address) => write!(f, "udp:{address}"),
        }
    }
}
