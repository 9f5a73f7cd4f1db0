//! Bit layouts, written once and read in both directions.

/// A value that fills some bits of a layout.
pub(crate) trait Bits: Copy {
    fn unpack(bits: u64) -> Self;
    fn pack(self) -> u64;
}

impl Bits for bool {
    fn unpack(bits: u64) -> Self {
        bits & 1 == 1
    }

    fn pack(self) -> u64 {
        self.into()
    }
}

macro_rules! integer_bits {
    ($($integer:ty),*) => {$(
        impl Bits for $integer {
            fn unpack(bits: u64) -> Self {
                bits as Self
            }

            fn pack(self) -> u64 {
                self.into()
            }
        }
    )*};
}
integer_bits!(u8, u16, u32);

/// Two characters, or two frequency codes.
impl Bits for [u8; 2] {
    fn unpack(bits: u64) -> Self {
        (bits as u16).to_be_bytes()
    }

    fn pack(self) -> u64 {
        u16::from_be_bytes(self).into()
    }
}

/// Declares a struct whose fields lie side by side, the first on air first, each `= width` bits wide.
macro_rules! layout {
    ($(#[$doc:meta])* struct $name:ident {
        $($(#[$field_doc:meta])* $field:ident: $kind:ty = $width:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub(crate) $field: $kind,)*
        }

        impl $crate::rds::group::Bits for $name {
            fn unpack(bits: u64) -> Self {
                let mut left = 0 $(+ $width)*;
                let mut take = |width: u32| {
                    left -= width;
                    bits >> left & ((1 << width) - 1)
                };
                Self { $($field: $crate::rds::group::Bits::unpack(take($width)),)* }
            }

            fn pack(self) -> u64 {
                let fields = [$(($crate::rds::group::Bits::pack(self.$field), $width)),*];
                fields.iter().fold(0, |bits, (field, width)| bits << width | field & ((1 << width) - 1))
            }
        }
    };
}
pub(super) use layout;

/// The 37 bits that a group's type gives meaning to: the last five of block B, and blocks C and D.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Body {
    pub(crate) head: u8,
    /// `None` also in a version B group, where this block holds the PI.
    pub(crate) c: Option<u16>,
    pub(crate) d: Option<u16>,
}

impl Body {
    pub(crate) fn of(whole: impl Bits) -> Self {
        let bits = whole.pack();
        Self { head: (bits >> 32) as u8, c: Some((bits >> 16) as u16), d: Some(bits as u16) }
    }

    pub(super) fn from_parts(head: impl Bits, c: Option<impl Bits>, d: Option<impl Bits>) -> Self {
        let c = c.map(|c| c.pack() as u16);
        let d = d.map(|d| d.pack() as u16);
        Self { head: head.pack() as u8, c, d }
    }

    /// One layout across all three blocks, if none was lost.
    pub(super) fn whole<T: Bits>(self) -> Option<T> {
        Some(T::unpack(u64::from(self.head) << 32 | u64::from(self.c?) << 16 | u64::from(self.d?)))
    }

    /// A layout for each block.
    pub(super) fn parts<H: Bits, C: Bits, D: Bits>(self) -> (H, Option<C>, Option<D>) {
        let c = self.c.map(|c| C::unpack(c.into()));
        let d = self.d.map(|d| D::unpack(d.into()));
        (H::unpack(self.head.into()), c, d)
    }
}
