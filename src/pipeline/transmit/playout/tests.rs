//! The playout against a simulated source, output and clock. Each sample's value is the time at
//! which the source made it, so the player can tell the delay, and what was left out.

use std::cell::Cell;
use std::rc::Rc;

use super::piece::Message;
use super::*;

const BLOCK_S: f64 = 0.02;
const RATE_HZ: f64 = 1000.0;
/// A sample is two values, each exact in an `f32`: its number over and under this.
const WRAP: u64 = 1 << 16;

#[derive(Clone)]
struct Source {
    clock: Rc<Cell<f64>>,
    /// The frames sent, as all of its clones see it.
    total: Rc<Cell<u64>>,
    chunk_frames: u64,
    /// How fast its clock runs. Infinite for one that writes as fast as it is read.
    speed: f64,
    /// Each period, it holds its audio back for so long, and then sends it all.
    stalls: Option<(f64, f64)>,
    silence_s: std::ops::Range<f64>,
    track_frames: u64,
    first_frame: u64,
    sent: u64,
    allowed_s: f64,
    has_begun: bool,
}

impl Source {
    fn new(chunk_s: f64, speed: f64) -> Self {
        Self {
            clock: Rc::default(),
            total: Rc::default(),
            chunk_frames: (chunk_s * RATE_HZ) as u64,
            speed,
            stalls: None,
            silence_s: 0.0..0.0,
            track_frames: u64::MAX,
            first_frame: 0,
            sent: 0,
            allowed_s: 0.0,
            has_begun: false,
        }
    }

    fn made_at_s(&self, frame: u64) -> f64 {
        frame as f64 / RATE_HZ / self.speed
    }

    fn next_arrival_s(&self) -> f64 {
        let made_s = self.made_at_s(self.sent + self.chunk_frames);
        match self.stalls {
            _ if self.sent as f64 / RATE_HZ > self.allowed_s => f64::INFINITY,
            Some((period_s, length_s)) if made_s > period_s && made_s % period_s < length_s => {
                made_s - made_s % period_s + length_s
            }
            _ => made_s,
        }
    }
}

impl Supply for Source {
    fn now_s(&self) -> f64 {
        self.clock.get()
    }

    fn allow(&mut self, total_s: f64) {
        self.allowed_s = total_s;
    }

    fn receive(&mut self, deadline_s: f64) -> Option<Message> {
        if !std::mem::replace(&mut self.has_begun, true) {
            return Some(Message::MayStall(true));
        }
        let arrival_s = self.next_arrival_s();
        self.clock.set(self.now_s().max(arrival_s.min(deadline_s)));
        if arrival_s > self.now_s() {
            return None;
        }
        let frames = self.sent..self.sent + self.chunk_frames;
        let is_silent = self.silence_s.contains(&(self.sent as f64 / RATE_HZ));
        let frame =
            |n: u64| if is_silent { [0.0; 2] } else { [(n / WRAP + 1) as f32, (n % WRAP) as f32] };
        let title = ((self.first_frame + self.sent) / self.track_frames).to_string();
        let new_track =
            self.sent.is_multiple_of(self.track_frames).then(|| Tags::from_label(&title));
        self.sent = frames.end;
        self.total.set(self.sent);
        let samples = frames.flat_map(|n| frame(self.first_frame + n)).collect();
        Some(Message::Piece(Piece { samples, channels: 2, rate_hz: RATE_HZ, new_track }))
    }
}

#[derive(Default)]
struct Ear {
    held_s: f64,
    speed: f64,
    next_frame: u64,
    /// The places where audio was left out, and how many of them had no fade.
    jumps: usize,
    clicks: usize,
    is_interrupted: bool,
    titles: Vec<String>,
}

impl Player for Ear {
    fn held_s(&self) -> f64 {
        self.held_s
    }

    fn push(&mut self, samples: &[f32], _: usize, _: f64) -> Result<()> {
        let frames = samples.len() as u64 / 2;
        let first = match samples[0] as u64 {
            0 => self.next_frame,
            high => (high - 1) * WRAP + samples[1] as u64,
        };
        self.jumps += usize::from(first != self.next_frame);
        self.clicks += usize::from(first != self.next_frame && !self.is_interrupted);
        self.is_interrupted = false;
        self.next_frame = first + frames;
        self.held_s += frames as f64 / RATE_HZ / self.speed;
        Ok(())
    }

    fn interrupt(&mut self) {
        self.is_interrupted = true;
    }

    fn set_speed(&mut self, speed: f64) {
        self.speed = speed;
    }

    fn announce(&mut self, tags: &Tags) {
        self.titles.push(tags.title.clone());
    }
}

struct Studio {
    playout: Playout<Source>,
    source: Source,
    ear: Ear,
    /// What the output can take ahead of its time. Infinite for one that keeps no time.
    buffer_s: f64,
    written_s: f64,
    start_s: f64,
    stalls: usize,
    max_delay_s: f64,
    /// The furthest that the output has fallen behind its time.
    max_late_s: f64,
}

impl Studio {
    fn new(source: Source, fallback: Option<Source>, buffer_s: f64) -> Self {
        let fallback =
            fallback.map(|it| Queue::start(Source { clock: source.clock.clone(), ..it }, false));
        let playout = Playout::new(Queue::start(source.clone(), true), fallback, true, false);
        let start_s = source.now_s();
        let ear = Ear::default();
        Self {
            playout,
            source,
            ear,
            buffer_s,
            written_s: 0.0,
            start_s,
            stalls: 0,
            max_delay_s: 0.0,
            max_late_s: 0.0,
        }
    }

    fn run(&mut self, seconds: f64) {
        for _ in 0..(seconds / BLOCK_S).round() as u64 {
            let was_stalled = self.playout.state == State::Stalled;
            self.playout.supply(&mut self.ear, BLOCK_S).unwrap();
            self.stalls += usize::from(!was_stalled && self.playout.state == State::Stalled);
            let air_s = self.start_s + self.written_s;
            if self.playout.state == State::Playing {
                let made_s = self.source.made_at_s(self.ear.next_frame);
                self.max_delay_s = self.max_delay_s.max(air_s + self.ear.held_s - made_s);
            }
            self.max_late_s = self.max_late_s.max(self.source.now_s() - air_s);
            self.ear.held_s = (self.ear.held_s - BLOCK_S).max(0.0);
            self.written_s += BLOCK_S;
            self.source.clock.set(self.source.now_s().max(air_s + BLOCK_S - self.buffer_s));
        }
    }
}

#[test]
fn audio_in_chunks_is_no_stall_whether_or_not_the_output_keeps_time() {
    for chunk_s in [0.02, 0.125, 0.5] {
        for buffer_s in [0.1, 0.6, f64::INFINITY] {
            let mut studio = Studio::new(Source::new(chunk_s, 1.0), None, buffer_s);
            studio.run(60.0);
            assert_eq!((studio.stalls, studio.ear.jumps), (0, 0), "{chunk_s} s, {buffer_s} s");
        }
    }
}

#[test]
fn the_delay_comes_back_after_a_stall() {
    let source = Source { stalls: Some((20.0, 3.0)), ..Source::new(0.05, 1.0) };
    let mut studio = Studio::new(source, None, 0.15);
    studio.run(70.0);
    assert_eq!((studio.stalls, studio.ear.clicks), (3, 0));
    assert!(
        studio.max_delay_s < 0.5 && studio.max_late_s < 0.01,
        "{} s, {} s",
        studio.max_delay_s,
        studio.max_late_s
    );
}

#[test]
fn a_source_that_writes_as_fast_as_it_is_read_loses_nothing_and_is_not_read_far_ahead() {
    let mut studio = Studio::new(Source::new(0.1, f64::INFINITY), None, 0.15);
    studio.run(60.0);
    assert_eq!((studio.stalls, studio.ear.jumps, studio.ear.speed), (0, 0, 1.0));
    assert!(studio.source.total.get() - studio.ear.next_frame < 500);
}

#[test]
fn drift_is_followed_without_a_jump() {
    for ppm in [-500.0, 200.0] {
        let mut studio = Studio::new(Source::new(0.05, 1.0 + ppm * 1e-6), None, 0.15);
        studio.run(3600.0);
        assert_eq!((studio.stalls, studio.ear.jumps), (0, 0));
        assert!(((studio.ear.speed - 1.0) * 1e6 - ppm).abs() < 60.0, "{}", studio.ear.speed);
        assert!(studio.max_delay_s < 0.5, "{}", studio.max_delay_s);
    }
}

#[test]
fn the_fallback_covers_a_stall_and_a_silence_and_gives_way_again() {
    let live = Source { track_frames: 1_000_000, ..Source::new(0.05, 1.0) };
    let stalling = Source { stalls: Some((20.0, 5.0)), ..live.clone() };
    let silent = Source { silence_s: 12.0..25.0, clock: Rc::default(), ..live };
    for source in [stalling, silent] {
        let fallback =
            Source { first_frame: 7000, track_frames: 7000, ..Source::new(0.5, f64::INFINITY) };
        let mut studio = Studio::new(source, Some(fallback), 0.15);
        studio.run(24.0);
        assert_eq!(studio.ear.titles, ["0", "1"]);
        studio.run(2.0);
        studio.max_delay_s = 0.0;
        studio.run(10.0);
        assert_eq!(studio.ear.titles, ["0", "1", "0"]);
        assert!(studio.ear.clicks == 0 && studio.max_delay_s < 0.5, "{}", studio.max_delay_s);
    }
}

/// A source 200 ppm off with a new track every 200 s, and a stall of 3 s every 17 minutes.
#[test]
#[ignore = "slow: two simulated days"]
fn a_day_on_the_air_loses_no_track_and_keeps_its_delay() {
    for ppm in [-200.0, 200.0] {
        let source = Source {
            stalls: Some((1020.0, 3.0)),
            track_frames: 200_000,
            ..Source::new(0.125, 1.0 + ppm * 1e-6)
        };
        let mut studio = Studio::new(source, None, 0.15);
        studio.run(86_400.0);
        let mut titles: Vec<u32> =
            studio.ear.titles.iter().filter_map(|it| it.parse().ok()).collect();
        titles.dedup();
        println!(
            "{ppm} ppm: {} tracks, {} stalls, delay at most {:.3} s, output at most {:.3} s late",
            titles.len(),
            studio.stalls,
            studio.max_delay_s,
            studio.max_late_s
        );
        assert!(titles.len() >= 432 && titles.iter().copied().eq(0..titles.len() as u32));
        assert_eq!((studio.stalls, studio.ear.clicks), (84, 0));
        assert!(studio.max_delay_s < 0.5 && studio.max_late_s < 0.01);
    }
}
