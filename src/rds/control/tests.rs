use proptest::prelude::*;

use super::*;
use crate::rds::station::{Event, StationDecoder, TextKind};
use crate::rds::tx::Scheduler;
use crate::rds::{RawGroup, Station};

/// A station on the air, and a radio tuned to it.
pub(super) struct Air {
    pub(super) interpreter: Interpreter,
    pub(super) scheduler: Scheduler,
}

impl Air {
    pub(super) fn new(file: &str) -> Self {
        Self::with_uecp(file, &UecpSettings::default())
    }

    pub(super) fn with_uecp(file: &str, uecp: &UecpSettings) -> Self {
        let station = Station::from_toml(&format!("pi = 6204\n{file}")).unwrap();
        let scheduler = Scheduler::new(&station, None);
        Self { interpreter: Interpreter::new(&station, uecp), scheduler }
    }

    pub(super) fn run(&mut self, interpret: impl FnOnce(&mut Interpreter) -> Outcome) -> Outcome {
        let outcome = interpret(&mut self.interpreter);
        if let Some(command) = &outcome.command {
            self.scheduler.apply(command).unwrap();
        }
        assert_eq!(self.scheduler.station(), self.interpreter.station());
        outcome
    }

    /// Lines with `|` between them, which must all be taken. Returns the warnings.
    #[track_caller]
    pub(super) fn send(&mut self, script: &str) -> Vec<String> {
        let mut warnings = Vec::new();
        for line in script.split('|') {
            let outcome = self.run(|interpreter| interpreter.line(line));
            assert_eq!(outcome.refusal, None, "{line}");
            warnings.extend(outcome.warnings);
        }
        warnings
    }

    fn reply(&mut self, line: &str) -> String {
        String::from_utf8(self.run(|interpreter| interpreter.line(line)).reply).unwrap()
    }

    pub(super) fn groups(&mut self, count: usize) -> Vec<[u16; 4]> {
        (0..count).map(|_| self.scheduler.next_group()).collect()
    }

    pub(super) fn hear(&mut self) -> Vec<Event> {
        let mut decoder = StationDecoder::new();
        let read = |group| decoder.read(&RawGroup::from(group).into()).events;
        self.groups(200).into_iter().flat_map(read).collect()
    }

    /// The last RadioText that is heard, and its tags.
    pub(super) fn song(&mut self) -> (String, Vec<(u8, String)>) {
        let mut song = <(String, Vec<_>)>::default();
        for event in self.hear() {
            match event {
                Event::Text(TextKind::RadioText, text) => song.0 = text,
                Event::Tags { kind: TextKind::RadioText, tags, .. } => song.1 = tags,
                _ => {}
            }
        }
        // The longer tag is sent first.
        song.1.sort_by_key(|(class, _)| std::cmp::Reverse(*class));
        song
    }
}

pub(super) fn song(text: &str, artist: &str, title: &str) -> (String, Vec<(u8, String)>) {
    let tags = [(4, artist), (1, title)].into_iter().filter(|(_, words)| !words.is_empty());
    (text.into(), tags.map(|(class, words)| (class, words.into())).collect())
}

#[test]
fn the_commands_of_minirds_work() {
    let mut air = Air::new("");
    air.send(
        "PI C0DE|ps Live|RT Abba - SOS|RTP ITEM.ARTIST,0,3,ITEM.TITLE,7,2|RTPF 3|PTY Rock music|\
         PTYN Talk|TP ON|TA 1|MS 0|DI 1|ECC E0|AB B|LPS Long name|ERT Кино - Кукушка|\
         ERTP 4,0,3,1,7,6|ERTPF 2|AF s 98.1 104.5|VOL 50.0|MPX 9,9,9,9,20|PPM -20",
    );
    let tags = |kind, toggle, artist, title| Event::Tags {
        kind,
        toggle,
        is_running: true,
        tags: song("", artist, title).1,
    };
    let heard = air.hear();
    for event in [
        Event::Pi(0xC0DE),
        Event::Pty(11),
        Event::Ta(true),
        Event::Music(false),
        Event::Di(3, true),
        Event::Text(TextKind::LongName, "Long name".into()),
        tags(TextKind::RadioText, true, "Abba", "SOS"),
        tags(TextKind::Enhanced, false, "Кино", "Кукушка"),
    ] {
        assert!(heard.contains(&event), "{event:?}");
    }
    assert_eq!(air.scheduler.volume(), 0.5);
    assert_eq!(air.scheduler.station().carrier_levels, Some([0.09, 0.045, 0.045, 0.045, 0.075]));
    air.send("PI WKTI|PTY Soft R&B|RTPF 1");
    let tag_group = air.groups(60).into_iter().find(|group| group[1] >> 11 == 22).unwrap();
    assert_eq!([tag_group[0], tag_group[1] & 0x3F8], [0x7106, 17 << 5 | 0x10]);
}

#[test]
fn a_long_artist_follows_a_long_title() {
    let mut air = Air::new("");
    air.send("ARTIST Abba|TITLE Gimme! Gimme! Gimme! (A Man After Midnight) - Live 1979");
    let artist = "Orchestral Manoeuvres in the Dark";
    air.send(&format!("ARTIST {artist}|TITLE Enola Gay"));
    assert_eq!(air.song(), song(&format!("{artist} - Enola Gay"), artist, "Enola Gay"));
}

#[test]
fn live_text_is_fitted_and_its_tags_move_with_it() {
    let mut air = Air::new("");
    let title = "Don’t Stop Believing in Anything at All That Is Too Long";
    let warnings = air.send(&format!("RT 🎵 Ёлка… - {title}|RTP 4,2,4,1,10,55"));
    let title = "Don't Stop Believing in Anything at All That Is Too";
    assert_eq!(air.song(), song(&format!("Iolka... - {title}"), "Iolka...", title));
    assert!(warnings.len() == 1 && warnings[0].contains("to fit RDS"), "{warnings:?}");
    assert!(air.send("PS Much too long")[0].contains("13 characters"));
    assert_eq!(air.reply("PS?"), "Much too\n");
}

#[test]
fn a_now_playing_file_is_followed_and_an_empty_one_brings_back_the_default() {
    let mut air = Air::new("rt = 'Radio One'\nrt_template = 'Now: {artist} - {title}'");
    for (content, expected) in [
        ("Title: Queen\nartist=Queen\n", song("Now: Queen - Queen", "Queen", "Queen")),
        ("", song("Radio One", "", "")),
        ("title=Station ID\r\nalbum=\r\nyear=", song("Now: Station ID", "", "Station ID")),
        ("artist=\ntitle=\n", song("Radio One", "", "")),
        ("Title: Bolero", song("Title: Bolero", "", "")),
        ("🎵", song("Radio One", "", "")),
    ] {
        assert_eq!(air.run(|interpreter| interpreter.now_playing(content)).refusal, None);
        assert_eq!(air.song(), expected);
    }
}

#[test]
fn the_lines_of_hardware_encoders_work() {
    let mut air = Air::new("rt = 'Default'");
    air.send("PI=C0DE|PTY=10|TP=1|AF1=98.5|AF2=10|AF3=0|DPS=Big Hit|DPSS=4|TEXT=a=b, c");
    assert_eq!(air.reply("AF?"), "98.5,88.5\n");
    let heard = air.hear();
    assert!(heard.contains(&Event::Text(TextKind::Name, "Big Hit ".into())));
    assert!(heard.contains(&Event::Text(TextKind::RadioText, "a=b, c".into())));
    air.send("TEXT=Abba - SOS|RT+TAG=04,00,03,01,07,02,1,5");
    assert_eq!(air.song(), song("Abba - SOS", "Abba", "SOS"));
    air.send("TEXT= - ");
    assert_eq!(air.song(), song("Default", "", ""));
    air.send("G=701F1234ABCD");
    assert_eq!(air.groups(40).iter().filter(|it| it[2..] == [0x1234, 0xABCD]).count(), 1);
    assert_eq!(
        [air.reply("RT1=x"), air.reply("RTP=1"), air.reply("PS=x")],
        ["+\r\n", "-\r\n", "OK\n"]
    );
    assert!(air.reply("PTY=99").starts_with("ERROR pty: "));
}

#[test]
fn xcmd_is_read_as_rivendell_writes_it() {
    let mut air = Air::new("");
    let line = "XCMD=<rds><item><dest>7</dest><text>On <short>MY99</short> \
                <artist>Ren&#233;e & Co</artist> <title>I <3 U</title></text></item></rds>";
    assert_eq!(air.reply(line), "+\r\n");
    assert_eq!(air.song(), song("On MY99 Renée & Co I <3 U", "Renée & Co", "I <3 U"));
    assert!(air.hear().contains(&Event::Text(TextKind::Name, "Renée & ".into())));
    assert_eq!(air.reply("XCMD=<rds>"), "-\r\n");
}

#[test]
fn ta_without_tp_draws_a_warning() {
    let mut air = Air::new("");
    assert!(air.send("TA 1")[0].contains("without TP"));
    assert!(air.send("TA 0|TP 1|TA 1").is_empty());
}

#[test]
fn replies_and_web_requests_get_no_answer() {
    let mut air = Air::new("");
    assert!(["OK", "ERROR no", "+"].iter().all(|line| air.reply(line).is_empty()));
    assert!(air.run(|interpreter| interpreter.line("POST / HTTP/1.1")).is_stranger);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn no_text_is_refused(
        lines in proptest::collection::vec(
            "(RT |TEXT=|RT2=|ARTIST |TITLE |PS |DPS=|PTYN |LPS |ERT )([a-z ]{0,90}|.{0,90})", 1..6),
        file in "(sequence = '0A 2B')?\n(ert_encoding = 'ucs-2')?",
    ) {
        let mut air = Air::new(&file);
        for line in lines {
            assert_eq!(air.run(|interpreter| interpreter.line(&line)).refusal, None);
        }
    }

    #[test]
    fn a_song_is_heard_with_the_start_of_its_artist_and_title(
        artist in "[A-Z]{1,9}( [A-Z]{1,9}){0,12}",
        title in "[a-z]{1,9}( [a-z]{1,9}){0,12}",
        is_xcmd: bool,
    ) {
        let mut air = Air::new("");
        air.send(&match is_xcmd {
            true => format!("XCMD=<item><text><artist>{artist}</artist> - <title>{title}</title></text></item>"),
            false => format!("ARTIST {artist}|TITLE {title}"),
        });
        let (text, mut tags) = air.song();
        tags.sort();
        assert_eq!(text, format!("{} - {}", tags[1].1, tags[0].1));
        for (whole, (_, heard)) in [title, artist].iter().zip(&tags) {
            assert!(format!("{whole} ").starts_with(&format!("{heard} ")), "{heard}");
        }
    }

    #[test]
    fn any_line_gets_one_reply_that_says_whether_it_was_taken(
        line in "(PI|PTY|RTP|ERTP|RTPF|AF|AF s|AF3|MPX|DI|VOL|G|SQC|RT\\+TAG|XCMD|X)[ =?][0-9A-F,. <>ä\x1b-]{0,20}",
    ) {
        let mut air = Air::new("rt = 'Some text to tag'");
        let before = air.scheduler.station().clone();
        let reply = air.reply(&line);
        assert!(reply.ends_with('\n') && !reply.trim_end().contains(char::is_control));
        if reply.starts_with("ERROR") || reply == "-\r\n" {
            assert_eq!(air.interpreter.station(), &before);
        }
    }
}
