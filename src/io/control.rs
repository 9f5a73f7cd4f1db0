//! Lines of commands from a FIFO or a TCP port, and a file that is watched for changes.

use std::io::{self, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::tcp::Listener;
use super::text::{self, Lines, MAX_LINE_BYTES};

const MAX_CLIENTS: usize = 32;
/// A client that sends commands and never reads the replies stops getting them after this long.
const REPLY_TIMEOUT: Duration = Duration::from_millis(200);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Gets each line, or the reason that it is none, and says how it went.
pub(crate) type Handler = dyn Fn(Result<&str, String>) -> Result<(), String> + Send + Sync;

fn serve(input: impl Read, handler: &Handler, mut reply: impl FnMut(Result<(), String>)) {
    let mut lines = Lines::new(BufReader::new(input));
    while let Ok(Some(line)) = lines.next() {
        let line = match str::from_utf8(line) {
            _ if line.len() > MAX_LINE_BYTES => {
                Err(format!("the line is longer than {MAX_LINE_BYTES} bytes"))
            }
            Ok(line) => Ok(line.trim_start_matches('\u{FEFF}')),
            Err(_) => Err("the line is not UTF-8".into()),
        };
        match line {
            Ok(line) if line.trim().is_empty() => {}
            // A web page can make a browser post to a local port, with commands as the body.
            Ok(line) if line.starts_with("POST ") && line.contains(" HTTP/") => return,
            line => reply(handler(line)),
        }
    }
}

/// Answers each line with `OK`, or `ERROR` and the reason. Returns where it listens.
pub(crate) fn listen(address: SocketAddr, handler: Arc<Handler>) -> io::Result<SocketAddr> {
    let listener = Listener::bind(address)?;
    let address = listener.address();
    let refuse = |mut client: TcpStream, _| {
        let _ = writeln!(client, "ERROR more than {MAX_CLIENTS} clients");
    };
    listener.serve(MAX_CLIENTS, refuse, move |client, _| converse(&client, &*handler))?;
    Ok(address)
}

fn converse(mut client: &TcpStream, handler: &Handler) {
    let mut is_listening = client.set_write_timeout(Some(REPLY_TIMEOUT)).is_ok();
    serve(client, handler, |result| {
        let reply = result.map_or_else(|reason| format!("ERROR {reason}\n"), |()| "OK\n".into());
        is_listening = is_listening && client.write_all(reply.as_bytes()).is_ok();
    });
}

/// Serves one writer after another. The FIFO is made if it is not there.
#[cfg(unix)]
pub(crate) fn read_fifo(path: &Path, handler: Arc<Handler>) -> io::Result<()> {
    use std::os::unix::fs::FileTypeExt;

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::fs::{Mode, OFlags, fcntl_setfl};

    if !path.exists() {
        make_fifo(path)?;
    }
    if !path.metadata()?.file_type().is_fifo() {
        return Err(io::Error::other("it is not a FIFO"));
    }
    let path = path.to_owned();
    let open = move || rustix::fs::open(&path, OFlags::RDONLY | OFlags::NONBLOCK, Mode::empty());
    let mut fifo = std::fs::File::from(open()?);
    thread::spawn(move || {
        loop {
            let _ = poll(&mut [PollFd::new(&fifo, PollFlags::IN)], None);
            let _ = fcntl_setfl(&fifo, OFlags::RDONLY);
            serve(&fifo, &*handler, drop);
            // The next is open before this one closes, so that a writer always finds a reader.
            match open() {
                Ok(next) => fifo = next.into(),
                Err(_) => thread::sleep(POLL_INTERVAL),
            }
        }
    });
    Ok(())
}

#[cfg(target_os = "linux")]
fn make_fifo(path: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, Mode, mkfifoat};
    Ok(mkfifoat(CWD, path, Mode::RUSR | Mode::WUSR)?)
}

/// macOS has no `mkfifoat` that safe code can call, and every Unix has the program.
#[cfg(all(unix, not(target_os = "linux")))]
fn make_fifo(path: &Path) -> io::Result<()> {
    let run = std::process::Command::new("mkfifo").args(["-m", "600", "--"]).arg(path).output()?;
    if !run.status.success() {
        return Err(io::Error::other(String::from_utf8_lossy(&run.stderr).trim().to_owned()));
    }
    Ok(())
}

#[cfg(not(unix))]
pub(crate) fn read_fifo(_: &Path, _: Arc<Handler>) -> io::Result<()> {
    Err(io::Error::other("this system has no FIFOs: give a port"))
}

/// Hands over the file's content now, and again after each change. A change counts once it has
/// stood for one look, so that a file which is being written is not read in half.
pub(crate) fn watch(path: PathBuf, changed: impl Fn(Result<&str, &str>) + Send + 'static) {
    let look = move || text::read_small_file(&path).map_err(|error| error.to_string());
    let mut current = look();
    changed(current.as_deref().map_err(String::as_str));
    thread::spawn(move || {
        let mut last_seen = current.clone();
        loop {
            thread::sleep(POLL_INTERVAL);
            let seen = look();
            if seen == last_seen && seen != current {
                current.clone_from(&seen);
                changed(current.as_deref().map_err(String::as_str));
            }
            last_seen = seen;
        }
    });
}
