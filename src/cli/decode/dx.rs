//! The flags that serve DXers' programs.

use std::net::SocketAddr;

use anyhow::{Result, ensure};

use crate::io::tcp;
use crate::pipeline::dx::{SpyOutlet, XdrOutlet};
use crate::pipeline::receive::Outlets;

const PASSWORD_VARIABLE: &str = "BIPHASE_XDR_PASSWORD";

#[derive(clap::Args)]
#[command(next_help_heading = "DXers' programs")]
pub(super) struct DxArgs {
    /// Be a tuner for XDR-GTK and FM-DX Webserver, usually on 7373; on this machine only, unless a
    /// host is given
    #[arg(long, value_name = "[HOST:]PORT", value_parser = tcp::address)]
    xdr_port: Option<SocketAddr>,

    /// Its password, which other machines need [default: $BIPHASE_XDR_PASSWORD]
    #[arg(long, value_name = "TEXT", requires = "xdr_port", allow_hyphen_values = true)]
    xdr_password: Option<String>,

    /// Send the groups to RDS Spy, usually on 7376
    #[arg(long, value_name = "[HOST:]PORT", value_parser = tcp::address)]
    spy_port: Option<SocketAddr>,
}

impl DxArgs {
    pub(super) fn attach(&self, outlets: &mut Outlets) -> Result<()> {
        if let Some(address) = self.xdr_port {
            let password = self.xdr_password.clone().or(std::env::var(PASSWORD_VARIABLE).ok());
            let password = password.filter(|password| !password.is_empty());
            ensure!(
                password.is_some() || address.ip().to_canonical().is_loopback(),
                "--xdr-port {address} lets other machines tune the radio: give --xdr-password"
            );
            outlets.add(XdrOutlet::open(address, password, outlets.remote())?);
        }
        if let Some(address) = self.spy_port {
            outlets.add(SpyOutlet::open(address)?);
        }
        Ok(())
    }
}
