//! The files that describe a station.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::io::note::note;
use crate::io::text;
use crate::rds::control::StationFile;
use crate::rds::rds2::{ImageType, MAX_FILE_BYTES, pass_seconds};

/// A logo that takes longer than this draws a warning: few listeners stay tuned that long.
const LONG_PASS_S: f64 = 120.0;

/// Prints its warnings. With `rbds`, programme types are read as North American names.
pub(crate) fn read_station_file(path: &Path, rbds: bool) -> Result<StationFile> {
    let name = path.display();
    let source = text::read_small_file(path).with_context(|| format!("cannot read {name}"))?;
    let file = StationFile::parse(&source, rbds).with_context(|| name.to_string())?;
    for warning in &file.warnings {
        note!("biphase: {name}: {warning}");
    }
    Ok(file)
}

/// A PNG or JPEG that RDS2 can carry.
pub(crate) fn read_logo(path: &Path) -> Result<Vec<u8>> {
    let name = path.display();
    let cannot_read = || format!("cannot read the logo {name}");
    let file = File::open(path).with_context(cannot_read)?;
    let mut bytes = Vec::new();
    (&file).take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).with_context(cannot_read)?;
    let size = bytes.len().max(file.metadata().map_or(0, |about| about.len() as usize));
    let minutes = pass_seconds(size) / 60.0;
    ensure!(
        size <= MAX_FILE_BYTES,
        "the logo {name} has {size} bytes, and RDS2 carries at most {MAX_FILE_BYTES}; it would \
         take {minutes:.0} minutes to send, where 3 kB take {:.0} seconds",
        pass_seconds(3000)
    );
    ensure!(ImageType::of(&bytes).is_some(), "the logo {name} is neither a PNG nor a JPEG");
    if pass_seconds(size) > LONG_PASS_S {
        note!("biphase: warning: the logo {name} has {size} bytes, and takes {minutes:.0} minutes");
    }
    Ok(bytes)
}
