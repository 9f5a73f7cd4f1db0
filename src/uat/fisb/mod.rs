//! The text products of FIS-B: weather reports, NOTAMs and advisories (DO-358B).

mod apdu;
mod decoder;
mod dlac;
mod recent;
mod report;
mod segments;
#[cfg(test)]
mod tests;

pub(crate) use apdu::ProductTime;
pub(crate) use decoder::ReportDecoder;
pub(crate) use report::Report;
