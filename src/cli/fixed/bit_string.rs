//! `rds_encoder` and `rds_decoder`. Their flags have one dash and several letters, which clap
//! cannot read.

use std::collections::BTreeMap;
use std::process::ExitCode;

use anyhow::{Result, anyhow};

use crate::cli::exit::{self, Outcome};
use crate::pipeline::bit_string::{self, EncoderSettings};
use crate::rds::bit_string::Message;
use crate::rds::block::GROUP_BITS;
use crate::rds::charset;
use crate::rds::group::frequency::Frequency;
use crate::rds::tx::config::value::{self, Parsed};

const ENCODER_USAGE: &str = "\
Usage: rds_encoder -g 0A -pi N -pty N -tp 0|1 -ms 0|1 -ta 0|1 -af MHZ,MHZ -ps TEXT [-e N,...]
       rds_encoder -g 2A -pi N -pty N -tp 0|1 -rt TEXT -ab 0|1 [-e N,...]

Prints four groups 0A or sixteen groups 2A as one line of 0 and 1.
  -pi   0 to 65535, in decimal      -pty  0 to 31
  -af   two of 87.6 to 107.9        -ps   up to 8 characters
  -rt   up to 64 characters         -e    bits to flip, counted from 0

Example: rds_encoder -g 0A -pi 4660 -pty 5 -tp 1 -ms 0 -ta 1 -af 104.5,98.0 -ps RadioXYZ";

const DECODER_USAGE: &str = "\
Usage: rds_decoder -b BITS

Checks groups 0A and 2A, given as a multiple of 104 bits, and prints their fields.
Exits with 2 if a block fails its check.

Example: rds_decoder -b \"$(rds_encoder -g 2A -pi 4660 -pty 5 -tp 1 -rt Hello -ab 0)\"";

/// The flags that have not been used yet.
struct Flags(BTreeMap<String, String>);

impl Flags {
    fn of_process() -> Parsed<Self> {
        let mut words = std::env::args_os()
            .skip(1)
            .map(|word| word.into_string().map_err(|_| "an argument is not UTF-8"));
        let mut flags = BTreeMap::new();
        while let Some(flag) = words.next().transpose()? {
            let value =
                if is_help(&flag) { Some(String::new()) } else { words.next().transpose()? };
            let value = value.ok_or(format!("{flag:?} has no value"))?;
            if flags.insert(flag.clone(), value).is_some() {
                return Err(format!("{flag:?} is given twice"));
            }
        }
        Ok(Self(flags))
    }

    fn take<T>(&mut self, flag: &str, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<T> {
        let text = self.0.remove(flag).ok_or(format!("{flag} is missing"))?;
        parse(&text).map_err(|reason| format!("{flag}: {reason}"))
    }

    fn number(&mut self, flag: &str, last: u32) -> Parsed<u16> {
        self.take(flag, |text| decimal(text, last))
    }

    fn bit(&mut self, flag: &str) -> Parsed<bool> {
        Ok(self.number(flag, 1)? == 1)
    }
}

fn decimal(text: &str, last: u32) -> Parsed<u16> {
    let number = value::number(text, 0..=last)?;
    if !text.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(format!("{text:?} is not plain decimal"));
    }
    Ok(number)
}

/// `None` if help is asked for.
fn read_flags<T>(read: fn(&mut Flags) -> Parsed<T>) -> Parsed<Option<T>> {
    let mut flags = Flags::of_process()?;
    if flags.0.keys().any(|flag| is_help(flag)) {
        return Ok(None);
    }
    let settings = read(&mut flags)?;
    match flags.0.keys().next() {
        Some(extra) => Err(format!("{extra:?} does not belong here")),
        None => Ok(Some(settings)),
    }
}

fn is_help(flag: &str) -> bool {
    flag == "--help" || flag == "-h"
}

fn run<T>(
    program: &str,
    usage: &str,
    read: fn(&mut Flags) -> Parsed<T>,
    act: fn(T) -> Result<Outcome>,
) -> ExitCode {
    let result = match read_flags(read) {
        Ok(Some(settings)) => act(settings),
        Ok(None) => bit_string::print(&format!("{usage}\n")),
        Err(reason) => Err(anyhow!("{reason}\n\n{usage}")),
    };
    exit::status(program, result)
}

/// Runs `rds_encoder` with the arguments of this process.
pub fn rds_encoder() -> ExitCode {
    run("rds_encoder", ENCODER_USAGE, encoder_settings, bit_string::encode)
}

fn encoder_settings(flags: &mut Flags) -> Parsed<EncoderSettings> {
    let message = match flags.take("-g", |text| Ok(text.to_owned()))?.as_str() {
        "0A" => Message::Name {
            ta: flags.bit("-ta")?,
            is_music: flags.bit("-ms")?,
            frequencies: flags.take("-af", frequency_pair)?,
            codes: flags.take("-ps", |text| charset::encode(text, 8))?,
        },
        "2A" => Message::RadioText {
            flag: flags.bit("-ab")?,
            codes: flags.take("-rt", |text| charset::encode(text, 64))?,
        },
        other => return Err(format!("-g: {other:?} is neither 0A nor 2A")),
    };
    let mut settings = EncoderSettings {
        pi: flags.number("-pi", 65_535)?,
        tp: flags.bit("-tp")?,
        pty: flags.number("-pty", 31)? as u8,
        message,
        flipped: Vec::new(),
    };
    if flags.0.contains_key("-e") {
        let last = settings.bit_count() as u32 - 1;
        settings.flipped =
            flags.take("-e", |text| text.split(',').map(|place| decimal(place, last)).collect())?;
    }
    Ok(settings)
}

fn frequency_pair(text: &str) -> Parsed<[Frequency; 2]> {
    let fm = |item: &str| {
        let is_megahertz = item.parse::<f64>().is_ok_and(|number| number < 108.0);
        value::frequency(item).ok().filter(|frequency| is_megahertz && frequency.is_fm())
    };
    let pair = text.split_once(',').and_then(|(first, second)| Some([fm(first)?, fm(second)?]));
    pair.ok_or("it takes two of 87.6 to 107.9, in steps of 0.1".into())
}

/// Runs `rds_decoder` with the arguments of this process.
pub fn rds_decoder() -> ExitCode {
    run("rds_decoder", DECODER_USAGE, |flags| flags.take("-b", bits), bit_string::decode)
}

fn bits(text: &str) -> Parsed<Vec<bool>> {
    // `$(cat FILE)` leaves the CR of a Windows line ending, and a byte-order mark.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\r', '\n']);
    if let Some(other) = text.chars().find(|digit| !matches!(digit, '0' | '1')) {
        return Err(format!("{other:?} is neither 0 nor 1"));
    } else if text.is_empty() || !text.len().is_multiple_of(GROUP_BITS) {
        return Err(format!("{} bits, where a multiple of {GROUP_BITS} is needed", text.len()));
    }
    Ok(text.bytes().map(|digit| digit == b'1').collect())
}
