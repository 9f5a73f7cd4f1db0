//! The roles of `biphase link` as processes on loopback.

mod common;

use std::fs;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use assert_cmd::assert::{Assert, OutputAssertExt};
use common::{assert_says, random_bytes};
use tempfile::TempDir;

/// A folder with the file `in`, and a port for the relay.
struct Link {
    folder: TempDir,
    address: SocketAddr,
    /// A connection on the port keeps the system from giving it to anyone else.
    _reservation: [TcpStream; 2],
}

impl Link {
    fn new(file: &[u8]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("in"), file).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let _reservation = [TcpStream::connect(address).unwrap(), listener.accept().unwrap().0];
        // A process that another test is starting may hold the listener open for a moment.
        drop(listener);
        while TcpStream::connect(address).is_ok() {}
        Self { folder, address, _reservation }
    }

    fn start(&self, role: &str) -> Child {
        self.start_at(role, self.address)
    }

    fn start_at(&self, role: &str, address: SocketAddr) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
        command.current_dir(&self.folder).arg("link").args(role.split(' '));
        if !role.starts_with("demo") {
            let flag = if role.starts_with("relay") { "--listen" } else { "--relay" };
            command.arg(format!("{flag}={address}"));
        }
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Starts the roles in this order and waits for them all.
    fn run<const N: usize>(&self, roles: [&str; N]) -> [Assert; N] {
        let waiting = roles
            .map(|role| self.start(role))
            .map(|child| std::thread::spawn(|| child.wait_with_output()));
        waiting.map(|thread| thread.join().unwrap().unwrap().assert())
    }

    fn received(&self) -> Option<Vec<u8>> {
        fs::read(self.folder.path().join("out")).ok()
    }

    fn connect(&self, greeting: &[u8]) -> TcpStream {
        let mut stream = loop {
            match TcpStream::connect(self.address) {
                Ok(stream) => break stream,
                Err(_) => std::thread::sleep(std::time::Duration::from_millis(5)),
            }
        };
        stream.write_all(greeting).unwrap();
        stream
    }
}

fn finish(child: Child) -> Assert {
    child.wait_with_output().unwrap().assert()
}

/// How many packets passed, and how many failed.
fn verdicts(receiver: &Assert) -> (usize, usize) {
    let text = String::from_utf8_lossy(&receiver.get_output().stdout);
    (text.matches("No error detected").count(), text.matches("ERROR DETECTED").count())
}

#[test]
fn files_arrive_intact_through_a_corrupter_with_retry() {
    for size in [0, 100, 101, 1_000_000] {
        let file = random_bytes(size);
        let link = Link::new(&file);
        let corrupt = "corrupt --rate 0.3 --burst 12 --seed 5";
        let [receiver, ..] =
            link.run(["receive out --retry", "send in", corrupt, "relay"]).map(Assert::success);
        let (passed, failed) = verdicts(&receiver);
        assert_eq!(passed, size.div_ceil(100) + 1);
        assert!(size < 1000 || (4000..5000).contains(&failed), "{failed}");
        assert_eq!(link.received(), Some(file));
    }
}

#[test]
fn the_roles_start_in_any_order_and_all_but_the_closing_packet_is_hit() {
    let mut roles = ["relay", "corrupt", "send in", "receive out"];
    for _ in 0..roles.len() {
        roles.rotate_left(1);
        let link = Link::new(&random_bytes(250));
        fs::write(link.folder.path().join("out"), "old").unwrap();
        for (role, run) in roles.into_iter().zip(link.run(roles)) {
            let run = run.code(if role.contains(' ') { 2 } else { 0 });
            assert_eq!(verdicts(&run), if role == "receive out" { (1, 3) } else { (0, 0) });
        }
        assert_eq!(link.received().unwrap(), b"old");
        assert_eq!(fs::read_dir(&link.folder).unwrap().count(), 2);
    }
}

#[test]
fn the_relay_runs_without_a_corrupter_into_a_pipe() {
    let file = random_bytes(1234);
    let [receiver, ..] =
        Link::new(&file).run(["receive -", "relay --no-corrupter", "send in"]).map(Assert::success);
    assert_says(&receiver.stdout(file), "Packets: 13, damaged: 0");
}

#[test]
fn the_demo_detects_bursts_repairs_with_retry_and_gives_up_on_a_hopeless_line() {
    let file = random_bytes(5000);
    let link = Link::new(&file);
    for burst in 1..=12 {
        let run = finish(link.start(&format!("demo in - --burst {burst} --seed {burst}")));
        assert_says(&run.code(2).stdout(""), "Packets: 50, damaged: 50");
    }
    finish(link.start("demo in out --retry --rate 1")).code(2);
    assert_eq!(link.received(), None);
    assert!(verdicts(&finish(link.start("demo in out --retry")).success()).1 > 0);
    assert_eq!(link.received(), Some(file));
}

#[test]
fn damage_that_slips_past_the_crc_is_not_written() {
    // One 13-bit burst in 2,048 is the polynomial itself.
    let link = Link::new(&random_bytes(100_000));
    let run = finish(link.start("demo in - --retry --rate 0.9 --burst 13"));
    assert_says(&run.code(2).stdout(""), "slipped past the CRC");
}

#[test]
fn a_role_left_alone_gives_up() {
    let link = Link::new(b"data");
    for role in ["send in", "corrupt", "receive out"] {
        assert_says(&finish(link.start(&format!("{role} --timeout 0.05"))).code(1), "no relay");
    }
    assert_says(&finish(link.start("relay --timeout 0.05")).code(1), "the sender did not join");
}

#[test]
fn a_relay_that_vanishes_stalls_or_babbles_is_an_error() {
    let link = Link::new(b"data");
    for role in ["send in", "corrupt", "receive out"] {
        for (timeout, sent, message) in [
            (60.0, None, "went away"),
            (0.1, Some(&b""[..]), "did not answer"),
            (60.0, Some(b"HTTP/1.1 400"), "nonsense"),
        ] {
            let listener = TcpListener::bind("127.0.0.1:0").unwrap();
            let role = format!("{role} --timeout {timeout}");
            let child = link.start_at(&role, listener.local_addr().unwrap());
            let mut stream = listener.accept().unwrap().0;
            stream.read_exact(&mut [0; 6]).unwrap();
            let _kept_open = sent.map(move |bytes| stream.write_all(bytes).map(|()| stream));
            assert_says(&finish(child).code(1), message);
            assert_eq!(link.received(), None);
        }
    }
}

#[test]
fn a_bad_sender_ends_the_relay_and_the_receiver() {
    for (sent, message) in [
        (&b"CRC12S\x09\xB1\xF6\x00123456789\xF5\xB0\x09\xB1"[..], "the sender went away"),
        (b"CRC12S\xFF\xB1\x00", "the sender sent nonsense"),
    ] {
        let link = Link::new(b"");
        let relay = link.start("relay --no-corrupter");
        let receiver = link.start("receive out");
        let sender = link.connect(sent);
        sender.shutdown(std::net::Shutdown::Write).unwrap();
        assert_says(&finish(relay).code(1), message);
        assert_says(&finish(receiver).code(1), "the relay went away");
        assert_eq!(link.received(), None);
    }
    let link = Link::new(b"");
    let relay = link.start("relay");
    let _stranger = link.connect(b"GET / HTTP/1.1\r\n");
    assert_says(&finish(relay).code(1), "names no role");
}
