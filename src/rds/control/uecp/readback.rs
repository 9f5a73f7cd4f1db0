//! The answer to a request (A.6.19): the element that would set what is now set.

use super::element::{self, *};
use super::fault::{Code, Fault};
use super::settings::UecpSettings;
use crate::rds::charset;
use crate::rds::group::frequency::FrequencyList;
use crate::rds::group::{Bits, SlowLabel};
use crate::rds::tx::config::Station;

/// `numbers` are those of the data set and the service, and `index` picks one of several.
pub(super) fn answer(
    code: u8,
    numbers: &[u8],
    index: usize,
    station: &Station,
    settings: &UecpSettings,
) -> Result<Vec<Vec<u8>>, Fault> {
    const ADD: u8 = 1;
    let codes = |text: &str| text.chars().filter_map(charset::code).collect::<Vec<u8>>();
    let name = |text: &Option<String>| codes(&format!("{:8}", text.as_deref().unwrap_or("")));
    let all = match code {
        PI => vec![station.pi.unwrap_or(0).to_be_bytes().into()],
        PS => vec![name(&station.ps)],
        TA_TP => vec![vec![u8::from(station.ta) + 2 * u8::from(station.tp)]],
        DI => vec![vec![station.di.unwrap_or(0)]],
        MS => vec![vec![u8::from(!station.is_speech)]],
        PIN => vec![(station.pin.map_or(0, Bits::pack) as u16).to_be_bytes().into()],
        PTY => vec![vec![station.pty]],
        PTYN => vec![name(&station.ptyn)],
        RADIOTEXT => match station.radiotexts().get(index) {
            Some(text) => {
                let mut data = [vec![text.repeats << 1], codes(&text.text)].concat();
                if text.text.chars().count() < station.radiotext_room() {
                    data.push(charset::END);
                }
                vec![data]
            }
            None => vec![Vec::new()],
        },
        LONG_PS => vec![station.long_ps.clone().unwrap_or_default().into()],
        AF if station.af_b.is_empty() => {
            let list = FrequencyList::Plain(station.af.clone()).build().concat();
            vec![[&[0, 0], &list[..], &[0]].concat()]
        }
        SLOW_LABEL if index == usize::from(SlowLabel::LANGUAGE) => {
            vec![vec![SlowLabel::LANGUAGE << 4, station.language.unwrap_or(0)]]
        }
        SLOW_LABEL => vec![vec![0, station.ecc.unwrap_or(0)]],
        SEQUENCE => vec![station.sequence.iter().take(250).map(|it| it.index() as u8).collect()],
        CLOCK_TRIM => vec![station.clock_trim_ms.to_be_bytes().into()],
        CLOCK_ON => vec![vec![station.clock.into()]],
        RDS_ON => vec![vec![u8::from(!station.is_rds_off)]],
        DATA_SET => vec![vec![settings.data_set]],
        REPLY_MODE => vec![vec![settings.replies as u8]],
        SITE_ADDRESS => with_zero(settings.sites.iter().copied())
            .map(|site| [&[ADD], &site.to_be_bytes()[..]].concat())
            .collect(),
        ENCODER_ADDRESS => {
            with_zero(settings.encoders.iter().copied()).map(|it| vec![ADD, it]).collect()
        }
        _ => return Err(Code::NotAcceptable.because(format!("element {code:02X} cannot be read"))),
    };
    let has_length = element::layout(code).is_some_and(|layout| layout.length.is_none());
    let whole = |data: Vec<u8>| {
        let length = has_length.then_some(data.len() as u8);
        [&[code], numbers, length.as_slice(), &data].concat()
    };
    Ok(all.into_iter().map(whole).collect())
}

/// The addresses, or the global one if there is no other.
fn with_zero<T: Default>(addresses: impl ExactSizeIterator<Item = T>) -> impl Iterator<Item = T> {
    let zero = (addresses.len() == 0).then(T::default);
    addresses.chain(zero)
}
