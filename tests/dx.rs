//! The ports for DXers' programs, over loopback.

mod common;

use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::time::Duration;

use common::{assert_says, biphase, project};
use sha1::{Digest, Sha1};

/// A decoder that is fed a station at 98.55 MHz without end.
struct Tuner {
    decoder: Child,
    notes: Lines<BufReader<ChildStderr>>,
}

impl Tuner {
    fn start(flags: &str) -> Self {
        let encode = "encode - -o cu8 -r 300k --offset 50k --pi 6204 --ps DX --seconds 0.7";
        let iq = biphase().args(encode.split(' ')).assert().success().get_output().stdout.clone();
        let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
        command.args(format!("decode - -i cu8 -r 300k --center 98.5M {flags}").split(' '));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut decoder = command.spawn().unwrap();
        let mut input = decoder.stdin.take().unwrap();
        std::thread::spawn(move || {
            while input.write_all(&iq).is_ok() {
                std::thread::sleep(Duration::from_millis(500));
            }
        });
        Self { notes: BufReader::new(decoder.stderr.take().unwrap()).lines(), decoder }
    }

    fn address(&mut self, what: &str) -> String {
        let note = self.notes.by_ref().map(Result::unwrap).find(|note| note.contains(what));
        let address = note.unwrap().rsplit(' ').next().unwrap().to_owned();
        assert!(address.starts_with("127.0.0.1:"));
        address
    }
}

impl Drop for Tuner {
    fn drop(&mut self) {
        let _ = self.decoder.kill();
        let _ = self.decoder.wait();
    }
}

struct Client(BufReader<TcpStream>);

impl Client {
    fn connect(address: &str) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        Self(BufReader::new(stream))
    }

    /// Sends its first command with the hash, as FM-DX Webserver does.
    fn log_in(address: &str, password: &str) -> Self {
        let mut client = Self::connect(address);
        let mut salt = [0; 17];
        assert_eq!(client.0.read(&mut salt).unwrap(), 17);
        let hash = Sha1::digest([&salt[..16], password.as_bytes()].concat());
        client.send(&format!("{}\nx", hex::encode(hash)));
        client
    }

    fn send(&mut self, lines: &str) {
        self.0.get_mut().write_all(format!("{lines}\n").as_bytes()).unwrap();
    }

    /// The rest of the next line that starts so.
    #[track_caller]
    fn expect(&mut self, start: &str) -> String {
        let mut lines = (&mut self.0).lines().take(2000).map(Result::unwrap);
        lines.find_map(|line| line.strip_prefix(start).map(String::from)).expect(start)
    }
}

#[test]
fn a_client_logs_in_tunes_and_sweeps() {
    let mut tuner = Tuner::start("--xdr-port 0 --xdr-password secret --spy-port 0");
    let address = tuner.address("serving XDR");
    let mut spy = Client::connect(&tuner.address("serving RDS Spy"));
    let _silent: Vec<Client> = (0..80).map(|_| Client::connect(&address)).collect();
    assert_eq!(Client::log_in(&address, "wrong").expect(""), "a0");

    let mut client = Client::log_in(&address, "secret");
    assert_eq!(client.expect("o"), "1,0");
    client.expect("OK");
    assert_eq!(client.expect("T"), "98500");
    client.send("T87500");
    assert_eq!(client.expect("T"), "98500", "outside the recording");
    client.send("Y80\nT98550");
    assert_eq!(client.expect("T"), "98550");
    assert!(client.expect("P").starts_with("6204"));
    assert_eq!(client.expect("R62040008"), "E0CD445800");
    let level: f64 = client.expect("Ss").split(',').next().unwrap().parse().unwrap();
    assert!((level - 89.1).abs() < 1.0, "an amplitude of 0.9 shows as {level}");
    spy.expect("RESET");
    assert_eq!(spy.expect("62040008"), "E0CD4458");

    let mut second = Client::log_in(&address, "secret");
    assert_eq!(["T", "Y", "o"].map(|letter| second.expect(letter)), ["98550", "80", "2,0"]);
    second.send("Sa98450\nSb98550\nSc100\nSw56000\nS");
    let sweep = second.expect("U");
    let parts: Vec<f64> =
        sweep.split_terminator([',', '=']).map(|it| it.parse().unwrap()).collect();
    assert!(sweep.ends_with(',') && [parts[0], parts[2]] == [98_450.0, 98_550.0], "{sweep}");
    assert!(parts[3] > parts[1] + 20.0, "{sweep}");
    second.send("X");
    client.expect("o1,0");
}

#[test]
fn other_machines_need_a_password() {
    let mut decode = biphase();
    decode.env_remove("BIPHASE_XDR_PASSWORD").arg("decode").arg(project("fixtures/station.wav"));
    assert_says(&decode.args(["--xdr-port", "0.0.0.0:0"]).assert().code(1), "--xdr-password");
}
