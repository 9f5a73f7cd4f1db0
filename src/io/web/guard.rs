//! Who may read, and who may tune.
//!
//! A browser lets any site send requests to this machine. `Origin` and `Sec-Fetch-Site` give such a
//! request away. A site can also point its own name at this machine (DNS rebinding), and then only
//! `Host` does, so the only names taken are those that no outsider can register.

use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use hyper::header::{HOST, ORIGIN};
use hyper::http::uri::Authority;
use hyper::{HeaderMap, StatusCode};
use sha1::{Digest, Sha1};

const PRIVATE_DOMAINS: [&str; 5] = [".localhost", ".local", ".lan", ".home.arpa", ".internal"];
/// After a wrong password none is looked at for this long, which makes guessing slow.
const LOCKOUT: Duration = Duration::from_secs(1);

pub(super) type Refusal = (StatusCode, &'static str);

#[derive(Clone, Debug, Default)]
pub(crate) struct Access {
    pub(crate) password: Option<String>,
    /// Public names under which the server is reached.
    pub(crate) hosts: Vec<String>,
}

pub(super) struct Guard {
    access: Access,
    /// Only this machine can reach the server.
    is_private: bool,
    last_wrong: Mutex<Option<Instant>>,
}

impl Access {
    /// Whether anyone at all can tune through a server at this address.
    pub(crate) fn allows_tuning(&self, address: IpAddr) -> bool {
        self.password.is_some() || self.is_private(address)
    }

    /// A public name on loopback means that a proxy stands in front.
    fn is_private(&self, address: IpAddr) -> bool {
        address.is_loopback() && self.hosts.is_empty()
    }
}

impl Guard {
    pub(super) fn new(access: Access, address: IpAddr) -> Self {
        Self { is_private: access.is_private(address), access, last_wrong: Mutex::default() }
    }

    /// A link on another site may lead to the page, but to nothing else.
    pub(super) fn check_request(&self, headers: &HeaderMap, is_page: bool) -> Result<(), Refusal> {
        let header = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or("?"));
        let host = header(HOST.as_str()).unwrap_or_default();
        if !self.is_own_host(host) {
            return Err((
                StatusCode::FORBIDDEN,
                "This is not a name of this receiver. Use its address, or allow it with --web-host.",
            ));
        }
        let is_own_origin = header(ORIGIN.as_str()).is_none_or(|origin| {
            let named = origin.strip_prefix("http://").or(origin.strip_prefix("https://"));
            named.is_some_and(|named| named.eq_ignore_ascii_case(host))
        });
        let is_own_site = matches!(header("sec-fetch-site"), None | Some("same-origin" | "none"));
        if is_own_origin && (is_own_site || is_page) {
            return Ok(());
        }
        Err((StatusCode::FORBIDDEN, "Another site may not use this receiver."))
    }

    fn is_own_host(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host().trim_end_matches('.').to_ascii_lowercase();
        let is_address = name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        is_address
            || !name.contains('.')
            || PRIVATE_DOMAINS.iter().any(|domain| name.ends_with(domain))
            || self.access.hosts.iter().any(|own| own.eq_ignore_ascii_case(&name))
    }

    pub(super) fn check_password(&self, given: &str, now: Instant) -> Result<(), Refusal> {
        let password = match &self.access.password {
            Some(password) => password,
            None if self.is_private => return Ok(()),
            None => {
                return Err((
                    StatusCode::FORBIDDEN,
                    "Tuning over the network is off: start the receiver with --web-password.",
                ));
            }
        };
        if given.is_empty() {
            return Err((StatusCode::UNAUTHORIZED, "Tuning needs the password."));
        }
        let mut last_wrong = self.last_wrong.lock().unwrap_or_else(PoisonError::into_inner);
        if last_wrong.is_some_and(|then| now < then + LOCKOUT) {
            return Err((StatusCode::TOO_MANY_REQUESTS, "Wait a second, and try again."));
        }
        // The time that it takes to compare digests tells nothing of the password.
        if Sha1::digest(given) == Sha1::digest(password) {
            return Ok(());
        }
        *last_wrong = Some(now);
        Err((StatusCode::UNAUTHORIZED, "The password is wrong."))
    }
}
