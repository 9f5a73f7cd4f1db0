//! `.i32` files: the values of one packet, with what else is known about it in the name.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::attributes::{Attributes, letter};
use super::error::Error;
use super::packet_stream::{from_bytes, read_at_most, size, to_bytes};
use crate::uat::{Arrival, Link, Packet};

/// The size tells the link, so any name will do.
pub(crate) fn read_packet(reader: impl Read, path: &Path) -> Result<(Arrival, Packet), Error> {
    let bytes = read_at_most(reader, size(Link::Fisb) + 1)?;
    let packet = from_bytes(Link::Adsb, &bytes).or_else(|| from_bytes(Link::Fisb, &bytes));
    let named = Attributes::from_name(&path.file_name().unwrap_or_default().to_string_lossy());
    Ok((named.map(|name| name.arrival).unwrap_or_default(), packet.ok_or(Error::PacketSize)?))
}

/// The packets in a folder, oldest first.
pub(crate) fn packet_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "i32"));
    paths.sort();
    Ok(paths)
}

/// Saves under a name such as `1646349680.227.F.i32`.
pub(crate) fn save_raw_packet(folder: &Path, arrival: Arrival, packet: &Packet) -> io::Result<()> {
    save_as_new(packet, arrival, |arrival| {
        let time = arrival.time.unwrap_or_default();
        let link = letter(packet.link());
        folder.join(format!("{}.{:03}.{link}.i32", time.as_secs(), time.subsec_millis()))
    })
}

/// Saves under its whole header and, for an uplink, the outcomes of its `blocks`.
pub(crate) fn save_failed_packet(
    folder: &Path,
    arrival: Arrival,
    packet: &Packet,
    blocks: &str,
) -> io::Result<()> {
    let link = packet.link();
    // Windows allows no colon in a name.
    let blocks = if cfg!(windows) { blocks.replace(':', "-") } else { blocks.to_owned() };
    let suffix = if link == Link::Fisb { format!(".{blocks}") } else { String::new() };
    save_as_new(packet, arrival, |arrival| {
        folder.join(format!("{}{suffix}.i32", Attributes { link, arrival }))
    })
}

/// Where the name is taken, the time in it moves on by a millisecond.
fn save_as_new(
    packet: &Packet,
    mut arrival: Arrival,
    path_for: impl Fn(Arrival) -> PathBuf,
) -> io::Result<()> {
    loop {
        let path = path_for(arrival);
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                arrival.time = Some(arrival.time.unwrap_or_default() + Duration::from_millis(1));
            }
            file => {
                let written = file?.write_all(&to_bytes(packet));
                if written.is_err() {
                    let _ = fs::remove_file(&path);
                }
                return written;
            }
        }
    }
}
