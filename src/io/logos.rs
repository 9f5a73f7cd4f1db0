//! A folder for the logos that stations send.
//!
//! No part of a name is text from the air. A name holds a hash of the content, so a logo that is
//! sent over and over is saved once, and a new one never replaces an old one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha1::{Digest, Sha1};

use super::note::note;
use super::sink::Output;
use crate::rds::rds2::{File, ImageType, LOGO_AID};

/// A sender that keeps changing its logo cannot fill the disk: this is 164 MB at most.
const MAX_LOGOS: usize = 1000;
const HASH_BYTES: usize = 6;

pub(crate) struct LogoFolder {
    path: PathBuf,
    /// Of this run.
    names: HashSet<String>,
}

impl LogoFolder {
    /// Makes the folder if need be, and fails at once if nothing can be saved there.
    pub(crate) fn new(path: &Path) -> Result<Self> {
        std::fs::create_dir_all(path)
            .and_then(|()| tempfile::tempfile_in(path))
            .with_context(|| format!("cannot save logos in {}", path.display()))?;
        Ok(Self { path: path.into(), names: HashSet::new() })
    }

    /// Saves `file` if it is a logo that is not there yet, and says so.
    pub(crate) fn save(&mut self, pi: u16, file: &File) -> Result<()> {
        if file.aid != Some(LOGO_AID) || self.names.len() == MAX_LOGOS {
            return Ok(());
        }
        let hash = hex::encode(&Sha1::digest(&file.bytes)[..HASH_BYTES]);
        let extension = file.logo_type().map_or("bin", ImageType::extension);
        let name = format!("{pi:04X}-{hash}.{extension}");
        let path = self.path.join(&name);
        if !self.names.insert(name) {
            return Ok(());
        }
        if path.symlink_metadata().is_ok() {
            note!("biphase: the logo of {pi:04X} is in {} already", path.display());
        } else {
            Output::save(&path, &file.bytes)
                .with_context(|| format!("cannot write {}", path.display()))?;
            note!("biphase: saved the logo of {pi:04X} as {}", path.display());
        }
        if self.names.len() == MAX_LOGOS {
            note!("biphase: that makes {MAX_LOGOS} logos; no more are saved in this run");
        }
        Ok(())
    }
}
