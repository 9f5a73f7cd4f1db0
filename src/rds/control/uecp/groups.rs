//! Elements that carry whole groups: open data applications such as RadioText+, TMC, and any other.

use super::element::{Element, FREE_GROUP, ODA_ANNOUNCEMENT, ODA_DATA, ODA_GROUP, TMC};
use super::fault::{Code, Fault};
use crate::rds::control::command::Command;
use crate::rds::group::{GroupType, aid};
use crate::rds::tx::config::Station;
use crate::rds::tx::config::sections::{MAX_CYCLE_GROUPS, MAX_MESSAGES, RawData, words_of};

/// What is done with a group.
#[derive(Clone, Copy, PartialEq)]
enum Buffer {
    Once,
    Cycle,
    Clear,
}

fn buffer(bits: u8) -> Result<Buffer, Fault> {
    match bits & 3 {
        0 => Ok(Buffer::Once),
        2 => Ok(Buffer::Cycle),
        3 => Ok(Buffer::Clear),
        _ => Err(Code::OutOfRange.because("buffer mode 1 is reserved")),
    }
}

fn code(kind: GroupType) -> u8 {
    kind.index() as u8
}

/// `None` for an element of another kind.
pub(super) fn command(element: Element, station: &Station) -> Result<Option<Command>, Fault> {
    let data = element.data;
    let word = |at: usize| u16::from_be_bytes([data[at], data[at + 1]]);
    let blocks = |at: usize| [u16::from(data[at] & 0x1F), word(at + 1), word(at + 3)];
    let command = match (element.code, data.len()) {
        (FREE_GROUP, _) if data[0] == code(GroupType::a(3)) => {
            announce(data[1] & 0x1F, word(4), word(2), buffer(data[1] >> 5)?, station)
        }
        (FREE_GROUP, _) => send(data[0], vec![blocks(1)], buffer(data[1] >> 5)?, station),
        (ODA_ANNOUNCEMENT, _) => announce(data[0], word(1), word(4), buffer(data[3])?, station),
        (ODA_GROUP, _) => send(data[0], vec![blocks(2)], buffer(data[1])?, station),
        (ODA_DATA, 5) => {
            announce(group_of(word(0), station)?, word(0), word(3), buffer(data[2])?, station)
        }
        (ODA_DATA, 6) => {
            let blocks = [u16::from(data[3] & 0x1F), 0, word(4)];
            application_data(word(0), blocks, buffer(data[2])?, station)
        }
        (ODA_DATA, 8) => application_data(word(0), blocks(3), buffer(data[2])?, station),
        (TMC, length) if length % 5 == 1 => {
            // Receivers want each group twice, so the repeats of one come together.
            let repeats = usize::from(data[0] >> 1 & 0x0F).max(1);
            let groups = (1..length).step_by(5).flat_map(|at| vec![blocks(at); repeats]).collect();
            send(code(GroupType::a(8)), groups, buffer(data[0] >> 5)?, station)
        }
        (ODA_DATA | TMC, length) => {
            Err(Code::ElementLength.because(format!("{length} bytes are no whole group")))
        }
        _ => return Ok(None),
    };
    command.map(Some)
}

fn entry(group: u8, station: &Station) -> Option<&RawData> {
    station.raw.iter().find(|raw| raw.kind.map(code) == Some(group))
}

/// RadioText+ has a usual group, so a sender that announced it before we started is still heard.
fn group_of(application: u16, station: &Station) -> Result<u8, Fault> {
    let announced = station.raw.iter().find(|raw| raw.aid == Some(application));
    match announced.and_then(|raw| raw.kind) {
        Some(kind) => Ok(code(kind)),
        None if application == aid::RT_PLUS => Ok(code(GroupType::a(11))),
        None => Err(Code::NotAcceptable.because(format!("{application:04X} is not announced"))),
    }
}

fn application_data(
    aid: u16,
    blocks: [u16; 3],
    buffer: Buffer,
    station: &Station,
) -> Result<Command, Fault> {
    let group = group_of(aid, station)?;
    let data = send(group, vec![blocks], buffer, station)?;
    if entry(group, station).is_some_and(|raw| raw.aid == Some(aid)) {
        return Ok(data);
    }
    Ok(Command::All(vec![Command::Announce { group, aid, messages: vec![0] }, data]))
}

/// One that is to be sent once stays too, in place of the others: radios forget what is not repeated.
fn announce(
    group: u8,
    aid: u16,
    message: u16,
    buffer: Buffer,
    station: &Station,
) -> Result<Command, Fault> {
    let mut messages = Vec::new();
    if let Some(raw) = entry(group, station).filter(|raw| raw.aid == Some(aid))
        && buffer == Buffer::Cycle
    {
        messages.clone_from(&raw.messages);
    }
    if buffer != Buffer::Clear && !messages.contains(&message) {
        messages.push(message);
    }
    if messages.len() > MAX_MESSAGES {
        return Err(
            Code::Overflow.because(format!("{aid:04X} has {MAX_MESSAGES} messages already"))
        );
    }
    Ok(Command::Announce { group, aid, messages })
}

fn send(
    group: u8,
    groups: Vec<[u16; 3]>,
    buffer: Buffer,
    station: &Station,
) -> Result<Command, Fault> {
    let mut data = Vec::new();
    match buffer {
        Buffer::Once => {
            let each = groups.into_iter().map(|data| Command::SendGroup { group, data });
            return Ok(Command::All(each.collect()));
        }
        Buffer::Cycle => {
            data.extend(entry(group, station).iter().flat_map(|raw| &raw.bodies).map(words_of));
            // A sender that refreshes its data must not fill the cycle with copies.
            if !groups.is_empty() && !data.windows(groups.len()).any(|old| old == groups) {
                data.extend(groups);
            }
        }
        Buffer::Clear => {}
    }
    if data.len() > MAX_CYCLE_GROUPS {
        return Err(Code::Overflow.because(format!("a cycle holds {MAX_CYCLE_GROUPS} groups")));
    }
    Ok(Command::CycleGroups { group, data })
}
