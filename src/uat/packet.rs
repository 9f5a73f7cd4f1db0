//! A burst as the output of a plain discriminator, which is how fisb-978 passes and saves them.

use super::frame::Link;

/// Two values a bit from just after the sync word, and three more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Packet {
    link: Link,
    values: Vec<i32>,
}

impl Packet {
    pub(crate) fn len_for(link: Link) -> usize {
        2 * link.max_bits() + 3
    }

    /// Takes as many values as belong to a packet; any that are missing are zero.
    pub(crate) fn new(link: Link, values: impl Iterator<Item = i32>) -> Self {
        Self {
            link,
            values: values.chain(std::iter::repeat(0)).take(Self::len_for(link)).collect(),
        }
    }

    pub(crate) fn link(&self) -> Link {
        self.link
    }

    pub(crate) fn values(&self) -> &[i32] {
        &self.values
    }
}
