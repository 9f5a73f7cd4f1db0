//! What one station has sent so far: a prior for block B, and a pair for blocks C and D
//! under each block B, since that says which segment of which text they hold.

use super::byte_model::ByteModel;
use super::prior::{Prior, PriorParams};

/// A cycle of a few dozen words, so the memory must span several cycles.
const BLOCK_B: PriorParams =
    PriorParams { capacity: 64, forgetting_factor: 0.99, min_escape_probability: 0.02 };
/// A word that holds for a while, or a few in turn, as in a list of frequencies.
const PAYLOAD: PriorParams =
    PriorParams { capacity: 12, forgetting_factor: 0.75, min_escape_probability: 0.05 };
/// Stations use fewer different blocks B than this; beyond it the longest unused is dropped.
const MAX_CONTEXTS: usize = 128;
/// The bits of block B that number the group's type.
const TYPE_MASK: u16 = 0xF000;
/// RadioText and the programme type name, whose A/B flag turns with each new text.
const TEXT_TYPES: [u16; 2] = [0x2000, 0xA000];
const TEXT_FLAG: u16 = 0x0010;

/// The priors of blocks C and D under one block B.
#[derive(Clone, Debug)]
struct Context {
    block_b: u16,
    last_used: u64,
    priors: [Prior; 2],
}

/// Good until the next one is made.
#[derive(Clone, Copy, Debug)]
pub(super) struct PayloadKey {
    context: usize,
    byte_model: usize,
}

/// What is expected of blocks C and D.
pub(super) struct PayloadPriors<'a> {
    pub(super) priors: &'a mut [Prior; 2],
    /// Shared by all groups of the type.
    pub(super) bytes: &'a mut ByteModel,
}

#[derive(Clone, Debug)]
pub(super) struct StationPriors {
    pub(super) block_b: Prior,
    pub(super) block_b_bytes: Box<ByteModel>,
    contexts: Vec<Context>,
    /// For each group type that has come.
    payload_bytes: Vec<(u16, ByteModel)>,
    text_flags: [u16; TEXT_TYPES.len()],
    group_count: u64,
}

impl StationPriors {
    pub(super) fn new() -> Self {
        Self {
            block_b: Prior::new(&BLOCK_B),
            block_b_bytes: Box::new(ByteModel::new()),
            contexts: Vec::new(),
            payload_bytes: Vec::new(),
            text_flags: [0; _],
            group_count: 0,
        }
    }

    /// Finds or makes the priors for the group whose block B has just been decided.
    pub(super) fn payload_key(&mut self, block_b: u16) -> PayloadKey {
        self.drop_stale_text(block_b);
        let context = self.context_index(block_b);
        self.group_count += 1;
        self.contexts[context].last_used = self.group_count;
        PayloadKey { context, byte_model: self.byte_model_index(block_b & TYPE_MASK) }
    }

    pub(super) fn payload(&mut self, key: PayloadKey) -> PayloadPriors<'_> {
        PayloadPriors {
            priors: &mut self.contexts[key.context].priors,
            bytes: &mut self.payload_bytes[key.byte_model].1,
        }
    }

    /// When the A/B flag turns, what stands under its new value is the text before last.
    fn drop_stale_text(&mut self, block_b: u16) {
        let Some(text) = TEXT_TYPES.iter().position(|it| *it == block_b & TYPE_MASK) else {
            return;
        };
        if self.text_flags[text] != block_b & TEXT_FLAG {
            self.text_flags[text] = block_b & TEXT_FLAG;
            let mask = TYPE_MASK | TEXT_FLAG;
            self.contexts.retain(|context| context.block_b & mask != block_b & mask);
        }
    }

    fn context_index(&mut self, block_b: u16) -> usize {
        if let Some(index) = self.contexts.iter().position(|it| it.block_b == block_b) {
            return index;
        }
        if self.contexts.len() == MAX_CONTEXTS {
            let oldest = (0..MAX_CONTEXTS).min_by_key(|index| self.contexts[*index].last_used);
            self.contexts.swap_remove(oldest.unwrap_or(0));
        }
        let priors = [Prior::new(&PAYLOAD), Prior::new(&PAYLOAD)];
        self.contexts.push(Context { block_b, last_used: 0, priors });
        self.contexts.len() - 1
    }

    fn byte_model_index(&mut self, group_type: u16) -> usize {
        if let Some(index) = self.payload_bytes.iter().position(|(it, _)| *it == group_type) {
            return index;
        }
        self.payload_bytes.push((group_type, ByteModel::new()));
        self.payload_bytes.len() - 1
    }
}
