//! The elements of a message (annex A): their codes, their lengths, and those that set one field.

use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::fault::{Code, Fault};
use crate::rds::charset::{self, END};
use crate::rds::control::command::Command;
use crate::rds::control::fitter::unicode;
use crate::rds::group::{Bits, Pin, SlowLabel};
use crate::rds::tx::config::Station;
use crate::rds::tx::config::value::{LONG_PS_BYTES, MAX_TEXTS, RADIOTEXT_LENGTH};

pub(super) const PI: u8 = 0x01;
pub(super) const PS: u8 = 0x02;
pub(super) const TA_TP: u8 = 0x03;
pub(super) const DI: u8 = 0x04;
pub(super) const MS: u8 = 0x05;
pub(super) const PIN: u8 = 0x06;
pub(super) const PTY: u8 = 0x07;
pub(super) const CLOCK_TRIM: u8 = 0x09;
pub(super) const RADIOTEXT: u8 = 0x0A;
pub(super) const CLOCK: u8 = 0x0D;
pub(super) const AF: u8 = 0x13;
pub(super) const SEQUENCE: u8 = 0x16;
pub(super) const REQUEST: u8 = 0x17;
pub(super) const ACKNOWLEDGEMENT: u8 = 0x18;
pub(super) const CLOCK_ON: u8 = 0x19;
pub(super) const SLOW_LABEL: u8 = 0x1A;
pub(super) const DATA_SET: u8 = 0x1C;
pub(super) const RDS_ON: u8 = 0x1E;
pub(super) const LONG_PS: u8 = 0x21;
pub(super) const SITE_ADDRESS: u8 = 0x23;
pub(super) const FREE_GROUP: u8 = 0x24;
pub(super) const ENCODER_ADDRESS: u8 = 0x27;
pub(super) const SERVICE_LIST: u8 = 0x28;
pub(super) const REPLY_MODE: u8 = 0x2C;
pub(super) const TMC: u8 = 0x30;
pub(super) const PORT_MODE: u8 = 0x3B;
pub(super) const PTYN: u8 = 0x3E;
pub(super) const ODA_ANNOUNCEMENT: u8 = 0x40;
pub(super) const ODA_GROUP: u8 = 0x42;
pub(super) const ODA_DATA: u8 = 0x46;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Element<'a> {
    pub(super) code: u8,
    pub(super) data_set: Option<u8>,
    pub(super) service: Option<u8>,
    pub(super) data: &'a [u8],
}

/// What follows an element's code.
pub(super) struct Layout {
    /// 1 for a data set's number, and 2 for a service's as well.
    pub(super) numbers: usize,
    /// `None` where a byte gives it.
    pub(super) length: Option<usize>,
}

/// It also has elements that we pass over, so that what follows them in a frame is not lost.
pub(super) fn layout(code: u8) -> Option<Layout> {
    let (numbers, length) = match code {
        TA_TP | DI | MS | PTY => (2, Some(1)),
        PI | PIN | 0x2E => (2, Some(2)),
        PS | PTYN => (2, Some(8)),
        RADIOTEXT | AF | LONG_PS | 0x14 => (2, None),
        SLOW_LABEL => (1, Some(2)),
        SEQUENCE | SERVICE_LIST | 0x29 | 0x38 => (1, None),
        CLOCK_ON | DATA_SET | RDS_ON | REPLY_MODE | 0x1D => (0, Some(1)),
        CLOCK_TRIM | ENCODER_ADDRESS | PORT_MODE | 0x0E | 0x15 | 0x22 | 0x2A => (0, Some(2)),
        SITE_ADDRESS => (0, Some(3)),
        FREE_GROUP => (0, Some(6)),
        ODA_ANNOUNCEMENT | ODA_GROUP => (0, Some(7)),
        CLOCK => (0, Some(8)),
        REQUEST | TMC | ODA_DATA | 0x2D => (0, None),
        _ => return None,
    };
    Some(Layout { numbers, length })
}

/// Takes the next element off the front of a message that is not empty.
pub(super) fn take<'a>(message: &mut &'a [u8]) -> Result<Element<'a>, Fault> {
    let code = message[0];
    *message = &message[1..];
    let mut take = |count: usize| {
        let cut_short = || Code::ElementLength.because(format!("element {code:02X} is cut short"));
        message.split_off(..count).ok_or_else(cut_short)
    };
    let layout = layout(code)
        .ok_or_else(|| Code::UnknownElement.because(format!("element {code:02X} is unknown")))?;
    let numbers = take(layout.numbers)?;
    let length = match layout.length {
        Some(length) => length,
        None => take(1)?[0].into(),
    };
    let data = take(length)?;
    Ok(Element { code, data_set: numbers.first().copied(), service: numbers.get(1).copied(), data })
}

/// The command of an element that sets a field of the station. `None` for one that we pass over.
pub(super) fn command(element: Element, station: &Station) -> Result<Option<Command>, Fault> {
    let data = element.data;
    let word = || u16::from_be_bytes([data[0], data[1]]);
    Ok(Some(match element.code {
        PI => Command::Pi(word()),
        PS => Command::Ps(text(data)),
        TA_TP => {
            let flags = at_most(data[0], 3)?;
            Command::All(vec![Command::Ta(flags & 1 != 0), Command::Tp(flags & 2 != 0)])
        }
        DI => Command::Di(data[0]),
        MS => Command::Music(switch(data[0])?),
        PIN if word() == 0 => return Ok(None),
        PIN => {
            let Pin { day, hour, minute } = Pin::unpack(word().into());
            Command::Pin { day, hour, minute }
        }
        PTY => Command::Pty(data[0]),
        PTYN => Command::PtyName(text(data).trim_end().into()),
        RADIOTEXT => radiotext(data, station)?,
        LONG_PS => {
            let name = String::from_utf8_lossy(until_end(data)).replace('\u{FFFD}', "");
            Command::LongPs(unicode(&name, LONG_PS_BYTES, false))
        }
        SLOW_LABEL => match SlowLabel::unpack(word().into()) {
            SlowLabel { variant: SlowLabel::COUNTRY, data, .. } => Command::Ecc(data as u8),
            SlowLabel { variant: SlowLabel::LANGUAGE, data, .. } => Command::Language(data as u8),
            _ => return Ok(None),
        },
        SEQUENCE => Command::Sequence(data.into()),
        CLOCK => time(data)?,
        CLOCK_TRIM => Command::ClockTrim(word().cast_signed()),
        CLOCK_ON => Command::Clock(switch(data[0])?),
        RDS_ON => Command::Rds(switch(data[0])?),
        _ => return Ok(None),
    }))
}

pub(super) fn at_most(value: u8, max: u8) -> Result<u8, Fault> {
    if value > max {
        return Err(Code::OutOfRange.because(format!("{value} is not from 0 to {max}")));
    }
    Ok(value)
}

fn switch(value: u8) -> Result<bool, Fault> {
    Ok(at_most(value, 1)? == 1)
}

fn until_end(codes: &[u8]) -> &[u8] {
    &codes[..codes.iter().position(|code| *code == END).unwrap_or(codes.len())]
}

fn text(codes: &[u8]) -> String {
    charset::decode(until_end(codes))
}

/// The bit that turns A/B is not needed: the flag turns with each new text.
fn radiotext(data: &[u8], station: &Station) -> Result<Command, Fault> {
    const REPLACE: u8 = 0;
    const ADD: u8 = 2;
    let clear = Command::RadioTexts(Vec::new());
    let Some((flags, codes)) = data.split_first() else { return Ok(clear) };
    if codes.len() > RADIOTEXT_LENGTH {
        return Err(Code::ElementLength.because("a RadioText has at most 64 characters"));
    }
    let text = charset::fit::cut(text(codes).trim_end(), station.radiotext_room()).into();
    let add = Command::AddRadioText { text, repeats: flags >> 1 & 0x0F };
    match flags >> 5 & 3 {
        REPLACE => Ok(Command::All(vec![clear, add])),
        ADD if station.radiotexts().len() >= MAX_TEXTS => {
            Err(Code::Overflow.because(format!("there are {MAX_TEXTS} RadioTexts already")))
        }
        ADD => Ok(add),
        _ => Err(Code::OutOfRange.because("a RadioText either replaces the list or adds to it")),
    }
}

fn time(data: &[u8]) -> Result<Command, Fault> {
    const KEEP_OFFSET: u8 = 0xFF;
    // The standard has the sign in bit 5, and the `uecp` package for Python in bit 6.
    const WEST: u8 = 0x60;
    let impossible = || Code::OutOfRange.because("there is no such date or time");
    let year = 2000 + i16::from(at_most(data[0], 99)?);
    let [month, day, hour, minute, second] = [1, 2, 3, 4, 5].map(|at| data[at].cast_signed());
    let time =
        DateTime::new(year, month, day, hour, minute, second, 0).map_err(|_| impossible())?;
    let time = Offset::UTC.to_timestamp(time).map_err(|_| impossible())?;
    let sign = if data[7] & WEST == 0 { 1 } else { -1 };
    Ok(Command::SetTime {
        // Senders that round may reach 100.
        unix_ms: time.as_millisecond() + 10 * i64::from(at_most(data[6], 100)?),
        utc_offset_s: (data[7] != KEEP_OFFSET).then(|| sign * 1800 * i32::from(data[7] & 0x1F)),
    })
}
