//! A group and what it carries, parsed from its words and built into them.

use super::application::{Announcement, TextTags, aid};
use super::clock::Clock;
use super::dab::DabEnsemble;
use super::kind::GroupType;
use super::layout::{Bits, Body, layout};
use super::tmc::TmcGroup;
use super::tuning::{EonHead, EonItem, EonTraffic, Pin, SlowLabel, Switches};
use crate::rds::RawGroup;

layout! {
    /// Block B.
    struct Header {
        kind: GroupType = 5,
        tp: bool = 1,
        pty: u8 = 5,
        head: u8 = 5,
    }
}

/// Up to four bytes of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    /// Turns with each new text, in the texts that have such a flag.
    pub(crate) flag: bool,
    pub(crate) address: u8,
    pub(crate) pairs: [Option<[u8; 2]>; 2],
}

impl Segment {
    const FLAG: u8 = 0x10;

    fn parse(body: Body, address_bits: u8) -> Self {
        let (head, c, d): (u8, _, _) = body.parts();
        let address = head & ((1 << address_bits) - 1);
        Self { flag: (head ^ address) & Self::FLAG != 0, address, pairs: [c, d] }
    }

    fn build(self) -> Body {
        Body::from_parts(
            u8::from(self.flag) * Self::FLAG + self.address,
            self.pairs[0],
            self.pairs[1],
        )
    }
}

/// What a group carries. A part is `None` where its block was lost, or its version lacks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Payload {
    /// 0A and 0B.
    Basic {
        switches: Switches,
        frequencies: Option<[u8; 2]>,
        name: Option<[u8; 2]>,
    },
    /// 1A and 1B.
    Labels {
        paging: u8,
        label: Option<SlowLabel>,
        pin: Option<Pin>,
    },
    /// 2A and 2B.
    RadioText(Segment),
    /// 3A.
    Announcement(Announcement),
    /// 4A.
    Clock(Clock),
    /// 8A.
    Tmc(TmcGroup),
    /// 10A.
    PtyName(Segment),
    /// 14A.
    OtherNetwork {
        pi: u16,
        tp: bool,
        item: Option<EonItem>,
    },
    /// 14B.
    OtherTraffic {
        pi: u16,
        traffic: EonTraffic,
    },
    /// 15A.
    LongName(Segment),
    /// 15B.
    FastSwitching(Switches),
    /// RadioText+ and eRT+.
    Tags(TextTags),
    EnhancedText(Segment),
    Dab(DabEnsemble),
    /// Any other group, or one that lost a block that it cannot do without.
    Unparsed(Body),
}

/// One group, read by itself. For what takes several groups to say, such as a whole name, see
/// [`StationDecoder`](crate::rds::StationDecoder).
///
/// ```
/// use biphase::rds::{Content, Group, RawGroup};
///
/// let group = Group::from_raw(&RawGroup::from([0x6204, 0x2541, 0x6F20, 0x776F])).unwrap();
/// assert_eq!(group.kind.to_string(), "2A");
/// assert!(group.tp && group.pty == 10);
/// let Content::RadioText { position, bytes, .. } = group.content() else { panic!() };
/// assert_eq!(position, 4);
/// assert_eq!(bytes, b"o wo".map(Some));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Group {
    /// Its type, such as 2A.
    pub kind: GroupType,
    /// The traffic programme flag.
    pub tp: bool,
    /// The programme type, 0 to 31.
    pub pty: u8,
    pub(crate) payload: Payload,
}

impl Group {
    /// Reads the words of a group. `None` if block B, which says what the others mean, was lost.
    pub fn from_raw(raw: &RawGroup) -> Option<Self> {
        Self::parse(raw, |_| None)
    }

    /// `application` says which one, if any, has been announced for a type. `None` without block B.
    pub(crate) fn parse(
        raw: &RawGroup,
        application: impl FnOnce(GroupType) -> Option<u16>,
    ) -> Option<Self> {
        let [_, b, c, d] = raw.0;
        let Header { kind, tp, pty, head } = Bits::unpack(b?.into());
        let body = Body { head, c: c.filter(|_| !kind.is_version_b()), d };
        let payload = Payload::parse(kind, application(kind).filter(|_| kind.is_open()), body);
        Some(Self { kind, tp, pty, payload: payload.unwrap_or(Payload::Unparsed(body)) })
    }

    pub(crate) fn build(&self, pi: u16) -> [u16; 4] {
        let Self { kind, tp, pty, payload } = *self;
        let body = payload.build();
        let b = Header { kind, tp, pty, head: body.head }.pack() as u16;
        let c = if kind.is_version_b() { Some(pi) } else { body.c };
        let d = if matches!(payload, Payload::FastSwitching(_)) { Some(b) } else { body.d };
        [pi, b, c.unwrap_or(0), d.unwrap_or(0)]
    }
}

impl Payload {
    fn parse(kind: GroupType, application: Option<u16>, body: Body) -> Option<Self> {
        let head = body.head.into();
        Some(match (application, kind.number(), kind.is_version_b()) {
            (Some(aid::RT_PLUS | aid::ERT_PLUS), ..) => {
                Self::Tags(body.whole().or_else(|| TextTags::remains(body))?)
            }
            (Some(aid::ERT), _, false) => Self::EnhancedText(Segment::parse(body, 5)),
            (Some(aid::DAB), ..) => Self::Dab(body.whole()?),
            (Some(aid::TMC | aid::TMC_ALTERNATE), ..) => Self::Tmc(body.whole()?),
            (Some(_), ..) => return None,
            (_, 0, _) => {
                let (switches, frequencies, name) = body.parts();
                Self::Basic { switches, frequencies, name }
            }
            (_, 1, _) => {
                let (paging, label, pin) = body.parts();
                Self::Labels { paging, label, pin }
            }
            (_, 2, _) => Self::RadioText(Segment::parse(body, 4)),
            (_, 3, false) => Self::Announcement(body.whole()?),
            (_, 4, false) => Self::Clock(body.whole()?),
            (_, 8, false) => Self::Tmc(body.whole()?),
            (_, 10, false) => Self::PtyName(Segment::parse(body, 1)),
            (_, 14, false) => {
                let EonHead { tp, variant } = Bits::unpack(head);
                let item = body.c.map(|data| EonItem::parse(variant, data));
                Self::OtherNetwork { pi: body.d?, tp, item }
            }
            (_, 14, true) => Self::OtherTraffic { pi: body.d?, traffic: Bits::unpack(head) },
            (_, 15, false) => Self::LongName(Segment::parse(body, 3)),
            (_, 15, true) => Self::FastSwitching(Bits::unpack(head)),
            _ => return None,
        })
    }

    fn build(self) -> Body {
        const ABSENT: Option<u16> = None;
        match self {
            Self::Basic { switches, frequencies, name } => {
                Body::from_parts(switches, frequencies, name)
            }
            Self::Labels { paging, label, pin } => Body::from_parts(paging, label, pin),
            Self::RadioText(segment)
            | Self::PtyName(segment)
            | Self::LongName(segment)
            | Self::EnhancedText(segment) => segment.build(),
            Self::Announcement(announcement) => Body::of(announcement),
            Self::Clock(clock) => Body::of(clock),
            Self::Tmc(group) => Body::of(group),
            Self::OtherNetwork { pi, tp, item } => {
                let (variant, data) = item.map(EonItem::build).unzip();
                Body::from_parts(EonHead { tp, variant: variant.unwrap_or(0) }, data, Some(pi))
            }
            Self::OtherTraffic { pi, traffic } => Body::from_parts(traffic, ABSENT, Some(pi)),
            Self::FastSwitching(switches) => Body::from_parts(switches, ABSENT, ABSENT),
            Self::Tags(tags) => Body::of(tags),
            Self::Dab(ensemble) => Body::of(ensemble),
            Self::Unparsed(body) => body,
        }
    }
}
