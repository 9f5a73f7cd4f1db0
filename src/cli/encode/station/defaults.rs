//! The keys of a station file for audio, output and control. Each is the default of the flag with
//! its name, so the command line is parsed again with them in front.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::error::ContextKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command};

use super::flags::{StationArgs, is_file_name};
use crate::io::control::Place;
use crate::rds::control::Setting;
use crate::rds::tx::config::value::{printable, switch};

/// Keys whose flag has another name: the section, the key, and the flag's identifier.
const OTHER_NAMES: [(&str, &str, &str); 5] = [
    ("audio", "files", "audio"),
    ("audio", "file", "audio"),
    ("output", "file", "out"),
    ("output", "format", "output"),
    ("control", "listen", "control"),
];
/// The flags that say where the signal goes, and then those that go with the place.
const DESTINATIONS: [&str; 3] = ["out", "device", "sound_card"];
const OF_DESTINATION: [&str; 7] = ["output", "rate", "bits", "offset", "freq", "gain", "antenna"];

/// Completes the arguments of `encode` from their station file.
pub(crate) fn with_station_file<A: Args>(
    mut args: A,
    station: fn(&mut A) -> &mut StationArgs,
) -> Result<A> {
    let settings = station(&mut args).read_file()?;
    let Some(path) = station(&mut args).config.clone().filter(|_| !settings.is_empty()) else {
        return Ok(args);
    };
    let mut command = A::augment_args(Command::new("encode").no_binary_name(true));
    command.build();
    let typed: Vec<OsString> = std::env::args_os().skip(2).collect();
    let matches = complete(&command, typed, &settings, path.parent().unwrap_or(Path::new("")))
        .with_context(|| path.display().to_string())?;
    let mut whole = A::from_arg_matches(&matches)?;
    station(&mut whole).from_file = station(&mut args).from_file.take();
    Ok(whole)
}

fn complete(
    command: &Command,
    typed: Vec<OsString>,
    settings: &[Setting],
    folder: &Path,
) -> Result<ArgMatches> {
    let given = command.clone().try_get_matches_from(&typed)?;
    let mut flags = Vec::new();
    for setting in settings {
        flags.push((setting, flag_of(setting, command).with_context(|| place_of(setting))?));
    }
    let has_destination = flags.iter().any(|(_, flag)| is_one_of(flag, &DESTINATIONS));
    flags.retain(|(setting, flag)| !is_overridden(setting, flag, command, &given, has_destination));
    // A flag whose value may be left out must not take the output's name for it.
    flags.sort_by_key(|(_, flag)| !flag.is_positional());
    let mut words = Vec::new();
    for (setting, flag) in &flags {
        words.extend(words_of(setting, flag, folder).with_context(|| place_of(setting))?);
    }
    command.clone().try_get_matches_from(words.into_iter().chain(typed)).map_err(|error| {
        let at_fault = error.get(ContextKind::InvalidArg).map(ToString::to_string);
        let place = flags.iter().find(|(_, flag)| Some(flag.to_string()) == at_fault);
        let place = place.map(|(setting, _)| place_of(setting) + ": ").unwrap_or_default();
        let message = error.to_string();
        let first_lines = message.lines().take_while(|line| !line.is_empty()).map(str::trim);
        let reason = first_lines.collect::<Vec<_>>().join(" ");
        anyhow!("{place}{}", printable(reason.trim_start_matches("error: ")))
    })
}

fn place_of(Setting { section, key, line, .. }: &Setting) -> String {
    let dot = if section.is_empty() { "" } else { "." };
    printable(&format!("line {line}: {section}{dot}{key}"))
}

fn is_of_audio(setting: &Setting) -> bool {
    matches!(setting.section.as_str(), "audio" | "processing")
}

fn is_one_of(flag: &Arg, names: &[&str]) -> bool {
    names.contains(&flag.get_id().as_str())
}

fn flag_of<'c>(setting: &Setting, command: &'c Command) -> Result<&'c Arg> {
    let section = setting.section.as_str();
    let key = setting.key.replace('_', "-");
    let of_station = StationArgs::augment_args(Command::new(""));
    let flags = || {
        let is_own =
            |flag: &&Arg| of_station.get_arguments().any(|own| own.get_id() == flag.get_id());
        let flags = command.get_arguments().filter(move |it| !is_own(it) || it.get_id() == "logo");
        flags.filter(|flag| !is_one_of(flag, &["help", "groups"]))
    };
    let named = |name: &str| {
        let has_alias = |flag: &Arg| flag.get_all_aliases().is_some_and(|all| all.contains(&name));
        flags().find(|flag| flag.get_long() == Some(name) || has_alias(flag))
    };
    let other_name = OTHER_NAMES.iter().find(|other| (other.0, other.1) == (section, &key));
    other_name
        .and_then(|(.., id)| flags().find(|flag| flag.get_id() == id))
        .or_else(|| named(&format!("audio-{key}")).filter(|_| is_of_audio(setting)))
        .or_else(|| named(&key))
        .context("there is no such key here; the keys are named after the flags of encode")
}

fn is_overridden(
    setting: &Setting,
    flag: &Arg,
    command: &Command,
    given: &ArgMatches,
    file_has_destination: bool,
) -> bool {
    let is_given = |id: &str| given.value_source(id) == Some(ValueSource::CommandLine);
    let text = |id: &str| given.get_raw(id).and_then(|mut values| values.next()?.to_str());
    let clashes = |a: &Arg, b: &Arg| command.get_arg_conflicts_with(a).contains(&b);
    let typed: Vec<&Arg> =
        command.get_arguments().filter(|it| is_given(it.get_id().as_str())).collect();
    let has_destination = typed.iter().any(|other| is_one_of(other, &DESTINATIONS))
        || ["tp", "ta", "ms"].into_iter().filter_map(text).any(is_file_name);
    let format = text("output").or(text("out").and_then(|name| name.rsplit('.').next()));
    let is_for_signals = setting.section != "control" && !flag.is_positional();
    (matches!(format, Some("hex" | "bits")) && is_for_signals)
        || ((is_given("rds_only") || is_given("mix")) && is_of_audio(setting))
        || (text("audio") == Some("-") && flag.get_long() == Some("loop"))
        || (has_destination && is_one_of(flag, &DESTINATIONS))
        || (has_destination && file_has_destination && is_one_of(flag, &OF_DESTINATION))
        || typed
            .into_iter()
            .any(|other| other == flag || clashes(flag, other) || clashes(other, flag))
}

/// Paths count from the file's folder.
fn words_of(setting: &Setting, flag: &Arg, folder: &Path) -> Result<Vec<OsString>> {
    let name = format!("--{}", flag.get_long().unwrap_or_default());
    let may_be_bare = flag.get_num_args().is_some_and(|range| range.min_values() == 0);
    match &setting.values[..] {
        [value] if !flag.get_action().takes_values() || (may_be_bare && is_boolean(value)) => {
            let is_on = switch(value).map_err(|reason| anyhow!(printable(&reason)))?;
            return Ok(if is_on { vec![name.into()] } else { Vec::new() });
        }
        [_] => {}
        _ if matches!(flag.get_action(), ArgAction::Append) => {}
        _ => bail!("it takes one value, and no list"),
    }
    let word = |value: &String| {
        let is_path = flag.get_value_parser().type_id() == TypeId::of::<PathBuf>()
            || (flag.get_id() == "control" && matches!(value.parse(), Ok(Place::Fifo(_))));
        let mut word =
            OsString::from(if flag.is_positional() { "".into() } else { format!("{name}=") });
        word.push(if is_path && value != "-" { folder.join(value) } else { value.into() });
        word
    };
    Ok(setting.values.iter().map(word).collect())
}

fn is_boolean(value: &str) -> bool {
    value.parse::<bool>().is_ok()
}
