//! A file that is watched for changes.

use std::io;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use crate::io::text;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// A change counts once it has stood for this many more looks, so that a file which is being
/// written is not read in half. One that is empty or gone is more often in that state.
const LOOKS: u32 = 1;
const LOOKS_IF_EMPTY: u32 = 4;

/// Hands over the file's text now, and again after each change.
pub(crate) fn watch(
    path: PathBuf,
    changed: impl Fn(Result<&str, &str>) + Send + 'static,
) -> io::Result<()> {
    let look = move || text::read_any_encoding(&path).map_err(|error| error.to_string());
    let mut current = look();
    changed(current.as_deref().map_err(String::as_str));
    thread::Builder::new().spawn(move || {
        let mut last_seen = current.clone();
        let mut same_looks = 0u32;
        loop {
            thread::sleep(POLL_INTERVAL);
            let seen = look();
            same_looks = if seen == last_seen { same_looks.saturating_add(1) } else { 0 };
            let has_text = seen.as_ref().is_ok_and(|text| !text.is_empty());
            if seen != current && same_looks >= if has_text { LOOKS } else { LOOKS_IF_EMPTY } {
                current.clone_from(&seen);
                changed(current.as_deref().map_err(String::as_str));
            }
            last_seen = seen;
        }
    })?;
    Ok(())
}
