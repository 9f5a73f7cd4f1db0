//! Where a multiplex comes from.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It is taken to be flat. Its scale is not known.
    Recording,
    /// Our discriminator, where 1 is the full deviation. It averages the frequency over a sample,
    /// so its gain is sinc(f / rate).
    Discriminator,
}
