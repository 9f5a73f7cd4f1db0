//! Groups 0, 1, 14 and 15B: what a radio tunes and switches by.

use super::layout::{Bits, layout};

layout! {
    /// The end of block B in groups 0A, 0B and 15B.
    struct Switches {
        ta: bool = 1,
        is_music: bool = 1,
        /// The flag of the decoder identification that goes with this segment.
        di: bool = 1,
        segment: u8 = 2,
    }
}

impl Switches {
    /// The bit of the four-bit DI that a segment carries: the highest comes first.
    pub(crate) fn di_mask(segment: u8) -> u8 {
        8 >> segment
    }
}

layout! {
    /// Block C of group 1A.
    struct SlowLabel {
        has_linkage: bool = 1,
        variant: u8 = 3,
        data: u16 = 12,
    }
}

impl SlowLabel {
    pub(crate) const COUNTRY: u8 = 0;
    pub(crate) const TMC_ID: u8 = 1;
    pub(crate) const LANGUAGE: u8 = 3;
    pub(crate) const BROADCASTER: u8 = 6;
    pub(crate) const WARNING_CHANNEL: u8 = 7;
}

layout! {
    /// The programme item number: when the programme was due to start.
    struct Pin {
        day: u8 = 5,
        hour: u8 = 5,
        minute: u8 = 6,
    }
}

impl Pin {
    pub(crate) fn is_valid(self) -> bool {
        (1..=31).contains(&self.day) && self.hour < 24 && self.minute < 60
    }
}

layout! {
    /// Block C of group 14A, variant 12.
    struct Linkage {
        is_linked: bool = 1,
        flags: u8 = 3,
        set: u16 = 12,
    }
}

layout! {
    /// Block C of group 14A, variant 13.
    struct EonProgramme {
        pty: u8 = 5,
        reserved: u16 = 10,
        ta: bool = 1,
    }
}

layout! {
    /// The end of block B in group 14B.
    struct EonTraffic {
        tp: bool = 1,
        ta: bool = 1,
        unused: u8 = 3,
    }
}

layout! {
    /// The end of block B in group 14A.
    struct EonHead {
        tp: bool = 1,
        variant: u8 = 4,
    }
}

/// What one group 14A says about another network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EonItem {
    Name {
        segment: u8,
        characters: [u8; 2],
    },
    Frequencies([u8; 2]),
    /// The code of a frequency of ours, then of theirs in that area. Place 4 is for LF and MF.
    Mapped {
        place: u8,
        codes: [u8; 2],
    },
    Linkage(Linkage),
    Programme(EonProgramme),
    Pin(Pin),
    Unparsed {
        variant: u8,
        data: u16,
    },
}

impl EonItem {
    pub(crate) const LF_MF_PLACE: u8 = 4;
    pub(crate) const BROADCASTER: u8 = 15;

    pub(super) fn parse(variant: u8, data: u16) -> Self {
        let bits = data.into();
        match variant {
            0..=3 => Self::Name { segment: variant, characters: Bits::unpack(bits) },
            4 => Self::Frequencies(Bits::unpack(bits)),
            5..=9 => Self::Mapped { place: variant - 5, codes: Bits::unpack(bits) },
            12 => Self::Linkage(Bits::unpack(bits)),
            13 => Self::Programme(Bits::unpack(bits)),
            14 => Self::Pin(Bits::unpack(bits)),
            _ => Self::Unparsed { variant, data },
        }
    }

    pub(super) fn build(self) -> (u8, u16) {
        let (variant, bits) = match self {
            Self::Name { segment, characters } => (segment, characters.pack()),
            Self::Frequencies(codes) => (4, codes.pack()),
            Self::Mapped { place, codes } => (place + 5, codes.pack()),
            Self::Linkage(linkage) => (12, linkage.pack()),
            Self::Programme(programme) => (13, programme.pack()),
            Self::Pin(pin) => (14, pin.pack()),
            Self::Unparsed { variant, data } => (variant, data.into()),
        };
        (variant, bits as u16)
    }
}
