//! Hands what the receiver hears to the XDR tuner.

use std::net::SocketAddr;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result};

use super::dial::NOMINAL_CENTER_HZ;
use super::hub::{Event, Hub};
use crate::io::dx::serve;
use crate::io::note::note;
use crate::pipeline::receive::{Outlet, Remote, Status, Tuner, Wants};
use crate::rds::station::Decoded;
use crate::rds::{Reception, StationState};
use crate::report::dx::{self, XdrSignal};

pub(crate) struct XdrOutlet {
    events: Sender<Event>,
    /// Until it is known what the input can tune to. Requests wait meanwhile.
    unstarted: Option<(Hub, mpsc::Receiver<Event>)>,
    hub: Option<JoinHandle<()>>,
}

impl XdrOutlet {
    pub(crate) fn open(
        address: SocketAddr,
        password: Option<String>,
        remote: Remote,
    ) -> Result<Self> {
        let (events, received) = mpsc::channel();
        let of_clients = events.clone();
        let address = serve(address, password, move |event| {
            let _ = of_clients.send(Event::Client(event));
        })
        .with_context(|| format!("cannot listen on {address}"))?;
        note!("biphase: serving XDR on {address}");
        Ok(Self { events, unstarted: Some((Hub::new(remote), received)), hub: None })
    }

    fn send(&self, event: Event) {
        // The hub ends only when it is told to.
        let _ = self.events.send(event);
    }
}

impl Outlet for XdrOutlet {
    fn wants(&self) -> Wants {
        Wants { real_time: true, ..Wants::default() }
    }

    fn tuned(&mut self, tuner: &Tuner) {
        let Some((mut hub, events)) = self.unstarted.take() else {
            return self.send(Event::Tuned(tuner.clone()));
        };
        if tuner.is_relative {
            let mhz = NOMINAL_CENTER_HZ / 1e6;
            note!("biphase: XDR: the IQ's frequency is not known; its middle shows as {mhz} MHz");
        }
        hub.dial.tuner = tuner.clone();
        self.hub = Some(thread::spawn(move || hub.run(&events)));
    }

    fn group(&mut self, reception: &Reception, _: &Decoded, station: Option<&StationState>) {
        if let Some(station) = station.filter(|station| Some(station.pi()) == reception.group.0[0])
            && let Some(line) =
                dx::xdr_pi(station.pi(), station.pi_confidence(), reception.states[0])
        {
            self.send(Event::Line(line));
        }
        self.send(Event::Line(dx::xdr_group(reception)));
    }

    fn tick(&mut self, status: &Status) {
        let Status { is_stereo, level_dbfs, ebn0_db, findings, .. } = *status;
        self.send(Event::Signal(XdrSignal::new(is_stereo, level_dbfs, ebn0_db, findings)));
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.send(Event::End);
        if let Some(hub) = self.hub {
            let _ = hub.join();
        }
        Ok(())
    }
}
