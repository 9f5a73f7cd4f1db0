//! Alternative frequencies (A.2.9), which come as their codes on the air, written into a memory.

use super::fault::{Code, Fault};
use crate::rds::control::command::Command;
use crate::rds::group::frequency::{FILLER, Frequency, MAX_FREQUENCIES};

/// Plus the number of frequencies that follow.
const COUNT: u8 = 224;
const LF_MF_FOLLOWS: u8 = 250;
const TERMINATOR: u8 = 0;
const APPEND: u16 = 0xFFFF;
const MEMORY_BYTES: usize = 1024;

/// `None` while the last list is not yet whole, and no terminator has come.
pub(super) fn write(memory: &mut Vec<u8>, data: &[u8]) -> Result<Option<Command>, Fault> {
    let Some((start, codes)) = data.split_first_chunk() else {
        return Err(Code::ElementLength.because("the frequencies have no start location"));
    };
    let start = match u16::from_be_bytes(*start) {
        APPEND => memory.len(),
        start => start.into(),
    };
    let terminator = codes.iter().position(|code| *code == TERMINATOR);
    let codes = &codes[..terminator.unwrap_or(codes.len())];
    let end = start + codes.len();
    if start > memory.len() || end > MEMORY_BYTES {
        return Err(Code::OutOfRange.because("the frequencies lie past the end of the list"));
    }
    memory.resize(if terminator.is_some() { end } else { end.max(memory.len()) }, TERMINATOR);
    memory[start..end].copy_from_slice(codes);
    match lists(memory) {
        Some(mut lists) if lists.len() <= 1 && !lists.iter().any(|list| is_paired(list)) => {
            Ok(Some(Command::AlternativeFrequencies(lists.pop().unwrap_or_default())))
        }
        Some(lists) => Ok(Some(Command::PairedFrequencies(lists))),
        None if terminator.is_none() => Ok(None),
        None => Err(Code::OutOfRange.because("the codes are no whole list of frequencies")),
    }
}

/// By method B the transmitter's own frequency comes again in each pair.
fn is_paired(list: &[u32]) -> bool {
    list.split_first().is_some_and(|(tuned, others)| others.contains(tuned))
}

/// In kilohertz.
fn lists(memory: &[u8]) -> Option<Vec<Vec<u32>>> {
    let mut codes = memory.iter().copied().filter(|code| *code != FILLER);
    let mut lists = Vec::new();
    while let Some(head) = codes.next() {
        let count = head.checked_sub(COUNT).filter(|it| usize::from(*it) <= MAX_FREQUENCIES)?;
        let mut list = Vec::new();
        for _ in 0..count {
            let frequency = match codes.next()? {
                LF_MF_FOLLOWS => Frequency::lf_mf(codes.next()?),
                code => Frequency::fm(code),
            };
            list.push(frequency?.khz());
        }
        lists.push(list);
    }
    Some(lists)
}
