//! Serves the page from a running receiver.

mod log;
mod outlet;
mod spectrum;

use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use serde_json::json;

use super::receive::Outlets;
use crate::io::note::note;
use crate::io::tcp::Listener;
use crate::io::web::{self, Access, Resource, Site};
use crate::report;
use outlet::Page;

#[derive(Clone, Debug)]
pub(crate) struct WebSettings {
    pub(crate) address: SocketAddr,
    pub(crate) access: Access,
    pub(crate) rbds: bool,
}

/// Opens the port, and adds the page to `outlets`. `log` is the log of catches, if one is kept.
pub(crate) fn attach(
    settings: WebSettings,
    outlets: &mut Outlets,
    log: Option<&Path>,
) -> Result<()> {
    let listener = Listener::bind(settings.address)
        .with_context(|| format!("cannot serve the page on {}", settings.address))?;
    let address = listener.address();
    let allows_tuning = settings.access.allows_tuning(address.ip());
    let remote = outlets.remote();
    let tune = Box::new(move |frequency_hz| remote.tune(frequency_hz));
    let site = Arc::new(Site::new(file, log.map(Path::to_owned), tune));
    site.publish("stations", &json!([]));
    if let Some(path) = log {
        log::follow(path.to_owned(), Arc::clone(&site))?;
    }
    web::serve(listener, Arc::clone(&site), settings.access).context("cannot serve the page")?;
    note!("biphase: serving the page on http://{address}/");
    if !allows_tuning {
        note!("biphase: the page can be reached from the network, so tuning needs --web-password");
    }
    outlets.add(Page::new(site, settings.rbds, log.is_some()));
    Ok(())
}

fn file(path: &str) -> Option<Resource> {
    let (media_type, content) = report::web::file(path)?;
    Some(Resource { media_type, bytes: content.into() })
}
