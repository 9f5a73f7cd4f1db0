//! The page on a band of our own making, for trying the receiver with no radio.

mod band;
mod tune;

use std::net::SocketAddr;

use anyhow::Result;

use super::Outcome;
use super::receive::Outlets;
use super::scan::{self, ScanSettings};
use super::web::{self, WebSettings};
use crate::fm::stereo_decoder::usual_deemphasis_us;
use crate::io::web::Access;
use crate::rds::Options;
use crate::rds::scan::Raster;
use crate::report::scan::Format;
use band::{DemoBand, HIDDEN_MHZ};

pub(crate) fn run(address: SocketAddr, password: Option<String>) -> Result<Outcome> {
    let band = Box::new(DemoBand::new()?);
    let mut outlets = Outlets::new();
    let access = Access { password, hosts: Vec::new() };
    web::attach(WebSettings { address, access, rbds: false }, &mut outlets, None)?;
    outlets.remote().tune(HIDDEN_MHZ * 1e6);
    let settings = ScanSettings {
        raster: Raster { spacing_hz: 100e3 },
        sweep_hz: None,
        seconds: None,
        lists_carriers: false,
        options: Options::default(),
        format: Format::Text,
        rbds: false,
        deemphasis_us: usual_deemphasis_us(false),
    };
    scan::watch(band, &settings, outlets)
}
