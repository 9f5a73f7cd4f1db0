//! Serves DXers' programs from a running receiver: as an XDR tuner, and as a source for RDS Spy.

mod dial;
mod hub;
mod spy;
mod sweep;
mod xdr;

pub(crate) use spy::SpyOutlet;
pub(crate) use xdr::XdrOutlet;
