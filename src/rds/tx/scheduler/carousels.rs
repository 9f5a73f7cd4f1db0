//! The groups of each type, sent in a circle, and each type's share of the 11.4 groups a second.

use std::ops::{Index, IndexMut};

use crate::rds::group::{Bits, GroupType, Payload};
use crate::rds::tx::config::Station;
use crate::rds::tx::content::{self, ToggleFlags};
use crate::rds::waveform::GROUP_S;

/// Groups a second. The standard asks for four of type 0, and 3.2 of type 2.
const MIN_BASIC_RATE: f64 = 4.1;
const MIN_RADIOTEXT_RATE: f64 = 3.25;

#[derive(Clone, Debug, Default)]
pub(super) struct Carousel {
    pub(super) payloads: Vec<Payload>,
    pub(super) next: usize,
    /// Groups a second.
    rate: f64,
    /// How far it has fallen behind its rate.
    credit: f64,
}

impl Carousel {
    pub(super) fn take(&mut self) -> Payload {
        let payload = self.payloads[self.next];
        self.next = (self.next + 1) % self.payloads.len();
        payload
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Carousels([Carousel; GroupType::COUNT]);

impl Carousels {
    /// One whose content has changed starts again, but for type 0 if it is to `keep_basic_place`.
    pub(super) fn load(&mut self, station: &Station, flags: ToggleFlags, keep_basic_place: bool) {
        for (kind, carousel) in (0..).map(GroupType::unpack).zip(&mut self.0) {
            let payloads = content::payloads(station, kind, flags);
            if kind.number() == 0 && keep_basic_place {
                carousel.next %= payloads.len();
            } else if payloads != carousel.payloads {
                carousel.next = 0;
            }
            carousel.rate = extra_rate(kind, payloads.len(), station.fast_switching);
            carousel.payloads = payloads;
        }
        let all = GROUP_S.recip();
        let extras: f64 = self.0.iter().map(|carousel| carousel.rate).sum();
        let has_text = self.has_content(GroupType::a(2));
        let room = all - MIN_BASIC_RATE - if has_text { MIN_RADIOTEXT_RATE } else { 0.0 };
        for carousel in &mut self.0 {
            carousel.rate *= room / extras.max(room);
        }
        let left = all - extras.min(room);
        let basic = if has_text { MIN_BASIC_RATE.max(left / 2.0) } else { left };
        self[content::BASIC].rate = basic;
        self[GroupType::a(2)].rate = left - basic;
    }

    pub(super) fn has_content(&self, kind: GroupType) -> bool {
        !self[kind].payloads.is_empty()
    }

    /// The type that is furthest behind goes next, which spreads each one evenly.
    pub(super) fn most_overdue(&mut self) -> GroupType {
        let mut chosen = 0;
        let mut max_credit = f64::MIN;
        for (index, carousel) in self.0.iter_mut().enumerate().filter(|(_, it)| it.rate > 0.0) {
            carousel.credit += carousel.rate * GROUP_S;
            if carousel.credit > max_credit {
                chosen = index;
                max_credit = carousel.credit;
            }
        }
        self.0[chosen].credit -= 1.0;
        GroupType::unpack(chosen as u64)
    }
}

impl Index<GroupType> for Carousels {
    type Output = Carousel;

    fn index(&self, kind: GroupType) -> &Carousel {
        &self.0[kind.index()]
    }
}

impl IndexMut<GroupType> for Carousels {
    fn index_mut(&mut self, kind: GroupType) -> &mut Carousel {
        &mut self.0[kind.index()]
    }
}

/// The groups a second that a type other than 0 and 2 would like. All shrink together if need be.
fn extra_rate(kind: GroupType, groups: usize, fast_switching: bool) -> f64 {
    match (kind, kind.number()) {
        _ if groups == 0 => 0.0,
        (_, 0 | 2) => 0.0,
        (_, 1) if kind.is_version_b() => 0.0,
        (_, 15) if kind.is_version_b() && !fast_switching => 0.0,
        (content::ERT, _) => 2.0,
        (content::TMC, _) => 1.2,
        (_, 10) => 0.35,
        (_, 14 | 15) if kind.is_version_b() => 0.3,
        (content::OTHER_NETWORKS, _) => (groups as f64 / 20.0).max(1.0),
        (content::LONG_PS, _) => 0.7,
        // Each application is announced about every four seconds.
        (_, 3) => (groups as f64 / 4.0).max(0.5),
        _ => 0.5,
    }
}
