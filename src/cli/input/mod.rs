//! The flags that say where input comes from, in three layers for commands to flatten:
//! [`SourceArgs`] (a file or a radio), [`SignalArgs`] (and `-i` for signal formats) and
//! [`InputArgs`] (and text formats, and the input flags of redsea).

mod radio;
mod rds;
mod signal;
pub(super) mod uat;

pub(super) use rds::{Input, InputArgs};
pub(super) use signal::{Defaults, SignalArgs, SourceArgs, open_mpx};

fn notify(message: &str) {
    super::exit::note!("biphase: {message}");
}
