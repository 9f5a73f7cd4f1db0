//! How much the receiver may conclude from a damaged block.

/// Error correction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fec {
    /// Only blocks that pass their check as received
    Off,
    /// Repair from sliced bits
    Hard,
    /// Repair by how sure each symbol is
    #[default]
    Soft,
}

/// The receiver's settings. The default hears the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Error correction.
    pub fec: Fec,
    /// Whether what the station sent before weighs on a block.
    pub memory: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { fec: Fec::default(), memory: true }
    }
}
