//! The two bytes of a text that one block holds.

/// Two versions of a text are taken for one if this many pairs, spaces apart, are in both, and none
/// differs.
const MIN_AGREEING_PAIRS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) bytes: [u8; 2],
    /// It has come since the text last changed.
    pub(super) is_current: bool,
    /// It has come twice.
    pub(super) is_repeated: bool,
    /// It has come since the flag last turned.
    pub(super) is_since_turn: bool,
}

impl Pair {
    pub(super) fn is_blank(self) -> bool {
        self.bytes == *b"  "
    }

    /// Whether both bytes are common in texts. Those of a wrong block seldom are.
    pub(super) fn is_ordinary(self) -> bool {
        self.bytes
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b" .,:-'!?()/&@\r".contains(byte))
    }
}

pub(super) fn are_one_text(one: &[Option<Pair>], other: &[Option<Pair>]) -> bool {
    let mut agreeing = 0;
    for pairs in one.iter().zip(other) {
        match pairs {
            (Some(one), Some(other)) if one.bytes != other.bytes => return false,
            (Some(one), Some(_)) if !one.is_blank() => agreeing += 1,
            _ => {}
        }
    }
    agreeing >= MIN_AGREEING_PAIRS
}
