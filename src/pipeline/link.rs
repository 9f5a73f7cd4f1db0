//! Files over the packet link.
