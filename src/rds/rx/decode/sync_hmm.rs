//! Whether a block is one at all: the forward-backward algorithm on a hidden Markov model.
//!
//! The two states are *in sync* and *out of sync*, with one step for each block. In sync, the
//! symbols have the likelihood ratio b + (1 - b) L, with b the chance of a burst; out of sync, 1.
//!
//! ```text
//! odds(in sync at block k) = forward odds from blocks ..=k  *  backward ratio from blocks k+1..
//! ```
//!
//! The backward pass starts one block past the group, which shows whether the signal went on to
//! the group's end. Without this model, noise after a signal would be decoded to the likeliest words.

/// The chance at each block that the signal leaves this alignment. Higher prints less after a
/// signal ends, and loses more weak blocks within one.
const LEAVE_PROBABILITY: f32 = 0.002;
/// The chance that it comes back. Higher resumes sooner after a fade, and on noise.
const RETURN_PROBABILITY: f32 = 0.02;

#[derive(Clone, Debug)]
pub(super) struct SyncHmm {
    burst_probability: f32,
    /// After the last block, from the forward pass.
    in_sync: f32,
}

impl SyncHmm {
    pub(super) fn new(burst_probability: f32) -> Self {
        Self { burst_probability, in_sync: 0.0 }
    }

    pub(super) fn in_sync_probability(&self) -> f32 {
        self.in_sync
    }

    /// At a new alignment, the first group may still lie before the signal.
    pub(super) fn realign(&mut self) {
        self.in_sync = 0.5;
    }

    /// From L of the four blocks and of the next, the sync posterior of each of the four: the
    /// probability that it is in sync and no burst.
    pub(super) fn advance(&mut self, likelihoods: [f32; 4], next_likelihood: f32) -> [f32; 4] {
        let emissions = likelihoods.map(|likelihood| self.emission(likelihood));
        let mut forward_odds = [0.0; 4];
        for (odds, emission) in forward_odds.iter_mut().zip(emissions) {
            let predicted = self.in_sync * (1.0 - LEAVE_PROBABILITY)
                + (1.0 - self.in_sync) * RETURN_PROBABILITY;
            *odds = predicted * emission / (1.0 - predicted);
            self.in_sync = *odds / (1.0 + *odds);
        }

        let mut posteriors = [0.0; 4];
        // The likelihood ratio of all later blocks, given the state at the first of them.
        let mut later = self.emission(next_likelihood);
        for index in (0..4).rev() {
            let if_in_sync = (1.0 - LEAVE_PROBABILITY) * later + LEAVE_PROBABILITY;
            let if_out_of_sync = RETURN_PROBABILITY * later + 1.0 - RETURN_PROBABILITY;
            let backward = if_in_sync / if_out_of_sync;
            let odds = forward_odds[index] * backward;
            let no_burst = 1.0 - self.burst_probability / emissions[index];
            posteriors[index] = odds / (1.0 + odds) * no_burst;
            later = emissions[index] * backward;
        }
        posteriors
    }

    fn emission(&self, likelihood: f32) -> f32 {
        self.burst_probability + (1.0 - self.burst_probability) * likelihood
    }
}
