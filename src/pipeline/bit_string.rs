//! The runs of `rds_encoder` and `rds_decoder`.

use std::io::{self, Write};

use anyhow::Result;

use crate::io::note::note;
use crate::pipeline::Outcome;
use crate::rds::bit_string::{self, Message};

pub(crate) struct EncoderSettings {
    pub(crate) pi: u16,
    pub(crate) tp: bool,
    pub(crate) pty: u8,
    pub(crate) message: Message,
    /// The places of the bits to flip, from 0.
    pub(crate) flipped: Vec<u16>,
}

impl EncoderSettings {
    pub(crate) fn bit_count(&self) -> usize {
        self.bits().len()
    }

    fn bits(&self) -> Vec<bool> {
        bit_string::encode(self.pi, self.tp, self.pty, &self.message)
    }
}

pub(crate) fn encode(settings: EncoderSettings) -> Result<Outcome> {
    let mut line = String::new();
    for (bit, place) in settings.bits().into_iter().zip(0..) {
        line.push(if bit != settings.flipped.contains(&place) { '1' } else { '0' });
    }
    print(&(line + "\n"))
}

pub(crate) fn decode(bits: Vec<bool>) -> Result<Outcome> {
    match bit_string::decode(&bits) {
        Ok([name, text]) => print(&format!("{name}{text}")),
        Err(reason) => {
            note!("rds_decoder: {reason}");
            Ok(Outcome::Invalid)
        }
    }
}

pub(crate) fn print(text: &str) -> Result<Outcome> {
    io::stdout().write_all(text.as_bytes())?;
    Ok(Outcome::Done)
}
