//! The encoder's side of the protocol: which frames are ours, what they change, and the replies.

use std::collections::BTreeSet;

use super::element::{self, Element, at_most};
use super::fault::{Code, Fault};
use super::frame::{Frame, MAX_MESSAGE_BYTES};
use super::settings::{ReplyMode, UecpSettings};
use super::{frequencies, groups, readback};
use crate::rds::control::command::Command;
use crate::rds::tx::config::Station;

/// As the number of a data set, a service or a port: the one in use.
const CURRENT: u8 = 0;
const ALL_OTHERS: u8 = 254;
const ALL: u8 = 255;

#[derive(Debug, Default)]
pub(crate) struct Response {
    pub(crate) command: Option<Command>,
    /// Whole frames.
    pub(crate) reply: Vec<u8>,
    pub(crate) refusal: Option<String>,
    pub(crate) warnings: Vec<String>,
}

/// What the elements of one frame add up to.
#[derive(Default)]
struct Effects {
    commands: Vec<Command>,
    answers: Vec<Vec<u8>>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Encoder {
    settings: UecpSettings,
    af_memory: Vec<u8>,
    /// One-way links send a counted frame several times over.
    last_frame: Option<Frame>,
    /// Said once each, since a feed goes on sending them.
    has_seen_other_address: bool,
    passed_over: BTreeSet<u8>,
}

impl Encoder {
    pub(crate) fn new(settings: UecpSettings) -> Self {
        Self {
            settings,
            af_memory: Vec::new(),
            last_frame: None,
            has_seen_other_address: false,
            passed_over: BTreeSet::new(),
        }
    }

    /// After a change from elsewhere, the same frame is no mere repeat.
    pub(crate) fn forget_last_frame(&mut self) {
        self.last_frame = None;
    }

    /// A frame is carried out whole or not at all.
    pub(crate) fn receive(
        &mut self,
        stuffed: &[u8],
        is_broken: bool,
        station: &mut Station,
    ) -> Response {
        let (frame, mut integrity) = Frame::parse(stuffed);
        if is_broken {
            integrity = Err(Code::NoStop.because("the frame has no end"));
        }
        if integrity.is_ok() && !self.settings.is_for_us(frame.site, frame.encoder) {
            return self.pass_by(&frame);
        }
        // To answer a reply could keep two encoders talking for ever.
        if frame.message.first() == Some(&element::ACKNOWLEDGEMENT) {
            return Response::default();
        }
        let mut response = Response::default();
        let mut answers = Vec::new();
        let mut acknowledgement = vec![element::ACKNOWLEDGEMENT, 0];
        match integrity.and_then(|()| self.carry_out(&frame, station)) {
            Ok(effects) => {
                response.command = command_for(effects.commands, station);
                response.warnings = effects.warnings;
                answers = effects.answers;
            }
            Err(Fault { code, reason }) => {
                response.refusal = Some(format!("UECP: {reason}"));
                acknowledgement = vec![element::ACKNOWLEDGEMENT, code as u8, frame.sequence];
            }
        }
        let is_failed_request = response.refusal.is_some() && has_request(&frame);
        match self.settings.replies {
            ReplyMode::Never => answers.clear(),
            ReplyMode::OnRequest if !is_failed_request => {}
            _ if answers.is_empty() => answers.push(acknowledgement),
            _ => {}
        }
        response.reply = self.frames_of(answers);
        response
    }

    fn pass_by(&mut self, frame: &Frame) -> Response {
        let mut response = Response::default();
        if !std::mem::replace(&mut self.has_seen_other_address, true) {
            response.warnings.push(format!(
                "UECP: frames for other addresses are ignored, such as site {}, encoder {}",
                frame.site, frame.encoder
            ));
        }
        response
    }

    fn frames_of(&self, elements: Vec<Vec<u8>>) -> Vec<u8> {
        let mut messages: Vec<Vec<u8>> = Vec::new();
        for element in elements {
            match messages.last_mut() {
                Some(last) if last.len() + element.len() <= MAX_MESSAGE_BYTES => {
                    last.extend(element)
                }
                _ => messages.push(element),
            }
        }
        let site = self.settings.sites.first().copied().unwrap_or(0);
        let encoder = self.settings.encoders.first().copied().unwrap_or(0);
        let frame = |message| Frame { site, encoder, sequence: 0, message }.build();
        messages.into_iter().flat_map(frame).collect()
    }

    fn carry_out(&mut self, frame: &Frame, station: &mut Station) -> Result<Effects, Fault> {
        let mut effects = Effects::default();
        if frame.sequence != 0 && self.last_frame.as_ref() == Some(frame) && !has_request(frame) {
            return Ok(effects);
        }
        let mut encoder = self.clone();
        let mut changed = station.clone();
        let mut rest = &frame.message[..];
        while !rest.is_empty() {
            let element = element::take(&mut rest)?;
            if let Some(command) = encoder.element(element, &changed, &mut effects)? {
                changed.apply(&command)?;
                effects.commands.push(command);
            }
        }
        *self = Self { last_frame: Some(frame.clone()), ..encoder };
        *station = changed;
        Ok(effects)
    }

    fn element(
        &mut self,
        element: Element,
        station: &Station,
        effects: &mut Effects,
    ) -> Result<Option<Command>, Fault> {
        if element.data_set == Some(ALL_OTHERS) {
            return Ok(None);
        }
        self.check_numbers(element.data_set, element.service)?;
        let settings = &mut self.settings;
        match (element.code, element.data) {
            (element::AF, data) => return frequencies::write(&mut self.af_memory, data),
            (element::REQUEST, data) => effects.answers.extend(self.answer(data, station)?),
            (element::SITE_ADDRESS, &[action, high, low]) => {
                let site = u16::from_be_bytes([at_most(high, 3)?, low]);
                edit_addresses(&mut settings.sites, action, site)?;
            }
            (element::ENCODER_ADDRESS, &[action, encoder]) => {
                edit_addresses(&mut settings.encoders, action, at_most(encoder, 63)?)?;
            }
            (element::REPLY_MODE, &[mode]) | (element::PORT_MODE, &[CURRENT | 1 | ALL, mode]) => {
                let modes = [ReplyMode::Never, ReplyMode::OnRequest, ReplyMode::Always];
                settings.replies = modes[usize::from(at_most(mode, 2)?)];
            }
            (element::DATA_SET, &[number @ 1..ALL_OTHERS]) => settings.data_set = number,
            (element::SERVICE_LIST, &[main @ 1..=u8::MAX, ..]) => settings.service = main,
            (element::PORT_MODE | element::DATA_SET | element::SERVICE_LIST, _) => {
                return Err(Code::OutOfRange.because("there is no such port, data set or service"));
            }
            (code, _) => {
                let command = element::command(element, station)?;
                let command = command.or(groups::command(element, station)?);
                if command.is_none() && self.passed_over.insert(code) {
                    effects.warnings.push(format!("UECP: element {code:02X} has no effect here"));
                }
                return Ok(command);
            }
        }
        Ok(None)
    }

    fn check_numbers(&self, data_set: Option<u8>, service: Option<u8>) -> Result<(), Fault> {
        let UecpSettings { data_set: own_set, service: own_service, .. } = self.settings;
        if let Some(other) = data_set.filter(|it| ![CURRENT, ALL, own_set].contains(it)) {
            return Err(Code::DataSet.because(format!("data set {other} is not ours, {own_set}")));
        }
        if let Some(other) = service.filter(|it| ![CURRENT, own_service].contains(it)) {
            return Err(
                Code::Service.because(format!("service {other} is not ours, {own_service}"))
            );
        }
        Ok(())
    }

    fn answer(&self, request: &[u8], station: &Station) -> Result<Vec<Vec<u8>>, Fault> {
        let too_short = || Code::ElementLength.because("the request is cut short");
        let (&code, rest) = request.split_first().ok_or_else(too_short)?;
        if code == element::ACKNOWLEDGEMENT {
            return Ok(vec![vec![code, 0]]);
        }
        let count = element::layout(code).map_or(0, |layout| layout.numbers);
        let (numbers, further) = rest.split_at_checked(count).ok_or_else(too_short)?;
        self.check_numbers(numbers.first().copied(), numbers.get(1).copied())?;
        let index = further.first().map_or(0, |index| usize::from(*index));
        readback::answer(code, numbers, index, station, &self.settings)
    }
}

/// As far as its elements can be told apart.
fn has_request(frame: &Frame) -> bool {
    let mut rest = &frame.message[..];
    while let Some(&code) = rest.first() {
        if code == element::REQUEST {
            return true;
        }
        if element::take(&mut rest).is_err() {
            return false;
        }
    }
    false
}

/// The elements took effect one after another, where [`Command::All`] would take them at once. So
/// several become the station that resulted, with what is no part of a station.
fn command_for(mut commands: Vec<Command>, station: &Station) -> Option<Command> {
    if commands.len() <= 1 {
        return commands.pop();
    }
    let is_action = |it: &&Command| matches!(it, Command::SendGroup { .. });
    let mut all = vec![Command::Replace(station.clone().into())];
    all.extend(commands.iter().flat_map(Command::flatten).filter(is_action).cloned());
    Some(Command::All(all))
}

/// The global address 0 is in no list, and always holds.
fn edit_addresses<T: Ord + Default>(
    list: &mut BTreeSet<T>,
    action: u8,
    address: T,
) -> Result<(), Fault> {
    const REMOVE: u8 = 0;
    const ADD: u8 = 1;
    match at_most(action, 2)? {
        REMOVE => drop(list.remove(&address)),
        ADD if address == T::default() => {}
        ADD => drop(list.insert(address)),
        _ => list.clear(),
    }
    Ok(())
}
