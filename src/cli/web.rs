//! The flags of the page.

use std::net::SocketAddr;
use std::path::Path;

use anyhow::Result;
use clap::builder::NonEmptyStringValueParser;

use crate::io::tcp;
use crate::io::web::Access;
use crate::pipeline::receive::Outlets;
use crate::pipeline::web::{self, WebSettings};

#[derive(clap::Args)]
pub(super) struct WebArgs {
    /// Serve a live page; on this machine only, unless a host such as 0.0.0.0 is given
    #[arg(long, value_name = "[HOST:]PORT", value_parser = tcp::address)]
    web: Option<SocketAddr>,

    /// The password for tuning from the page; without one, only this machine can tune
    #[arg(long, value_name = "TEXT", requires = "web", value_parser = NonEmptyStringValueParser::new())]
    web_password: Option<String>,

    /// A public name under which the page is reached, such as radio.example.org
    #[arg(long, value_name = "NAME", requires = "web")]
    web_host: Vec<String>,
}

impl WebArgs {
    pub(super) fn is_given(&self) -> bool {
        self.web.is_some()
    }

    pub(super) fn attach(
        &self,
        outlets: &mut Outlets,
        rbds: bool,
        log: Option<&Path>,
    ) -> Result<()> {
        let Some(address) = self.web else { return Ok(()) };
        let access = Access { password: self.web_password.clone(), hosts: self.web_host.clone() };
        web::attach(WebSettings { address, access, rbds }, outlets, log)
    }
}
