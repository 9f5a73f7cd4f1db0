//! Keeps the delay of a live source steady.
//!
//! The floor is the least audio that waited at any time within a second. For a source that plays
//! in real time it moves only with the drift between two clocks, so a proportional-integral
//! controller holds it: speed = 1 + (e + integral of e dt / 4T) / T, where e is the floor's error.
//! A source that writes as fast as it is read fills any queue, and has no clock to follow.

/// The floor that a live source is given at least. More rides out more jitter, and delays.
pub(super) const MARGIN_S: f64 = 0.15;
const WINDOW_S: f64 = 1.0;
/// T. Shorter follows a new source sooner, and turns more of its jitter into changes of pitch.
const RESPONSE_S: f64 = 200.0;
/// 1.7 cents, which nobody hears.
const MAX_TRIM: f64 = 1e-3;
/// A live source is never silent for longer than this.
const MAX_GAP_S: f64 = 0.75;
/// Nor does its floor move by more from one window to the next.
const MAX_FLOOR_STEP_S: f64 = 0.06;
/// An output that takes more than this many seconds in one keeps no time either.
const MAX_OUTPUT_SPEED: f64 = 2.0;
/// More delay than this over the usual is cut out. Less is worked off by the trim.
const MAX_EXCESS_S: f64 = 0.15;
/// How far a source that fills the queue is read ahead. This delays its titles and its pauses.
const SHORT_QUEUE_S: f64 = 0.3;
/// How far any other is read ahead, to see whether it is live; and more for the backlog of a stall.
const LONG_QUEUE_S: f64 = 10.0;
const MAX_QUEUE_S: f64 = 120.0;

#[derive(Debug, Default)]
pub(super) struct DriftFollower {
    window: Option<Window>,
    last_floor_s: Option<f64>,
    last_arrival_s: f64,
    /// Present while the source is known to be live.
    lock: Option<Lock>,
    /// The silence of stalls, whose audio may yet come.
    owed_s: f64,
    fills_queue: bool,
    integral: f64,
    trim: f64,
}

#[derive(Clone, Copy, Debug)]
struct Window {
    start_s: f64,
    played_s: f64,
    floor_s: f64,
    peak_s: f64,
    longest_gap_s: f64,
}

#[derive(Clone, Copy, Debug)]
struct Lock {
    target_s: f64,
    /// From the floor to the peak, which is the size of the source's chunks.
    swing_s: f64,
}

impl DriftFollower {
    /// How fast to play.
    pub(super) fn speed(&self) -> f64 {
        1.0 + self.trim
    }

    /// How much audio may wait.
    pub(super) fn capacity_s(&self) -> f64 {
        if self.fills_queue { SHORT_QUEUE_S } else { (LONG_QUEUE_S + self.owed_s).min(MAX_QUEUE_S) }
    }

    pub(super) fn note_arrival(&mut self, now_s: f64) {
        self.last_arrival_s = now_s;
    }

    /// A stall that ends with a new track was a pause between two writers, and no audio is late.
    pub(super) fn forget_source(&mut self) {
        self.lock = None;
        self.owed_s = 0.0;
    }

    pub(super) fn note_stall(&mut self, silence_s: f64) {
        self.owed_s += silence_s;
        self.fills_queue = false;
        self.window = None;
        self.last_floor_s = None;
    }

    /// Takes the audio that waits before a block is played, and returns how much of it to drop.
    pub(super) fn observe(&mut self, now_s: f64, level_s: f64, block_s: f64) -> f64 {
        if level_s >= self.capacity_s() - 2.0 * block_s {
            *self = Self { fills_queue: true, ..Self::default() };
            return 0.0;
        }
        let backlog_s = self.backlog_s(now_s, level_s);
        if backlog_s > 0.0 {
            self.owed_s = (self.owed_s - backlog_s).max(0.0);
            self.window = None;
            return backlog_s;
        }
        let window = self.window.get_or_insert(Window {
            start_s: now_s,
            played_s: 0.0,
            floor_s: level_s,
            peak_s: level_s,
            longest_gap_s: 0.0,
        });
        window.played_s += block_s;
        window.floor_s = window.floor_s.min(level_s);
        window.peak_s = window.peak_s.max(level_s);
        window.longest_gap_s = window.longest_gap_s.max(now_s - self.last_arrival_s);
        let ended = self.window.take_if(|window| now_s - window.start_s >= WINDOW_S);
        ended.map_or(0.0, |window| self.end_window(window, now_s - window.start_s))
    }

    /// What a live source has sent late, for the time of a stall.
    fn backlog_s(&self, now_s: f64, level_s: f64) -> f64 {
        let Some(lock) = self.lock else { return 0.0 };
        let rest_of_chunk_s = (lock.swing_s - (now_s - self.last_arrival_s)).max(0.0);
        let excess_s = level_s - lock.target_s - rest_of_chunk_s;
        if excess_s.min(self.owed_s) > MAX_EXCESS_S {
            excess_s.min(self.owed_s + MARGIN_S)
        } else {
            0.0
        }
    }

    fn end_window(&mut self, window: Window, length_s: f64) -> f64 {
        let keeps_time =
            window.longest_gap_s <= MAX_GAP_S && window.played_s <= MAX_OUTPUT_SPEED * length_s;
        let last_floor_s =
            std::mem::replace(&mut self.last_floor_s, keeps_time.then_some(window.floor_s));
        let is_steady =
            last_floor_s.is_some_and(|last_s| (last_s - window.floor_s).abs() <= MAX_FLOOR_STEP_S);
        if !keeps_time || !is_steady {
            return 0.0;
        }
        // What a source sends ahead at its start is its own guard against jitter, and is kept.
        let first_target_s = MARGIN_S.max(window.floor_s - self.owed_s);
        let target_s = self.lock.map_or(first_target_s, |lock| lock.target_s);
        self.lock = Some(Lock { target_s, swing_s: window.peak_s - window.floor_s });
        self.owed_s = 0.0;
        self.fills_queue = false;
        let error_s = window.floor_s - target_s;
        if error_s > MAX_EXCESS_S {
            self.last_floor_s = None;
            return error_s;
        }
        let proportional = error_s / RESPONSE_S;
        let step = proportional * length_s / (4.0 * RESPONSE_S);
        self.integral = (self.integral + step).clamp(-MAX_TRIM, MAX_TRIM);
        self.trim = (proportional + self.integral).clamp(-MAX_TRIM, MAX_TRIM);
        0.0
    }
}
