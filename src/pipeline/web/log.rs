//! Shows the end of the log of catches. Its own thread reads the file, so that the receiver never
//! waits for the disk.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io, thread};

use crate::io::catch_log;
use crate::io::web::Site;

const SHOWN_CATCHES: usize = 200;
const CHECK_INTERVAL: Duration = Duration::from_secs(1);

pub(super) fn follow(path: PathBuf, site: Arc<Site>) -> io::Result<()> {
    thread::Builder::new().spawn(move || {
        let mut shown = None;
        loop {
            let version = fs::metadata(&path).ok().map(|file| (file.len(), file.modified().ok()));
            if site.is_in_use()
                && version != shown
                && let Ok(latest) = catch_log::read_latest(&path, SHOWN_CATCHES)
            {
                site.publish("log", &latest.iter().map(catch_log::to_json).collect());
                shown = version;
            }
            thread::sleep(CHECK_INTERVAL);
        }
    })?;
    Ok(())
}
