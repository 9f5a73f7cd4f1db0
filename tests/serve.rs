//! `biphase serve` and the ports of `biphase uat decode`, over loopback.

mod common;

use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, ChildStderr, Command, Stdio};

use common::{assert_says, biphase};

struct Server {
    child: Child,
    notes: Lines<BufReader<ChildStderr>>,
}

impl Server {
    fn start(arguments: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
        command.args(arguments.split(' ')).stdout(Stdio::null());
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { notes: BufReader::new(child.stderr.take().unwrap()).lines(), child }
    }

    fn await_note(&mut self, words: &str) -> String {
        self.notes.by_ref().map(Result::unwrap).find(|note| note.contains(words)).expect(words)
    }

    fn address(&mut self) -> String {
        let address = self.await_note("serving").rsplit(' ').next().unwrap().to_owned();
        assert!(address.starts_with("127.0.0.1:"), "{address}");
        address
    }

    fn connect(&mut self, address: &str) -> TcpStream {
        let client = TcpStream::connect(address).unwrap();
        self.await_note("connected");
        client
    }

    fn feed(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Ends its input, and waits for it.
    fn finish(mut self) {
        assert!(self.child.wait().unwrap().success());
    }
}

fn everything(mut client: TcpStream) -> String {
    let mut text = String::new();
    client.read_to_string(&mut text).unwrap();
    text
}

#[test]
fn every_client_gets_whole_lines_from_when_it_came() {
    let mut server = Server::start("serve --port 0");
    let address = server.address();
    let mut early = server.connect(&address);
    early.write_all(b"what a client says is ignored\n").unwrap();
    server.feed("one\ntw");
    early.read_exact(&mut [0; 4]).unwrap();
    let late = server.connect(&address);
    server.feed("o\nthree");
    server.finish();
    assert_eq!([early, late].map(everything), ["two\nthree\n"; 2]);
}

#[test]
fn a_stalled_client_and_a_dead_one_hold_up_nobody() {
    let mut server = Server::start("serve --port 0");
    let address = server.address();
    let [stalled, dead, mut healthy] = [(); 3].map(|()| server.connect(&address));
    drop(dead);
    let lines = format!("{}\n", "x".repeat(999)).repeat(1000);
    let mut received = vec![0; lines.len()];
    for _ in 0..40 {
        server.feed(&lines);
        healthy.read_exact(&mut received).unwrap();
        assert!(received == lines.as_bytes());
    }
    drop(server.child.stdin.take());
    server.await_note(&format!("dropped {}", stalled.local_addr().unwrap()));
    server.finish();
}

#[test]
fn a_receiver_serves_lines_and_json() {
    let mut server = Server::start("uat decode --raw-port 0 --json-port 127.0.0.1:0");
    let addresses = [server.address(), server.address()];
    let clients = addresses.map(|address| server.connect(&address));
    let message = "-00a66ef135445d525a0c0519119021204800;";
    server.feed(&format!("{message}t=1.500;\n{message}\n"));
    server.finish();
    let [raw, json] = clients.map(everything);
    let raw: String = raw.split_inclusive('\n').filter(|line| !line.starts_with('!')).collect();
    assert!(raw.starts_with(&format!("{message}t=1.500;\n{message}t=")), "{raw}");
    assert_eq!(json.lines().filter(|line| line.starts_with(r#"{"address":"a66ef1""#)).count(), 2);
}

#[test]
fn a_port_that_is_taken_or_impossible_is_an_error() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    assert_says(&biphase().args(["serve", "--port", &port]).assert().code(1), "cannot listen on");
    assert_says(&biphase().args(["serve", "--port", "65536"]).assert().code(1), "up to 65535");
}
