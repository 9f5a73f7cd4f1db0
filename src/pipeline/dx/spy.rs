//! Groups for RDS Spy.

use std::net::SocketAddr;

use anyhow::Result;

use crate::io::line_server::{self, LineServer};
use crate::pipeline::receive::{Outlet, Tuner, Wants};
use crate::rds::station::Decoded;
use crate::rds::{Reception, StationState};
use crate::report::dx;

pub(crate) struct SpyOutlet {
    server: LineServer,
    was_tuned: bool,
}

impl SpyOutlet {
    pub(crate) fn open(address: SocketAddr) -> Result<Self> {
        Ok(Self { server: line_server::serve(address, "RDS Spy")?, was_tuned: false })
    }
}

impl Outlet for SpyOutlet {
    fn wants(&self) -> Wants {
        Wants { real_time: true, ..Wants::default() }
    }

    fn tuned(&mut self, _: &Tuner) {
        if std::mem::replace(&mut self.was_tuned, true) {
            self.server.send(dx::SPY_RESET.as_bytes());
        }
    }

    fn group(&mut self, reception: &Reception, _: &Decoded, _: Option<&StationState>) {
        self.server.send(dx::spy_group(reception.group).as_bytes());
    }
}
