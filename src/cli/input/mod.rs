//! The flags that say where input comes from, in three layers for commands to flatten:
//! [`SourceArgs`](signal::SourceArgs) (a file or a radio), [`SignalArgs`] (and `-i` for signal formats) and
//! [`InputArgs`] (and text formats, and the input flags of redsea).

mod defaults;
mod format;
mod radio;
mod rds;
mod signal;
pub(super) mod uat;

pub(super) use defaults::Defaults;
pub(super) use rds::InputArgs;
pub(super) use signal::SignalArgs;
