//! What reads the bytes of one sender.

use std::ops::ControlFlow;
use std::time::Duration;

/// After this long with no byte, a sender has paused.
pub(super) const PAUSE: Duration = Duration::from_secs(1);

/// Each method appends to `reply`. A clone of one that is unused serves another sender.
pub(crate) trait Session: Clone + Send + 'static {
    /// Breaks if the sender is to be turned away.
    fn receive(&mut self, bytes: &[u8], reply: &mut Vec<u8>) -> ControlFlow<()>;

    /// May be called again and again while the sender is silent.
    fn pause(&mut self, reply: &mut Vec<u8>);

    fn finish(self, reply: &mut Vec<u8>);
}
