//! Texts with no end mark that are sent once for each turn of the A/B flag.
//!
//! A pass that stops short of the field's end may be a whole text, or one that was broken off. It is
//! taken to be whole if it comes again, and no longer text is known to start with it.

/// Enough for the texts that a station rotates.
const REMEMBERED: usize = 8;

#[derive(Clone, Debug)]
struct Known {
    pairs: Vec<[u8; 2]>,
    short_passes: u8,
}

/// Recent texts and short passes, the latest first.
#[derive(Clone, Debug, Default)]
pub(super) struct ShortPasses(Vec<Known>);

impl ShortPasses {
    /// Remembers a text that came whole in some other way.
    pub(super) fn add_text(&mut self, pairs: &[[u8; 2]]) {
        self.bring_to_front(pairs);
    }

    pub(super) fn add_pass(&mut self, pairs: &[[u8; 2]]) {
        let known = self.bring_to_front(pairs);
        known.short_passes = known.short_passes.saturating_add(1);
    }

    pub(super) fn has_length(&self, pairs: usize) -> bool {
        self.0.iter().any(|known| known.short_passes > 1 && known.pairs.len() == pairs)
    }

    /// Whether a pass of these pairs is a whole text.
    pub(super) fn is_text(&self, pairs: &[[u8; 2]]) -> bool {
        let is_longer = |it: &Known| it.pairs.len() > pairs.len() && it.pairs.starts_with(pairs);
        self.0.iter().any(|it| it.short_passes > 1 && it.pairs == pairs)
            && !self.0.iter().any(is_longer)
    }

    fn bring_to_front(&mut self, pairs: &[[u8; 2]]) -> &mut Known {
        let known = match self.0.iter().position(|known| known.pairs == pairs) {
            Some(index) => self.0.remove(index),
            None => Known { pairs: pairs.to_vec(), short_passes: 0 },
        };
        self.0.truncate(REMEMBERED - 1);
        self.0.insert(0, known);
        &mut self.0[0]
    }
}
