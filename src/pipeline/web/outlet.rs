//! Turns what the receiver hands over into the page's topics.

use std::sync::Arc;

use biphase_dsp::Complex32;
use serde_json::json;

use super::spectrum::{BINS, Panorama, Welch};
use crate::io::web::{Resource, Site};
use crate::pipeline::receive::{Capture, Outlet, Status, Tuner, Wants};
use crate::rds::Reception;
use crate::rds::scan::ScanResult;
use crate::rds::station::{Decoded, StationState};
use crate::report::{scan, web};

/// The band's spectrum goes out at every tick; the station and its multiplex at one in this many.
const TICKS_PER_STATE: u64 = 3;
/// The multiplex is shown up to here, which takes in the carriers of RDS2.
const MPX_SHOWN_HZ: f64 = 80e3;

pub(super) struct Page {
    site: Arc<Site>,
    rbds: bool,
    has_log: bool,
    tuner: Tuner,
    ticks: u64,
    error_percentage: Option<f64>,
    /// Numbers the logos, so that the page fetches each once.
    logos: u64,
    has_logo: bool,
    capture: Option<Capture>,
    band: Welch,
    panorama: Panorama,
    /// `None` for bits and hex, which have no sound either.
    mpx_rate_hz: Option<f64>,
    multiplex: Welch,
}

impl Page {
    pub(super) fn new(site: Arc<Site>, rbds: bool, has_log: bool) -> Self {
        Self {
            site,
            rbds,
            has_log,
            tuner: Tuner::default(),
            ticks: 0,
            error_percentage: None,
            logos: 0,
            has_logo: false,
            capture: None,
            band: Welch::new(),
            panorama: Panorama::default(),
            mpx_rate_hz: None,
            multiplex: Welch::new(),
        }
    }

    fn publish_band(&mut self) {
        if let Some(capture) = self.capture
            && let Some(levels_db) = self.band.take()
        {
            self.panorama.set(capture, levels_db);
            let spectrum = web::spectrum(self.panorama.edges_hz(), &self.panorama.levels_db());
            self.site.publish("band", &spectrum);
        }
    }

    fn publish_multiplex(&mut self) {
        if let Some(rate_hz) = self.mpx_rate_hz
            && let Some(levels_db) = self.multiplex.take()
        {
            let bin_hz = rate_hz / BINS as f64;
            let bins = ((MPX_SHOWN_HZ / bin_hz).ceil() as usize).min(BINS / 2);
            let edges_hz = [-0.5 * bin_hz, (bins as f64 - 0.5) * bin_hz];
            self.site.publish("multiplex", &web::spectrum(edges_hz, &levels_db[..bins]));
        }
    }

    fn publish_state(&self, status: &Status) {
        let is_unchosen = self.tuner.frequency_hz.is_none() && self.tuner.range_hz.is_some();
        let no_signal = match status.silence {
            _ if is_unchosen => Some("Choose a station: click on the band or in the table.".into()),
            Some(reason) => Some(format!("No RDS: {reason}.")),
            None => None,
        };
        let bler = self.error_percentage.filter(|_| status.silence.is_none());
        let state = json!({
            "frequency": self.tuner.frequency_hz.map(|hz| hz.round() as i64),
            "can_tune": self.tuner.range_hz.is_some(),
            "has_sound": self.mpx_rate_hz.is_some(),
            "has_log": self.has_log,
            "no_signal": no_signal,
            "is_stereo": status.is_stereo,
            "signal": web::signal(status.level_dbfs, status.ebn0_db, bler),
            "findings": Vec::from_iter(status.findings.iter().map(ToString::to_string)),
            "station": status.station.map(|station| web::station(station, self.rbds)),
            "logo": self.has_logo.then(|| format!("api/logo?{}", self.logos)),
        });
        self.site.publish("state", &state);
    }
}

impl Outlet for Page {
    fn wants(&self) -> Wants {
        Wants { sound: self.site.has_listeners(), band: self.site.is_in_use(), real_time: true }
    }

    fn tuned(&mut self, tuner: &Tuner) {
        self.tuner = tuner.clone();
        self.error_percentage = None;
        self.multiplex.clear();
        self.has_logo = false;
        self.site.set_logo(None);
    }

    fn group(&mut self, _: &Reception, decoded: &Decoded, _: Option<&StationState>) {
        self.error_percentage = Some(decoded.error_percentage);
    }

    fn tick(&mut self, status: &Status) {
        self.publish_band();
        if self.ticks.is_multiple_of(TICKS_PER_STATE) {
            self.publish_multiplex();
            self.publish_state(status);
        }
        self.ticks += 1;
    }

    fn stations(&mut self, stations: &[ScanResult]) {
        let list = stations.iter().map(|result| scan::to_json(result, self.rbds)).collect();
        self.site.publish("stations", &list);
    }

    fn iq(&mut self, iq: &[f32], capture: Capture) {
        if self.capture.replace(capture) != Some(capture) {
            self.band.clear();
            if !self.tuner.is_sweeping {
                self.panorama.clear();
            }
        }
        if self.site.is_in_use() {
            self.band.offer(iq.as_chunks().0.iter().map(|&[i, q]| Complex32::new(i, q)));
        }
    }

    fn mpx(&mut self, mpx: &[f32], rate_hz: f64) {
        self.mpx_rate_hz = Some(rate_hz);
        if self.site.is_in_use() {
            self.multiplex.offer(mpx.iter().map(Complex32::from));
        }
    }

    fn sound(&mut self, frames: &[f32]) {
        if self.site.has_listeners() && !frames.is_empty() {
            let pcm = |sample: &f32| ((sample * f32::from(i16::MAX)).round() as i16).to_le_bytes();
            self.site.play(frames.iter().flat_map(pcm).collect());
        }
    }

    fn logo(&mut self, _pi: u16, media_type: &'static str, bytes: &[u8]) {
        self.site.set_logo(Some(Resource { media_type, bytes: bytes.to_vec().into() }));
        self.logos += 1;
        self.has_logo = true;
    }
}
