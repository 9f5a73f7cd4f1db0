//! Keeps a command from writing over what it reads.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::io::sigmf::Paths;
use crate::io::stop;

/// Refuses an output that is one of the inputs, or another of the outputs. Files are compared by
/// their identity, so links and redirected standard streams (`-`) count. Either file of a SigMF
/// recording stands for both.
pub(crate) fn refuse_overwrite(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> io::Result<()> {
    let refuse = |reason: String| Err(io::Error::new(ErrorKind::InvalidInput, reason));
    let mut written: Vec<(PathBuf, Identity)> = Vec::new();
    for output in outputs {
        let output = output.as_ref();
        let identities = identities(output, stop::stdout);
        if written.iter().any(|(_, other)| identities.contains(other)) {
            return refuse(format!("{} is named for two outputs", name(output, "standard output")));
        }
        written.extend(identities.into_iter().map(|identity| (output.to_owned(), identity)));
    }
    for input in inputs {
        let input = input.as_ref();
        let identities = identities(input, stop::stdin);
        if let Some((output, _)) = written.iter().find(|(_, own)| identities.contains(own)) {
            return refuse(format!(
                "the output ({}) is the same file as an input ({}), which it would destroy",
                name(output, "standard output"),
                name(input, "standard input")
            ));
        }
    }
    Ok(())
}

#[derive(PartialEq)]
enum Identity {
    File(Handle),
    /// Where a file that does not exist would be made.
    Place(PathBuf),
}

/// None for a pipe or a device, which hold nothing to lose.
fn identities(path: &Path, standard_stream: fn() -> io::Result<File>) -> Vec<Identity> {
    if path == Path::new("-") {
        let file = standard_stream().ok().filter(stop::is_file);
        let handle = file.and_then(|file| Handle::from_file(file).ok());
        return handle.map(Identity::File).into_iter().collect();
    }
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "sigmf-meta" || extension == "sigmf-data" {
        let pair = Paths::of(path);
        return [&pair.meta, &pair.data].into_iter().filter_map(|it| identity(it)).collect();
    }
    identity(path).into_iter().collect()
}

fn identity(path: &Path) -> Option<Identity> {
    match path.metadata() {
        // Opening a FIFO would wait for its other end.
        Ok(metadata) if metadata.is_file() => Handle::from_path(path).ok().map(Identity::File),
        Ok(_) => None,
        Err(_) => {
            let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
            Some(Identity::Place(folder.join(path.file_name()?)))
        }
    }
}

fn name(path: &Path, standard_stream: &str) -> String {
    if path == Path::new("-") { standard_stream.into() } else { path.display().to_string() }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn an_input_is_known_by_any_of_its_names() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir(at("below")).unwrap();
        for name in ["song", "other", "iq.sigmf-data"] {
            fs::write(at(name), "same content").unwrap();
        }
        fs::hard_link(at("song"), at("hard")).unwrap();
        #[cfg(unix)]
        std::os::unix::fs::symlink("song", at("soft")).unwrap();
        for name in ["song", "below/../song", "hard", if cfg!(unix) { "soft" } else { "hard" }] {
            assert!(refuse_overwrite([at(name)], [at("other"), at("song")]).is_err(), "{name}");
            assert!(refuse_overwrite([at(name), at("new")], [at("other")]).is_ok(), "{name}");
        }
        assert!(refuse_overwrite([at("iq.sigmf-meta")], [at("iq.sigmf-data")]).is_err());
        assert!(refuse_overwrite([at("new"), at("below/../new")], [at("song")]).is_err());
    }
}
