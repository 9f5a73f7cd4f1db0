use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpStream};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use hyper::StatusCode;
use serde_json::json;

use super::guard::Guard;
use super::routes::MAX_STREAMS;
use super::server::MAX_CONNECTIONS;
use super::*;
use crate::io::tcp::Listener;

struct Served {
    address: SocketAddr,
    site: Arc<Site>,
    tuned: mpsc::Receiver<f64>,
}

impl Served {
    fn new(access: Access) -> Self {
        let (tunings, tuned) = mpsc::channel();
        let tune = move |hz| {
            tunings.send(hz).unwrap();
            let (reply, answer) = mpsc::channel();
            reply.send(if hz > 0.0 { Ok(()) } else { Err("out of reach".into()) }).unwrap();
            answer
        };
        let files = |path: &str| {
            (path == "/").then(|| Resource { media_type: "text/html", bytes: "page".into() })
        };
        let site = Arc::new(Site::new(files, None, Box::new(tune)));
        site.publish("stations", &json!([]));
        let listener = Listener::bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
        let address = listener.address();
        serve(listener, Arc::clone(&site), access).unwrap();
        Self { address, site, tuned }
    }

    fn send(&self, line: &str, headers: &str, body: &str) -> BufReader<TcpStream> {
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let head = format!("{line} HTTP/1.1\r\n{headers}\r\nContent-Length: {}", body.len());
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        BufReader::new(stream)
    }

    fn status(&self, line: &str, headers: &str, body: &str) -> u16 {
        status(&mut self.send(line, headers, body))
    }

    fn tune(&self, body: &str) -> u16 {
        self.status("POST /api/tune", "Host: localhost", body)
    }
}

fn status(response: &mut impl Read) -> u16 {
    let mut start = [0; "HTTP/1.1 200".len()];
    response.read_exact(&mut start).unwrap();
    String::from_utf8_lossy(&start[9..]).parse().unwrap()
}

#[test]
fn only_names_that_no_outsider_can_have_are_served() {
    let served = Served::new(Access { hosts: vec!["Radio.example".into()], ..Access::default() });
    let get = |host| served.status("GET /api/stations", &format!("Host: {host}"), "");
    for own in ["localhost:80", "127.0.0.1:9", "[::1]:80", "pi", "Pi.local.", "radio.example:443"] {
        assert_eq!(get(own), 200, "{own}");
    }
    for foreign in ["other.example", "localhost.other.example", "127.0.0.1.other.example", ""] {
        assert_eq!(get(foreign), 403, "{foreign}");
    }
}

#[test]
fn another_site_can_link_to_the_page_and_do_no_more() {
    let served = Served::new(Access::default());
    for mark in [
        "Origin: http://other.example",
        "Origin: http://localhost:2",
        "Origin: null",
        "Sec-Fetch-Site: cross-site",
        "Sec-Fetch-Site: same-site",
    ] {
        let headers = format!("Host: localhost:1\r\n{mark}");
        assert_eq!(served.status("GET /api/stations", &headers, ""), 403, "{mark}");
        assert_eq!(served.status("POST /api/tune", &headers, r#"{"frequency":1}"#), 403, "{mark}");
    }
    assert_eq!(served.status("GET /", "Host: localhost\r\nSec-Fetch-Site: cross-site", ""), 200);
    let own = "Host: localhost:1\r\nOrigin: http://localhost:1";
    assert_eq!(served.status("POST /api/tune", own, r#"{"frequency":2}"#), 200);
    assert_eq!(served.tuned.try_iter().collect::<Vec<_>>(), [2.0]);
}

#[test]
fn a_bad_request_tunes_nothing() {
    let served = Served::new(Access::default());
    assert_eq!(served.tune("98.5"), 400);
    assert_eq!(served.tune(r#"{"frequency":1e999}"#), 400);
    assert_eq!(served.tune(&format!(r#"{{"frequency":1{}}}"#, " ".repeat(2000))), 413);
    assert_eq!(served.status("GET /api/tune?frequency=1", "Host: localhost", ""), 405);
    let long = format!("Host: localhost\r\nCookie: {}", "a".repeat(40_000));
    assert_eq!(served.status("GET /", &long, ""), 431);
    assert_eq!(served.status("GET /api/../Cargo.toml", "Host: localhost", ""), 404);
    assert!(served.tuned.try_recv().is_err());
    assert_eq!(served.tune(r#"{"frequency":-1}"#), 422);
}

#[test]
fn off_loopback_tuning_needs_the_password() {
    let everywhere = Ipv4Addr::UNSPECIFIED.into();
    let start = Instant::now();
    let refusal = |guard: &Guard, password, seconds| {
        let now = start + Duration::from_secs_f64(seconds);
        guard.check_password(password, now).err().map(|(status, _)| status)
    };
    let open = Guard::new(Access::default(), everywhere);
    assert_eq!(refusal(&open, "any", 0.0), Some(StatusCode::FORBIDDEN));

    let access = Access { password: Some("right".into()), ..Access::default() };
    let locked = Guard::new(access, everywhere);
    assert_eq!(refusal(&locked, "", 0.0), Some(StatusCode::UNAUTHORIZED));
    assert_eq!(refusal(&locked, "right", 0.1), None);
    assert_eq!(refusal(&locked, "wrong", 0.2), Some(StatusCode::UNAUTHORIZED));
    assert_eq!(refusal(&locked, "right", 0.3), Some(StatusCode::TOO_MANY_REQUESTS));
    assert_eq!(refusal(&locked, "right", 1.3), None);

    let proxied = Served::new(Access { hosts: vec!["radio.example".into()], ..Access::default() });
    assert_eq!(proxied.tune(r#"{"frequency":1}"#), 403);
}

#[test]
fn silent_and_slow_clients_hold_up_no_one() {
    let served = Served::new(Access::default());
    let connect = |_| TcpStream::connect(served.address).unwrap();
    let _silent: Vec<TcpStream> = (0..MAX_CONNECTIONS + 8).map(connect).collect();
    let mut slow = served.send("GET /api/events", "Host: localhost", "");
    assert_eq!(status(&mut slow), 200);
    for _ in 0..100 {
        served.site.publish("band", &json!("x".repeat(100_000)));
    }
    served.site.publish("state", &json!("line\nbreak"));
    let events = served.send("GET /api/events", "Host: localhost", "");
    assert!(events.lines().any(|line| line.unwrap() == r#"data: "line\nbreak""#));
}

#[test]
fn streams_past_the_limit_are_refused() {
    let served = Served::new(Access::default());
    assert!(!served.site.has_listeners());
    let mut open = Vec::new();
    for _ in 0..MAX_STREAMS {
        let mut sound = served.send("GET /api/sound", "Host: localhost", "");
        assert_eq!(status(&mut sound), 200);
        open.push(sound);
    }
    assert!(served.site.has_listeners());
    assert_eq!(served.status("GET /api/sound", "Host: localhost", ""), 503);
    assert_eq!(served.status("GET /", "Host: localhost", ""), 200);
}
