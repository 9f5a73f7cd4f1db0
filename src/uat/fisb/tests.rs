use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;

use super::recent::{GENERATION_SIZE, RecentSet};
use super::report::ReportId;
use super::*;
use crate::uat::uplink::Uplink;

const NOTAM: &str = "NOTAM-D KAAA.01/001 010203Z !AAA 01/001 AAA RWY 09 CLSD\nSECOND LINE";

/// Values of these widths, padded to a byte.
fn pack(fields: impl IntoIterator<Item = (usize, usize)>) -> Vec<u8> {
    let mut bits = Vec::new();
    for (value, width) in fields {
        bits.extend((0..width).rev().map(|bit| (value >> bit & 1) as u8));
    }
    bits.resize(bits.len().next_multiple_of(8), 0);
    bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

fn letters(text: &str) -> Vec<u8> {
    pack(text.bytes().map(|byte| (dlac::ALPHABET.iter().position(|b| *b == byte).unwrap(), 6)))
}

/// Dated 30 October, 08:35. A segment is its file, the count and its number.
fn apdu(product: usize, segment: Option<[usize; 3]>, payload: &[u8]) -> Vec<u8> {
    let mut fields = vec![(product, 14), (segment.is_some().into(), 1), (2, 2)];
    fields.extend([(10, 4), (30, 5), (8, 5), (35, 6)]);
    fields.extend(segment.into_iter().flatten().zip([10, 9, 9]));
    [&pack(fields), payload].concat()
}

/// Text records of the year 20, as their number, whether they are active, and their text.
fn twgo(facility: &str, records: &[(usize, bool, &str)]) -> Vec<u8> {
    let mut payload = pack([(2, 4), (2, 4), (records.len(), 4), (0, 4)]);
    payload.extend(letters(&format!("{facility:\x03<4}")));
    payload.push(0);
    for &(number, is_active, text) in records {
        let text = letters(text);
        payload.extend(pack([(5 + text.len(), 16), (number, 14), (20, 7), (is_active.into(), 1)]));
        payload.extend(text);
    }
    payload
}

/// `text` as a NOTAM in the three segments of `file`.
fn segments(file: usize, text: &str) -> Vec<Vec<u8>> {
    let payload = twgo("KAAA", &[(7, true, text)]);
    let (header, body) = payload.split_at(6);
    let parts = body.chunks(body.len().div_ceil(3)).zip(1..);
    parts.map(|(part, number)| apdu(8, Some([file, 3, number]), &[header, part].concat())).collect()
}

fn hear_at(decoder: &mut ReportDecoder, apdu: &[u8], seconds: u64) -> Vec<Report> {
    let uplink =
        [&[0, 0, 0, 0, 0, 0, 0xA0, 0], &pack([(apdu.len(), 9), (0, 7)])[..], apdu].concat();
    decoder.process(&Uplink::parse(&uplink), Some(Duration::from_secs(seconds)))
}

fn hear(decoder: &mut ReportDecoder, apdu: &[u8]) -> Vec<Report> {
    hear_at(decoder, apdu, 0)
}

#[test]
fn a_generic_text_names_its_kind_and_its_place() {
    for (text, kind, subtype, location) in [
        ("METAR KAAA 300835Z", "METAR", None, "KAAA"),
        ("SPECI KAAA 300835Z", "METAR", Some("SPECI"), "KAAA"),
        ("TAF.AMD KBBB 300702Z", "TAF", Some("AMD"), "KBBB"),
        ("TAF COR KBBB 300702Z", "TAF", Some("COR"), "KBBB"),
        ("WINDS COR 301800Z", "WINDS", None, "COR"),
    ] {
        let reports = hear(&mut ReportDecoder::default(), &apdu(413, None, &letters(text)));
        let [report] = &reports[..] else { panic!("{reports:?}") };
        assert_eq!((&*report.kind, report.subtype.as_deref()), (kind, subtype));
        assert_eq!((report.location.as_deref(), &*report.text), (Some(location), text));
        assert_eq!(report.time, ProductTime { month_and_day: Some((10, 30)), hour: 8, minute: 35 });
    }
}

#[test]
fn columns_survive_and_each_report_of_a_product_comes_once() {
    // After a tab, `E` is the count 5.
    let product = apdu(413, None, &letters("WINDS AAA  \n\tE2808\n\x1EPIREP BBB\x1A UA\x1E\x03"));
    let decoder = &mut ReportDecoder::default();
    let texts: Vec<_> = hear(decoder, &product).into_iter().map(|report| report.text).collect();
    assert_eq!(texts, ["WINDS AAA\n     2808", "PIREP BBB UA"]);
    assert_eq!(hear(decoder, &product), []);
}

#[test]
fn each_record_has_its_own_status_and_a_renewal_is_no_report() {
    let records = [(1, true, "WST KMKC 170253"), (2, false, ""), (3, true, ""), (4, false, "")];
    let reports = hear(&mut ReportDecoder::default(), &apdu(12, None, &twgo("", &records)));
    let ids: Vec<_> = reports.iter().map(|report| (report.id, report.is_cancellation)).collect();
    let id = |number| Some(ReportId { year: 20, number });
    assert_eq!(ids, [(id(1), false), (id(2), true), (id(4), true)]);
    let Report { kind, subtype, location, .. } = &reports[0];
    assert_eq!(
        (&**kind, subtype.as_deref(), location.as_deref()),
        ("SIGMET", Some("WST"), Some("KMKC"))
    );
}

#[test]
fn segments_join_in_any_order_among_those_of_other_files() {
    let decoder = &mut ReportDecoder::default();
    let [ours, other] = [segments(1, NOTAM), segments(2, &NOTAM.replace('A', "B"))];
    for part in [&ours[2], &other[1], &ours[0], &ours[2]] {
        assert_eq!(hear(decoder, part), []);
    }
    let report = hear(decoder, &ours[1]).remove(0);
    assert_eq!((&*report.text, report.location.as_deref()), (NOTAM, Some("KAAA")));
}

#[test]
fn segments_of_a_file_that_has_changed_or_aged_are_not_joined() {
    let [old, new] = [segments(1, NOTAM), segments(1, &NOTAM.replace('0', "1"))];
    let decoder = &mut ReportDecoder::default();
    for part in [&old[0], &old[1], &new[0], &new[2]] {
        assert_eq!(hear(decoder, part), []);
    }
    assert_eq!(hear_at(decoder, &old[1], 4000), []);
    assert_eq!(hear_at(decoder, &old[0], 4001), []);
    assert_eq!(hear_at(decoder, &old[2], 4002)[0].text, NOTAM);
}

#[test]
fn memory_is_bounded_and_a_report_that_is_still_sent_stays_known() {
    let decoder = &mut ReportDecoder::default();
    for n in 0..5000 {
        hear(decoder, &apdu(8, Some([n / 500, 511, 1 + n % 500]), &[0x22; 20]));
    }
    assert_eq!(decoder.reassembler.segment_count(), 4000);

    let mut set = RecentSet::default();
    assert!(set.insert("repeated") && set.insert("once"));
    for n in 0..3 * GENERATION_SIZE {
        set.insert(n);
        assert!(n % 10_000 != 0 || !set.insert("repeated"));
    }
    assert!(set.insert("once"));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_product_gives_text_that_is_safe_for_a_terminal(
        product in proptest::sample::select(&[8usize, 11, 13, 413][..]),
        segment in proptest::option::of([0..2usize, 0..3, 0..3]),
        length in 0..60u8,
        body in vec(any::<u8>(), 0..60),
    ) {
        let payload = [&[0x22, 0x10, length, 1, 2, 0, 0, length], &body[..]].concat();
        for report in hear(&mut ReportDecoder::default(), &apdu(product, segment, &payload)) {
            let words = [report.text, report.kind, report.location.unwrap_or_default()].concat();
            assert!(words.chars().all(|c| c.is_ascii_graphic() || c == ' ' || c == '\n'));
        }
    }
}
