//! `biphase completions` and `biphase man`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::exit::Outcome;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase completions bash > ~/.local/share/bash-completion/completions/biphase
  biphase completions fish > ~/.config/fish/completions/biphase.fish")]
pub(super) struct CompletionArgs {
    /// The shell to write for
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase man | man -l -
  biphase man ~/.local/share/man/man1")]
pub(super) struct ManArgs {
    /// Write a page for every command into this folder, in place of the main page to standard output
    folder: Option<PathBuf>,
}

pub(super) fn completions(args: &CompletionArgs, mut program: clap::Command) -> Result<Outcome> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "biphase", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Outcome::Done)
}

pub(super) fn man(args: &ManArgs, program: clap::Command) -> Result<Outcome> {
    match &args.folder {
        Some(folder) => std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(program, folder))
            .with_context(|| format!("cannot write to {}", folder.display()))?,
        None => clap_mangen::Man::new(program).render(&mut io::stdout())?,
    }
    Ok(Outcome::Done)
}
