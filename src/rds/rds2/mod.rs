//! RDS2: the groups of type C on streams 1 to 3, and the files and links that they carry.
//!
//! `docs/rds2.md` says which layouts rest on other programs and not on the standard's text.

mod decoder;
mod file;
mod file_assembler;
mod file_sender;
mod group;
mod image;
mod link;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use decoder::{Rds2Decoded, Rds2Decoder};
pub(crate) use file::{CrcMode, File, FileCheck, LOGO_AID, MAX_FILE_BYTES};
pub(crate) use file_sender::{logo_groups, pass_seconds};
pub(crate) use group::{AssignmentData, GroupC, group_bits};
pub(crate) use image::ImageType;
pub(crate) use link::Link;
pub(crate) use state::{FileNote, Rds2State};
