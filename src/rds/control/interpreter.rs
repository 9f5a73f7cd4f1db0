//! Takes every spelling of a command, keeps the station that results, and words the replies.

use std::collections::BTreeSet;

use super::command::Command;
use super::fitter::{self, Fitter};
use super::framer::{MAX_LINE_BYTES, is_name_byte};
use super::request::Request;
use super::uecp::{self, UecpSettings};
use super::{assignments, keys, now_playing, words};
use crate::error::Error;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::value::printable;

/// What is to be done about one message.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// For the transmitter. It has been checked.
    pub(crate) command: Option<Command>,
    pub(crate) reply: Vec<u8>,
    /// The sender asked for the status, which is the caller's to give.
    pub(crate) wants_status: bool,
    /// The sender is no client of ours, and nothing more of it is to be read.
    pub(crate) is_stranger: bool,
    pub(crate) refusal: Option<String>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Interpreter {
    station: Station,
    /// As it started, for its default text.
    first: Station,
    fitter: Fitter,
    uecp: uecp::Encoder,
    /// Why commands had no effect. Each is said once, since scripts send them with every song.
    explained: BTreeSet<&'static str>,
}

impl Interpreter {
    pub(crate) fn new(station: &Station, uecp: &UecpSettings) -> Self {
        Self {
            station: station.clone(),
            first: station.clone(),
            fitter: Fitter::default(),
            uecp: uecp::Encoder::new(uecp.clone()),
            explained: BTreeSet::new(),
        }
    }

    /// With every command so far.
    pub(crate) fn station(&self) -> &Station {
        &self.station
    }

    /// `NAME value`, `NAME=value` or `NAME?`.
    pub(crate) fn line(&mut self, line: &str) -> Outcome {
        let line = line.trim_start_matches(['\u{FEFF}', ' ', '\t']);
        // To Pira's encoders a star means "and store it".
        let line = line.strip_prefix('*').unwrap_or(line);
        let (name, rest) = line.split_at(line.bytes().take_while(|it| is_name_byte(*it)).count());
        let name = name.to_ascii_uppercase();
        if is_http(line) {
            return Outcome { is_stranger: true, ..Outcome::default() };
        }
        // To answer a reply could keep two encoders talking for ever.
        if line.trim().is_empty()
            || line.starts_with(['+', '-'])
            || ["OK", "ERROR"].contains(&&*name)
        {
            return Outcome::default();
        }
        let request = match rest.split_at_checked(1) {
            Some(("=", text)) => assignments::parse(&name, text, &self.station),
            Some(("?", _)) => query(&name),
            Some((" " | "\t", text)) => words::parse(&name, text, &self.station),
            _ => words::parse(&line.trim().to_ascii_uppercase(), "", &self.station),
        };
        let mut outcome = self.carry_out(request);
        if outcome.reply.is_empty() && !outcome.wants_status {
            let is_pira = rest.starts_with('=') && assignments::is_pira(&name);
            outcome.reply = reply(outcome.refusal.as_deref(), is_pira);
        }
        outcome
    }

    /// The start of a line that was too long to be read.
    pub(crate) fn long_line(&self, start: &[u8]) -> Outcome {
        let reason = format!("the line is longer than {MAX_LINE_BYTES} bytes");
        Outcome {
            reply: reply(Some(&reason), start.starts_with(b"XCMD=")),
            refusal: Some(reason),
            is_stranger: start.starts_with(b"POST "),
            ..Outcome::default()
        }
    }

    /// What lay between FE and FF, or after an FE if it `is_broken`.
    pub(crate) fn frame(&mut self, stuffed: &[u8], is_broken: bool) -> Outcome {
        let mut station = self.station.clone();
        let response = self.uecp.receive(stuffed, is_broken, &mut station);
        let mut outcome = Outcome {
            command: response.command,
            reply: response.reply,
            refusal: response.refusal,
            warnings: response.warnings,
            ..Outcome::default()
        };
        self.keep(station, &mut outcome);
        outcome
    }

    /// The content of a now-playing file. An empty one brings back the default text.
    pub(crate) fn now_playing(&mut self, content: &str) -> Outcome {
        self.play(now_playing::parse(content))
    }

    /// With neither artist nor title, the default text comes back.
    pub(crate) fn song(&mut self, artist: &str, title: &str) -> Outcome {
        self.play(now_playing::song(artist, title))
    }

    /// A text of which nothing can be sent counts as none.
    fn play(&mut self, request: Request) -> Outcome {
        let outcome = self.carry_out(Ok(request));
        let station = &self.station;
        if station.rt.is_some() || station.artist.is_some() || station.title.is_some() {
            return outcome;
        }
        Outcome { warnings: outcome.warnings, ..self.carry_out(Ok(Request::DefaultText)) }
    }

    fn carry_out(&mut self, request: Result<Request, Error>) -> Outcome {
        let mut outcome = Outcome::default();
        let mut station = self.station.clone();
        match request.and_then(|request| self.resolve(request, &mut station, &mut outcome)) {
            Ok(()) => {
                self.uecp.forget_last_frame();
                self.keep(station, &mut outcome);
                outcome
            }
            Err(error) => {
                Outcome { refusal: Some(printable(&error.to_string())), ..Outcome::default() }
            }
        }
    }

    fn resolve(
        &mut self,
        request: Request,
        station: &mut Station,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let command = match request {
            Request::Change(command) => self.fitter.fit(command, station, &mut outcome.warnings),
            Request::Tagged(pieces) => fitter::fit_tagged(pieces, station, &mut outcome.warnings),
            Request::DefaultText => Command::Replace(station.with_text_of(&self.first).into()),
            Request::Several(requests) => {
                for request in requests {
                    self.resolve(request, station, outcome)?;
                }
                outcome.command = Some(Command::Replace(station.clone().into()));
                return Ok(());
            }
            Request::Query(key) => {
                let value = keys::value_of(station, key).unwrap_or_default();
                outcome.reply = format!("{}\n", value.replace('\n', " ")).into();
                return Ok(());
            }
            Request::Status => {
                outcome.wants_status = true;
                return Ok(());
            }
            Request::NoEffect(why) => {
                if self.explained.insert(why) {
                    outcome.warnings.push(format!("a command had no effect: {why}"));
                }
                return Ok(());
            }
        };
        station.apply(&command)?;
        outcome.command = Some(command);
        Ok(())
    }

    /// Warns of what is new in it.
    fn keep(&mut self, station: Station, outcome: &mut Outcome) {
        let old = std::mem::replace(&mut self.station, station);
        let known = old.warnings();
        let new = self.station.warnings().into_iter().filter(|warning| !known.contains(warning));
        outcome.warnings.extend(new.map(String::from));
        let old_texts = old.radiotexts();
        for text in self.station.radiotexts() {
            if text.full_length > self.station.radiotext_room() && !old_texts.contains(&text) {
                let text = text.text;
                outcome.warnings.push(format!("the song was cut to fit RadioText: {text:?}"));
            }
        }
    }
}

/// A web page can make a browser post to a local port, with commands as the body.
fn is_http(line: &str) -> bool {
    let is_method = |method: &&str| line.starts_with(*method);
    ["POST ", "GET ", "PUT ", "OPTIONS ", "HEAD "].iter().any(is_method) && line.contains(" HTTP/")
}

fn query(name: &str) -> Result<Request, Error> {
    match words::key_of(assignments::own_name(name)) {
        Some(key) if keys::READABLE.contains(&key) => Ok(Request::Query(key)),
        _ if name == "STATUS" || name.is_empty() => Ok(Request::Status),
        _ => Err(Error::Setting(format!("only these can be read: {}", keys::READABLE.join(", ")))),
    }
}

fn reply(refusal: Option<&str>, is_pira: bool) -> Vec<u8> {
    match (refusal, is_pira) {
        (None, false) => "OK\n".into(),
        (Some(reason), false) => format!("ERROR {reason}\n").into(),
        (None, true) => "+\r\n".into(),
        (Some(_), true) => "-\r\n".into(),
    }
}
