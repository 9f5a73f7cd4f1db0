//! `biphase decode`.

use super::exit::Outcome;

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("not built yet")
}
