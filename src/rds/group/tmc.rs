//! The Traffic Message Channel, ALERT-C (ISO 14819-1).

use std::ops::RangeInclusive;

use super::layout::{Bits, layout};

layout! {
    /// The message of group 3A, variant 0.
    struct TmcTable {
        variant: u8 = 2,
        reserved: u8 = 2,
        /// 0 where locations are encrypted.
        location_table: u8 = 6,
        is_on_alternatives: bool = 1,
        is_enhanced: bool = 1,
        /// International, national, regional and urban, from the highest bit.
        scope: u8 = 4,
    }
}

layout! {
    /// The message of group 3A, variant 1.
    struct TmcService {
        variant: u8 = 2,
        /// An index into [`TmcService::GAPS`].
        gap: u8 = 2,
        service_id: u8 = 6,
        reserved: u8 = 2,
        country_code: u8 = 4,
    }
}

impl TmcService {
    /// The least number of other groups between two of TMC.
    pub(crate) const GAPS: [u8; 4] = [3, 5, 8, 11];
}

layout! {
    /// Group 8A.
    struct TmcGroup {
        is_tuning: bool = 1,
        /// For tuning, the variant. Else a bit for a single group, then its duration or the
        /// continuity index of several.
        code: u8 = 4,
        y: u16 = 16,
        z: u16 = 16,
    }
}

impl TmcGroup {
    const SINGLE: u8 = 8;
    /// The tuning variant with the first half of the provider's name; the next has the second.
    pub(crate) const PROVIDER: u8 = 4;
}

layout! {
    /// Block C of a single group, or of the first of several.
    struct Opening {
        /// A diversion is advised; or, of several groups, this is the first.
        flag: bool = 1,
        is_negative: bool = 1,
        extent: u8 = 3,
        event: u16 = 11,
    }
}

layout! {
    /// Blocks C and D of a later group.
    struct Continuation {
        is_first: bool = 1,
        is_second: bool = 1,
        remaining: u8 = 2,
        content: u32 = 28,
    }
}

/// In the first of several groups, these stand for a foreign table, and the location follows.
const FOREIGN_TABLES: RangeInclusive<u16> = 0xFC00..=0xFFFC;
const CONTENT_BITS: usize = 28;
const MAX_CONTINUATIONS: usize = 4;
/// The width of the value behind each label.
const VALUE_BITS: [usize; 16] = [3, 3, 5, 5, 5, 8, 8, 8, 8, 11, 16, 16, 16, 16, 0, 0];

/// The labels of optional content.
pub(crate) mod label {
    pub(crate) const DURATION: u8 = 0;
    pub(crate) const CONTROL: u8 = 1;
    pub(crate) const SPEED_LIMIT: u8 = 3;
    pub(crate) const SUPPLEMENTARY: u8 = 6;
    pub(crate) const START: u8 = 7;
    pub(crate) const STOP: u8 = 8;
    pub(crate) const EVENT: u8 = 9;
    pub(crate) const DIVERSION_ROUTE: u8 = 10;
}

/// The values behind [`label::CONTROL`].
pub(crate) mod control {
    pub(crate) const MORE_URGENT: u16 = 0;
    pub(crate) const LESS_URGENT: u16 = 1;
    pub(crate) const OTHER_DIRECTIONALITY: u16 = 2;
    pub(super) const DIVERSION: u16 = 5;
    pub(super) const EXTENT_PLUS_8: u16 = 6;
    pub(super) const EXTENT_PLUS_16: u16 = 7;
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TmcMessage {
    pub(crate) event: u16,
    pub(crate) location: u16,
    /// In an INTER-ROAD message, the word that names the foreign table of its location. Never sent.
    pub(crate) foreign_table: Option<u16>,
    pub(crate) is_negative: bool,
    pub(crate) extent: u8,
    pub(crate) duration: u8,
    pub(crate) diversion: bool,
    /// The rest of the optional content, as labels and values.
    pub(crate) optional: Vec<(u8, u16)>,
}

impl TmcMessage {
    pub(crate) fn values(&self, wanted: u8) -> impl Iterator<Item = u16> {
        self.optional.iter().filter(move |(label, _)| *label == wanted).map(|(_, value)| *value)
    }

    /// `None` if it needs more than five groups. `continuity` is 1 to 6.
    pub(crate) fn build(&self, continuity: u8) -> Option<Vec<TmcGroup>> {
        let is_single = self.optional.is_empty() && self.extent < 8;
        let code = if is_single { TmcGroup::SINGLE | self.duration } else { continuity };
        let group = |bits: u64| TmcGroup { code, ..Bits::unpack(bits) };
        let Self { is_negative, extent, event, .. } = *self;
        let opening = Opening { flag: self.diversion || !is_single, is_negative, extent, event };
        let mut groups = vec![group(opening.pack() << 16 | u64::from(self.location))];
        if is_single {
            return Some(groups);
        }
        let implied = [
            (self.duration > 0, (label::DURATION, self.duration.into())),
            (self.diversion, (label::CONTROL, control::DIVERSION)),
            (extent & 8 != 0, (label::CONTROL, control::EXTENT_PLUS_8)),
            (extent & 16 != 0, (label::CONTROL, control::EXTENT_PLUS_16)),
        ];
        let implied = implied.iter().filter(|(applies, _)| *applies).map(|(_, item)| item);
        let mut bits = Vec::new();
        for &(label, value) in implied.chain(&self.optional) {
            let width = VALUE_BITS[usize::from(label)];
            let item = u32::from(label) << width | u32::from(value);
            bits.extend((0..4 + width).rev().map(|bit| item >> bit & 1));
        }
        bits.resize(bits.len().next_multiple_of(CONTENT_BITS), 0);
        let count = bits.len() / CONTENT_BITS;
        groups.extend(bits.chunks(CONTENT_BITS).enumerate().map(|(index, bits)| {
            let remaining = (count - 1 - index) as u8;
            let content = number(bits);
            group(
                Continuation { is_first: false, is_second: index == 0, remaining, content }.pack(),
            )
        }));
        (count <= MAX_CONTINUATIONS).then_some(groups)
    }

    fn opened_by(group: TmcGroup) -> Self {
        let Opening { is_negative, extent, event, .. } = Bits::unpack(group.y.into());
        Self { event, location: group.z, is_negative, extent, ..Self::default() }
    }

    fn read_optional(&mut self, mut bits: &[u32]) {
        while let Some((label, rest)) = bits.split_at_checked(4)
            && let Some((value, rest)) = rest.split_at_checked(VALUE_BITS[number(label) as usize])
        {
            match (number(label) as u8, number(value) as u16) {
                // Padding, and a label whose length is not defined.
                (label::DURATION, 0) | (15, _) => break,
                (label::DURATION, duration) => self.duration = duration as u8,
                (label::CONTROL, control::DIVERSION) => self.diversion = true,
                (label::CONTROL, control::EXTENT_PLUS_8) => self.extent |= 8,
                (label::CONTROL, control::EXTENT_PLUS_16) => self.extent |= 16,
                other => self.optional.push(other),
            }
            bits = rest;
        }
    }
}

fn number(bits: &[u32]) -> u32 {
    bits.iter().fold(0, |number, bit| number << 1 | bit)
}

/// Gathers groups into messages. One with a group missing is dropped.
#[derive(Clone, Debug, Default)]
pub(crate) struct MessageReader {
    opening: Option<TmcGroup>,
    later: Vec<Continuation>,
}

impl MessageReader {
    /// Encrypted locations take any value, so none of them stands for a foreign table.
    pub(crate) fn push(&mut self, group: TmcGroup, is_encrypted: bool) -> Option<TmcMessage> {
        let part = Continuation::unpack(group.pack());
        if group.code & TmcGroup::SINGLE != 0 {
            let duration = group.code & 7;
            let diversion = part.is_first;
            return Some(TmcMessage { duration, diversion, ..TmcMessage::opened_by(group) });
        } else if part.is_first {
            *self = Self { opening: Some(group), later: Vec::new() };
            return None;
        }
        let opening = self.opening.filter(|opening| opening.code == group.code)?;
        match self.later.last() {
            // Every group is sent at least twice.
            Some(last) if *last == part => return None,
            Some(last) if !part.is_second && last.remaining == part.remaining + 1 => {}
            None if part.is_second => {}
            _ => {
                self.opening = None;
                return None;
            }
        }
        self.later.push(part);
        (part.remaining == 0).then(|| {
            let bits =
                |part: Continuation| (0..CONTENT_BITS).rev().map(move |n| part.content >> n & 1);
            let bits: Vec<u32> = std::mem::take(self).later.into_iter().flat_map(bits).collect();
            let mut message = TmcMessage::opened_by(opening);
            let mut optional = &bits[..];
            if !is_encrypted && FOREIGN_TABLES.contains(&message.location) {
                let (location, rest) = bits.split_at(16);
                message.foreign_table = Some(message.location);
                message.location = number(location) as u16;
                optional = rest;
            }
            message.read_optional(optional);
            message
        })
    }
}
