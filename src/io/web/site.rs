//! What the server has to give: files, the latest value of each topic, and sound.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use hyper::body::Bytes;
use tokio::sync::{broadcast, watch};

use super::activity::Activity;

/// Pieces of sound that a listener may be behind before it misses some.
const SOUND_BACKLOG: usize = 32;
/// How long after the start, or a request, the site counts as in use.
const USE_TIMEOUT: Duration = Duration::from_secs(300);

/// Each topic's JSON, with a number that changes when it does.
pub(super) type Topics = BTreeMap<&'static str, (u64, Bytes)>;
/// Asks for a frequency in hertz, without waiting. The answer is a sentence if it cannot be had.
type Tune = Box<dyn Fn(f64) -> mpsc::Receiver<Result<(), String>> + Send + Sync>;

#[derive(Clone, Debug)]
pub(crate) struct Resource {
    pub(crate) media_type: &'static str,
    pub(crate) bytes: Bytes,
}

pub(crate) struct Site {
    pub(super) files: fn(&str) -> Option<Resource>,
    pub(super) log: Option<PathBuf>,
    pub(super) tune: Tune,
    pub(super) last_request: Activity,
    pub(super) topics: watch::Sender<Topics>,
    pub(super) logo: watch::Sender<Option<Resource>>,
    pub(super) sound: broadcast::Sender<Bytes>,
}

impl Site {
    /// `files` gives the fixed file at a URL's path.
    pub(crate) fn new(
        files: fn(&str) -> Option<Resource>,
        log: Option<PathBuf>,
        tune: Tune,
    ) -> Self {
        Self {
            files,
            log,
            tune,
            last_request: Activity::new(),
            topics: watch::Sender::default(),
            logo: watch::Sender::default(),
            sound: broadcast::Sender::new(SOUND_BACKLOG),
        }
    }

    /// Whether a page is open or a program has been asking. If not, costly topics can rest.
    pub(crate) fn is_in_use(&self) -> bool {
        self.topics.receiver_count() > 0 || self.last_request.last().elapsed() < USE_TIMEOUT
    }

    pub(crate) fn has_listeners(&self) -> bool {
        self.sound.receiver_count() > 0
    }

    pub(crate) fn publish(&self, topic: &'static str, value: &serde_json::Value) {
        let json = Bytes::from(value.to_string());
        self.topics.send_modify(|topics| {
            let version = topics.get(topic).map_or(0, |(version, _)| version + 1);
            topics.insert(topic, (version, json));
        });
    }

    pub(crate) fn set_logo(&self, logo: Option<Resource>) {
        self.logo.send_replace(logo);
    }

    pub(crate) fn play(&self, pcm: Vec<u8>) {
        // This fails only when the last listener has just left.
        let _ = self.sound.send(pcm.into());
    }
}
