//! Fits live text to RDS. To refuse it would leave the last song on the air.

use unicode_normalization::UnicodeNormalization;

use super::command::Command;
use crate::rds::charset::fit;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::tags::TagSetting;
use crate::rds::tx::config::template::{self, Piece};
use crate::rds::tx::config::texts::NAME_LENGTH;
use crate::rds::tx::config::value::{ERT_BYTES, LONG_PS_BYTES, LONG_TEXT_LENGTH, RADIOTEXT_LENGTH};

/// Remembers texts as they were typed, since the tags that follow count places in those.
#[derive(Clone, Debug, Default)]
pub(super) struct Fitter {
    radiotext: Option<Altered>,
    enhanced_text: Option<Altered>,
}

#[derive(Clone, Debug)]
struct Altered {
    typed: String,
    sent: String,
}

impl Altered {
    fn of(typed: String, sent: &str) -> Option<Self> {
        (typed != sent).then(|| Self { typed, sent: sent.into() })
    }
}

impl Fitter {
    /// Adds a warning for each text that it alters.
    pub(super) fn fit(
        &mut self,
        command: Command,
        station: &Station,
        warnings: &mut Vec<String>,
    ) -> Command {
        let key = command.key();
        let room = station.radiotext_room();
        let mut warn = |typed: &str, sent: String| {
            warnings.extend(warning(key, typed, &sent));
            sent
        };
        let mut fitted = |typed: &str, max| warn(typed, fit::text(typed, max));
        match command {
            Command::Ps(text) => Command::Ps(fitted(&text, NAME_LENGTH)),
            Command::PtyName(text) => Command::PtyName(fitted(&text, NAME_LENGTH)),
            Command::DynamicPs(text) => Command::DynamicPs(fitted(&text, LONG_TEXT_LENGTH)),
            Command::Artist(text) => Command::Artist(fitted(&text, RADIOTEXT_LENGTH)),
            Command::Title(text) => Command::Title(fitted(&text, RADIOTEXT_LENGTH)),
            Command::SecondRadioText(text) => Command::SecondRadioText(fitted(&text, room)),
            Command::RadioTexts(texts) => {
                let max = |text| if template::has_fields(text) { LONG_TEXT_LENGTH } else { room };
                Command::RadioTexts(texts.iter().map(|text| fitted(text, max(text))).collect())
            }
            Command::RadioText(text) => {
                let sent = fitted(&text, room);
                self.radiotext = Altered::of(text, &sent);
                Command::RadioText(sent)
            }
            Command::LongPs(text) => {
                Command::LongPs(warn(&text, unicode(&text, LONG_PS_BYTES, false)))
            }
            Command::EnhancedText(text) => {
                let sent = warn(&text, unicode(&text, ERT_BYTES, station.ert_is_ucs2));
                self.enhanced_text = Altered::of(text, &sent);
                Command::EnhancedText(sent)
            }
            Command::RadioTextTags(tags) => {
                Command::RadioTextTags(carry_over(tags, &self.radiotext, &station.rt, fit::letters))
            }
            Command::EnhancedTextTags(tags) => {
                let letters = |text: &str| unicode_letters(text, station.ert_is_ucs2);
                let tags = carry_over(tags, &self.enhanced_text, &station.ert, letters);
                Command::EnhancedTextTags(tags)
            }
            Command::All(commands) => Command::All(
                commands.into_iter().map(|command| self.fit(command, station, warnings)).collect(),
            ),
            other => other,
        }
    }
}

/// A text in pieces is cut so that its tagged pieces stay.
pub(super) fn fit_tagged(
    mut pieces: Vec<Piece>,
    station: &Station,
    warnings: &mut Vec<String>,
) -> Command {
    let typed: String = pieces.iter().map(|piece| piece.text.as_str()).collect();
    for piece in &mut pieces {
        piece.text = fit::letters(&piece.text);
    }
    let whole = template::compose(pieces, station.radiotext_room());
    warnings.extend(warning("rt", &typed, &whole.text));
    Command::All(vec![Command::RadioText(whole.text), Command::RadioTextTags(whole.tags)])
}

fn warning(key: &str, typed: &str, sent: &str) -> Option<String> {
    let typed: String = typed.trim_end().nfc().collect();
    let length = typed.chars().count();
    if typed == sent.trim_end() {
        None
    } else if typed.starts_with(sent) {
        Some(format!("{key}: the text has {length} characters, and was cut to fit RDS: {sent:?}"))
    } else {
        Some(format!("{key}: the text was cut, or letters replaced, to fit RDS: {sent:?}"))
    }
}

fn unicode_letters(text: &str, is_ucs2: bool) -> String {
    let spaced = text.nfc().map(|letter| if letter.is_whitespace() { ' ' } else { letter });
    spaced.filter(|letter| !letter.is_control() && (!is_ucs2 || letter.len_utf16() == 1)).collect()
}

pub(super) fn unicode(text: &str, max_bytes: usize, is_ucs2: bool) -> String {
    let letters = unicode_letters(text, is_ucs2);
    let cut = if is_ucs2 {
        fit::cut(&letters, max_bytes / 2)
    } else {
        fit::cut_bytes(&letters, max_bytes)
    };
    cut.into()
}

/// Moves tags from their places in the text as typed to those in the text that is on the air.
fn carry_over(
    tags: Vec<TagSetting>,
    altered: &Option<Altered>,
    on_air: &Option<String>,
    letters: impl Fn(&str) -> String,
) -> Vec<TagSetting> {
    let Some(Altered { typed, sent }) = altered else { return tags };
    if on_air.as_ref() != Some(sent) {
        return tags;
    }
    let sent: Vec<char> = sent.chars().collect();
    let moved = |place: usize| {
        let before: String = typed.chars().take(place).collect();
        letters(&before).chars().count().min(sent.len())
    };
    let carry = |tag| {
        let TagSetting::Place { class, start, length } = tag else { return Some(tag) };
        let mut end = moved(usize::from(start) + usize::from(length));
        let start = moved(start.into());
        while end > start && sent[end - 1] == ' ' {
            end -= 1;
        }
        let length = end.saturating_sub(start).min(RADIOTEXT_LENGTH) as u8;
        (length > 0).then_some(TagSetting::Place { class, start: start as u8, length })
    };
    tags.into_iter().filter_map(carry).collect()
}
