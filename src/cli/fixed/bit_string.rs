//! `rds_encoder` and `rds_decoder`. Their flags have one dash and several letters, which clap
//! cannot read.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, anyhow};

use crate::cli::exit::{self, Outcome, note};
use crate::rds::bit_string::{self, Message};
use crate::rds::block::GROUP_BITS;
use crate::rds::charset;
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
            let value = if flag == "--help" || flag == "-h" {
                Some(String::new())
            } else {
                words.next().transpose()?
            };
            if flags.insert(flag.clone(), value.ok_or(format!("{flag:?} has no value"))?).is_some()
            {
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
    let is_decimal = text.bytes().all(|digit| digit.is_ascii_digit());
    value::number(text, 0..=last)
        .and_then(|n| is_decimal.then_some(n).ok_or(format!("{text:?} is not plain decimal")))
}

fn run<T>(
    program: &str,
    usage: &str,
    read: fn(&mut Flags) -> Parsed<T>,
    act: fn(T) -> Result<Outcome>,
) -> ExitCode {
    let input = Flags::of_process().and_then(|mut flags| {
        if flags.0.contains_key("--help") || flags.0.contains_key("-h") {
            return Ok(None);
        }
        let input = read(&mut flags)?;
        flags
            .0
            .keys()
            .next()
            .map_or(Ok(Some(input)), |extra| Err(format!("{extra:?} does not belong here")))
    });
    let result = match input {
        Ok(Some(input)) => act(input),
        Ok(None) => print(&format!("{usage}\n")),
        Err(reason) => Err(anyhow!("{reason}\n\n{usage}")),
    };
    exit::status(program, result)
}

fn print(text: &str) -> Result<Outcome> {
    io::stdout().write_all(text.as_bytes())?;
    Ok(Outcome::Done)
}

/// Runs `rds_encoder` with the arguments of this process.
pub fn rds_encoder() -> ExitCode {
    run("rds_encoder", ENCODER_USAGE, encode, |bits| {
        print(
            &bits.iter().map(|bit| if *bit { '1' } else { '0' }).chain(['\n']).collect::<String>(),
        )
    })
}

fn encode(flags: &mut Flags) -> Parsed<Vec<bool>> {
    let message = match flags.take("-g", |text| Ok(text.to_owned()))?.as_str() {
        "0A" => Message::Name {
            ta: flags.bit("-ta")?,
            is_music: flags.bit("-ms")?,
            frequencies: flags.take("-af", |text| {
                let is_megahertz =
                    |item: &&str| item.parse::<f64>().is_ok_and(|number| number < 108.0);
                let items = text
                    .split(',')
                    .map(|item| value::frequency(Some(item).filter(is_megahertz)?).ok());
                let pair =
                    items.map(|item| item.filter(|it| it.is_fm())).collect::<Option<Vec<_>>>();
                pair.and_then(|pair| pair.try_into().ok())
                    .ok_or("it takes two of 87.6 to 107.9, in steps of 0.1".into())
            })?,
            codes: flags.take("-ps", |text| charset::encode(text, 8))?,
        },
        "2A" => Message::RadioText {
            flag: flags.bit("-ab")?,
            codes: flags.take("-rt", |text| charset::encode(text, 64))?,
        },
        other => return Err(format!("-g: {other:?} is neither 0A nor 2A")),
    };
    let (pi, tp, pty) =
        (flags.number("-pi", 65_535)?, flags.bit("-tp")?, flags.number("-pty", 31)?);
    let mut bits = bit_string::encode(pi, tp, pty as u8, &message);
    if flags.0.contains_key("-e") {
        let last = bits.len() as u32 - 1;
        let places = flags.take("-e", |text| {
            text.split(',').map(|place| decimal(place, last)).collect::<Parsed<Vec<_>>>()
        })?;
        bits.iter_mut().zip(0..).for_each(|(bit, place)| *bit ^= places.contains(&place));
    }
    Ok(bits)
}

/// Runs `rds_decoder` with the arguments of this process.
pub fn rds_decoder() -> ExitCode {
    run(
        "rds_decoder",
        DECODER_USAGE,
        |flags| flags.take("-b", bits),
        |bits| match bit_string::decode(&bits) {
            Ok([name, text]) => print(&format!("{name}{text}")),
            Err(reason) => {
                note!("rds_decoder: {reason}");
                Ok(Outcome::Invalid)
            }
        },
    )
}

fn bits(text: &str) -> Parsed<Vec<bool>> {
    if let Some(other) = text.chars().find(|digit| !matches!(digit, '0' | '1')) {
        return Err(format!("{other:?} is neither 0 nor 1"));
    } else if text.is_empty() || !text.len().is_multiple_of(GROUP_BITS) {
        return Err(format!("{} bits, where a multiple of {GROUP_BITS} is needed", text.len()));
    }
    Ok(text.bytes().map(|digit| digit == b'1').collect())
}
