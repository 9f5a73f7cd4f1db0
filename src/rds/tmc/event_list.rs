//! Events in the words of a list that the user supplies.

use std::collections::HashMap;

use super::quantity::Quantity;
use super::template;
use crate::rds::group::tmc::{TmcMessage, label};

/// The ways in which a list puts one event, each in the notation of [`template`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    pub(crate) plain: String,
    pub(crate) with_quantity: String,
    /// For a count of one, where the list has a sentence for that.
    pub(crate) with_one: Option<String>,
    pub(crate) quantifier_type: Option<u8>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EventList {
    pub(crate) events: HashMap<u16, Wording>,
    pub(crate) supplements: HashMap<u16, String>,
}

impl Wording {
    fn quantity(&self, label: u8, code: u16) -> Option<Quantity> {
        let quantity = Quantity::decode(self.quantifier_type?, label, code);
        quantity.filter(|_| template::has_placeholder(&self.with_quantity))
    }

    fn phrase(&self, quantity: Option<&Quantity>) -> String {
        let template = match (quantity, &self.with_one) {
            (None, _) => &self.plain,
            (Some(Quantity::Count(1)), Some(with_one)) => with_one,
            (Some(_), _) => &self.with_quantity,
        };
        template::fill(template, quantity)
    }
}

impl EventList {
    /// A sentence for each event, and then for each supplement. Codes that the list lacks give none.
    pub(super) fn describe(&self, message: &TmcMessage) -> Option<String> {
        let mut events = vec![(self.events.get(&message.event), None)];
        for &(label, value) in &message.optional {
            if label == label::EVENT {
                events.push((self.events.get(&value), None));
            } else if let Some((Some(wording), quantity @ None)) = events.last_mut() {
                // A quantifier belongs to the event before it, which takes the first that fits.
                *quantity = wording.quantity(label, value);
            }
        }
        let mut phrases = Vec::new();
        for (wording, quantity) in events {
            phrases.extend(wording.map(|wording| wording.phrase(quantity.as_ref())));
        }
        for code in message.values(label::SUPPLEMENTARY) {
            phrases.extend(self.supplements.get(&code).map(|text| template::fill(text, None)));
        }
        let sentences: Vec<_> = phrases.iter().filter_map(|phrase| sentence(phrase)).collect();
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }
}

fn sentence(phrase: &str) -> Option<String> {
    let mut letters = phrase.chars();
    let first = letters.next()?.to_uppercase();
    let stop = if phrase.ends_with(['.', '!', '?']) { "" } else { "." };
    Some(format!("{first}{}{stop}", letters.as_str()))
}
