//! From the soft symbols of an aligned group to its words, by maximum a posteriori decisions.
//!
//! | File | Answers |
//! |---|---|
//! | [`likelihood`] | How well does each word explain these 27 symbols? |
//! | [`prior`], [`byte_model`] | How likely was each word, from what this block held before? |
//! | [`basic_groups`], [`type_c_groups`] | Which prior belongs to which block? |
//! | [`station_priors`], [`recent_stations`] | Where are the priors of stream 0 kept? |
//! | [`block_decoder`] | Which word is the most probable, if this is a block at all? |
//! | [`sync_hmm`] | Is it a block at all, or has the signal gone? |
//! | [`threshold`] | Is that probable enough to print? |
//! | [`group_decoder`] | All of these in turn, for the four blocks |

mod basic_groups;
mod block_decoder;
mod byte_model;
mod channel_model;
mod error_patterns;
mod group_decoder;
mod likelihood;
mod prior;
mod recent_stations;
mod station_priors;
mod sync_hmm;
mod threshold;
mod type_c_groups;

pub(crate) use channel_model::ChannelModel;
pub(crate) use error_patterns::BLOCK_SYMBOLS;
pub(crate) use group_decoder::{GROUP_SYMBOLS, GroupDecoder};
pub(crate) use likelihood::BlockLikelihood;
