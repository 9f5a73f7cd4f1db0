//! The page, as a user sees it in a browser.

mod browser;
#[path = "../common/mod.rs"]
mod common;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use browser::{Browser, Running, announced, http, wait_until};
use serde_json::Value;

const RATE_HZ: usize = 1_000_000;
const MARKUP: &str = "<script>window.ran=1</script><img src=x onerror=window.ran=1>";
const ARROW_RIGHT: &str = "\u{E014}";
const ENTER: &str = "\u{E007}";

/// Starts biphase with `iq` on its input, and returns the address of its page.
fn serve(command: &mut Command, iq: Vec<u8>) -> (Running, String) {
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut running = Running(command.spawn().unwrap());
    play(&mut running, iq);
    let url = announced(running.0.stderr.take().unwrap(), "serving the page on http://");
    (running, url.trim_end_matches('/').to_owned())
}

fn biphase(words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_biphase"));
    command.args(words.split_whitespace());
    command
}

/// Signed 8-bit IQ around 98 MHz, with stations on 97.7 and 98.3.
fn two_stations() -> Vec<u8> {
    let station = |flags: &str, text: &str| {
        let words = format!("encode - -o cs8 -r {RATE_HZ} --seconds 6 {flags}");
        let output = biphase(&words).args(["--rt", text]).output().unwrap();
        assert!(output.status.success());
        output.stdout
    };
    let low = station("--offset=-300k --pi 1111 --ps PLAIN", "Plain words");
    let high = station("--offset=300k --pi 2222 --ps <b>X</b>", MARKUP);
    low.iter().zip(high).map(|(low, high)| (*low as i8 / 3 + high as i8 / 3) as u8).collect()
}

/// Pipes `iq` into the program again and again, at about the speed of a radio.
fn play(running: &mut Running, iq: Vec<u8>) {
    let mut input = running.0.stdin.take().unwrap();
    std::thread::spawn(move || {
        for tenth in iq.chunks(2 * RATE_HZ / 10).cycle() {
            if input.write_all(tenth).is_err() {
                return;
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    });
}

#[test]
#[ignore = "needs Chromium and ChromeDriver"]
fn the_page_lists_stations_tunes_and_shows_markup_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let iq = two_stations();
    let start = |port: &str| {
        let words = format!("scan - -i cs8 -r {RATE_HZ} --center 98M --log log.csv --web {port}");
        serve(biphase(&words).current_dir(folder.path()), iq.clone())
    };
    let (running, address) = start("0");
    let browser = Browser::new();
    browser.open(&format!("http://{address}/"));
    browser.wait_for_text("#no-signal", "Choose a station");
    browser.wait_for_text("#stations", "PLAIN");
    browser.wait_for_text("#labels", "<b>X</b>");

    browser.click("//*[@id='labels']/button[.='<b>X</b>']");
    for part in ["#radiotext", "#stations", "#texts", "#fields", "#catches"] {
        browser.wait_for_text(part, MARKUP);
    }
    assert_eq!(browser.evaluate("frequency.value"), "98.30");
    assert_eq!(browser.evaluate("window.ran"), Value::Null);
    assert_eq!(browser.evaluate("document.querySelectorAll('main :is(script, b)').length"), 0);
    assert!(http(&address, "GET", "/api/log/file", "").contains("0x2222"));

    let first_cell = "document.querySelector('#stations td').textContent";
    assert_eq!(browser.evaluate(first_cell), "97.70");
    browser.click("//table[@id='stations']//button[.='MHz']");
    assert_eq!(browser.evaluate(first_cell), "98.30");

    // The middle of the band is empty.
    browser.click("//*[@id='scope']");
    browser.wait_for_text("#no-signal", "No RDS");
    assert_eq!(browser.evaluate("frequency.value"), "98.00");
    browser.press("//*[@id='scope']", ARROW_RIGHT);
    wait_until("the key tunes", || browser.evaluate("frequency.value") == "98.10");
    browser.press("//table[@id='stations']//tr[td='PLAIN   ']", ENTER);
    browser.wait_for_text("#radiotext", "Plain words");

    drop(running);
    browser.wait_for_text("#connection", "No connection");
    let _running = start(&address);
    browser.wait_for_text("#connection", "Live");
}

#[test]
fn the_demo_lists_its_hidden_station() {
    let (_running, address) = serve(&mut biphase("demo --web 0"), Vec::new());
    let mut found: Vec<Value> = Vec::new();
    wait_until("six stations have names", || {
        found = serde_json::from_str(&http(&address, "GET", "/api/stations", "")).unwrap();
        found.iter().filter(|station| station["ps"].is_string()).count() >= 6
    });
    assert_eq!(found.len(), 6);
    let level = |hz: i64| {
        let station = found.iter().find(|station| station["frequency"] == hz).unwrap();
        station["level"].as_f64().unwrap()
    };
    assert!(level(98_000_000) - level(98_100_000) > 10.0, "{found:?}");
}
