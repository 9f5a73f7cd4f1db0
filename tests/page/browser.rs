//! Headless Chromium, driven through ChromeDriver's WebDriver protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Long, since it only matters when a test fails.
const TIMEOUT: Duration = Duration::from_secs(90);
const ELEMENT_KEY: &str = "element-6066-11e4-a52e-4f735466cecf";

/// A program that ends with the test.
pub(crate) struct Running(pub(crate) Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// What follows `words` in the first line that has them. The rest of the output is read and dropped.
pub(crate) fn announced(output: impl Read + Send + 'static, words: &str) -> String {
    let mut lines = BufReader::new(output).lines().map_while(Result::ok);
    let found = lines.find_map(|line| Some(line.split_once(words)?.1.to_owned()));
    std::thread::spawn(move || lines.count());
    found.unwrap_or_else(|| panic!("it ended before it said {words:?}"))
}

/// The body of the response to one request.
pub(crate) fn http(address: &str, method: &str, path: &str, body: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(TIMEOUT)).unwrap();
    let head = format!("{method} {path} HTTP/1.1\r\nHost: {address}\r\nContent-Length: ");
    stream.write_all(format!("{head}{}\r\n\r\n{body}", body.len()).as_bytes()).unwrap();
    let mut response = BufReader::new(stream);
    let mut length = 0;
    for line in response.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()) {
        if let Some(number) = line.to_ascii_lowercase().strip_prefix("content-length:") {
            length = number.trim().parse().unwrap();
        }
    }
    let mut body = String::new();
    response.take(length).read_to_string(&mut body).unwrap();
    body
}

#[track_caller]
pub(crate) fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < TIMEOUT, "this never held: {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

/// Chromium does not start for root with its sandbox on.
fn is_root() -> bool {
    #[cfg(unix)]
    return rustix::process::geteuid().is_root();
    #[cfg(not(unix))]
    false
}

pub(crate) struct Browser {
    address: String,
    session: String,
    _driver: Running,
}

impl Browser {
    pub(crate) fn new() -> Self {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let mut driver = Running(driver.expect("chromedriver is not on the PATH"));
        let port = announced(driver.0.stdout.take().unwrap(), "successfully on port ");
        let address = format!("127.0.0.1:{}", port.trim_end_matches('.'));
        let mut flags = vec![
            "--headless",
            "--window-size=1300,1000",
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--mute-audio",
        ];
        flags.extend(is_root().then_some("--no-sandbox"));
        let wanted = json!({ "goog:chromeOptions": { "args": flags } });
        let request = json!({ "capabilities": { "alwaysMatch": wanted } });
        let reply = http(&address, "POST", "/session", &request.to_string());
        let reply: Value = serde_json::from_str(&reply).unwrap();
        let session = reply["value"]["sessionId"].as_str().unwrap_or_else(|| panic!("{reply}"));
        Self { address, session: format!("/session/{session}"), _driver: driver }
    }

    fn post(&self, path: &str, request: Value) -> Value {
        let path = format!("{}{path}", self.session);
        let reply = http(&self.address, "POST", &path, &request.to_string());
        let value = serde_json::from_str::<Value>(&reply).unwrap()["value"].take();
        assert!(value.get("error").is_none(), "{path} {request}: {value}");
        value
    }

    pub(crate) fn open(&self, url: &str) {
        self.post("/url", json!({ "url": url }));
    }

    pub(crate) fn evaluate(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    #[track_caller]
    pub(crate) fn wait_for_text(&self, selector: &str, text: &str) {
        let shown = format!("document.querySelector({selector:?}).innerText.includes({text:?})");
        wait_until(&shown, || self.evaluate(&shown) == true);
    }

    fn element(&self, xpath: &str) -> String {
        let found = self.post("/element", json!({ "using": "xpath", "value": xpath }));
        format!("/element/{}", found[ELEMENT_KEY].as_str().unwrap())
    }

    /// Clicks in the middle of an element, with the mouse.
    pub(crate) fn click(&self, xpath: &str) {
        self.post(&format!("{}/click", self.element(xpath)), json!({}));
    }

    pub(crate) fn press(&self, xpath: &str, keys: &str) {
        self.post(&format!("{}/value", self.element(xpath)), json!({ "text": keys }));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        http(&self.address, "DELETE", &self.session, "");
    }
}
