//! All names and sentences here are made up.

use proptest::prelude::*;

use super::*;
use crate::rds::group::tmc::TmcMessage;
use crate::rds::tmc::TableId;
use crate::rds::tmc::locations::{Coordinates, LocationTable};

const TABLE: [(&str, &str); 10] = [
    ("README.DAT", "1;01/01/2020;;An authority;ISO 8859-2 (Latin 2);2;1\n"),
    ("COUNTRIES.DAT", "CID;ECC;CCD;CNAME\n3;E0;A;Next door\n58;E0;D;Here\n"),
    ("LOCATIONDATASETS.DAT", "CID;TABCD;VERSION\n58;1;1.0\n"),
    ("NAMES.DAT", "CID;NID;NAME\n58;1;Łęka\n58;2;\"Mill; East\"\n58;3;\"Post\" Inn\n58;4;Ring\n"),
    ("ROADS.DAT", "CID;TABCD;LCD;ROADNUMBER;RNID;N1ID;N2ID\n58;1;50;A7;4;1;3\n"),
    ("SEGMENTS.DAT", "CID;TABCD;LCD;N1ID;N2ID;ROA_LCD;SEG_LCD\n58;1;60;1;2;50;\n58;1;61;2;3;;60\n"),
    ("SOFFSETS.DAT", "CID;TABCD;LCD;NEG_OFF_LCD;POS_OFF_LCD\n58;1;60;;61\n58;1;61;60;\n"),
    ("OTHERAREAS.DAT", "CID;TABCD;LCD;NID\n58;1;70;1\n"),
    (
        "POINTS.DAT",
        "CID;TABCD;LCD;N1ID;SEG_LCD;ROA_LCD;XCOORD;YCOORD\n58;1;1;1;;50;+01000000;+5000000\n\
         58;1;2;2;61;;-00012345;+5010000\n58;1;3;3;;50;;\n",
    ),
    ("POFFSETS.DAT", "CID;TABCD;LCD;NEG_OFF_LCD;POS_OFF_LCD\n58;1;1;;2\n58;1;2;1;3\n58;1;3;2\n"),
];
const HERE: TableId = TableId { number: 1, country_code: 0xD, ecc: None };

/// [`TABLE`], with each file as `save` writes it.
fn saved(save: impl Fn(&str, &str) -> Option<Vec<u8>>) -> (Result<Dictionary>, Vec<String>) {
    let files = |name: &str| {
        Ok(TABLE.iter().find(|file| file.0 == name).and_then(|file| save(name, file.1)))
    };
    let mut warnings = Vec::new();
    let tables = location_table::parse(&files, &mut warnings);
    (tables.map(|tables| Dictionary { tables, ..Dictionary::default() }), warnings)
}

fn dictionary() -> Dictionary {
    saved(|_, text| Some(text.into())).0.unwrap()
}

fn at(location: u16, extent: i8) -> TmcMessage {
    TmcMessage {
        location,
        extent: extent.unsigned_abs(),
        is_negative: extent < 0,
        ..TmcMessage::default()
    }
}

#[test]
fn points_segments_roads_and_areas_have_their_names_to_the_ends_of_the_road() {
    let dictionary = dictionary();
    let [first, second, third] = ["Łęka", "Mill; East", "\"Post\" Inn"];
    for (location, extent, from, to, points) in [
        (1, 0, first, first, 1),
        (1, 1, first, second, 2),
        (1, 7, first, third, 2),
        (3, -2, third, first, 2),
        (2, -5, second, first, 2),
        (60, 1, first, third, 0),
        (61, -1, third, first, 0),
        (50, 0, first, third, 0),
    ] {
        let place = dictionary.place(&at(location, extent), HERE).unwrap();
        assert_eq!((place.from, place.to, place.coordinates.len()), (Some(from), Some(to), points));
        assert_eq!((place.road_number, place.road_name), (Some("A7"), Some("Ring")));
    }
    let place = |location| dictionary.place(&at(location, 0), HERE);
    assert_eq!(place(2).unwrap().coordinates, [Coordinates { lat: 50.1, lon: -0.12345 }]);
    assert_eq!(place(70).unwrap().area, Some(first));
    assert_eq!(place(99), None);
}

#[test]
fn a_table_is_matched_by_its_country_and_its_number() {
    let mut dictionary = dictionary();
    let fits = |dictionary: &Dictionary, number, country_code, ecc| {
        dictionary.place(&at(1, 0), TableId { number, country_code, ecc }).is_some()
    };
    assert!(fits(&dictionary, 1, 0xD, Some(0xE0)) && fits(&dictionary, 1, 0x1, Some(0xE0)));
    for (number, code, ecc) in
        [(2, 0xD, None), (0, 0xD, None), (1, 0xA, Some(0xE0)), (1, 0xD, Some(0xE2)), (1, 0x1, None)]
    {
        assert!(!fits(&dictionary, number, code, ecc), "{number} {code} {ecc:?}");
    }
    let abroad = TableId { number: 9, country_code: 0xA, ecc: Some(0xE0) };
    let inter_road = TmcMessage { foreign_table: Some(0xFC00 | 0xD << 6 | 1), ..at(1, 0) };
    assert!(dictionary.place(&inter_road, abroad).is_some());

    let namesake = LocationTable { ecc: Some(0xE2), ..dictionary.tables[0].clone() };
    dictionary.tables.push(namesake);
    assert!(!fits(&dictionary, 1, 0xD, None) && fits(&dictionary, 1, 0xD, Some(0xE2)));
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let reversed = |text: &str| {
        let line = |line: &str| line.rsplit(';').collect::<Vec<_>>().join(";") + "\n";
        text.replace("3;2\n", "3;2;\n").lines().map(line).collect::<String>()
    };
    type Save<'a> = &'a dyn Fn(&str, &str) -> Vec<u8>;
    let ways: [Save; 6] = [
        &|_, text| encoding_rs::ISO_8859_2.encode(text).0.into(),
        &|_, text| format!("\u{FEFF}{}", text.replace('\n', "\r\n\r\n")).into(),
        &|_, text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|_, text| format!("A title\r{}", text.replace('\n', "\r").replace("LCD", "lcd")).into(),
        &|name, text| {
            if name == "NAMES.DAT" {
                text.into()
            } else {
                text.replace(';', " ,").replace("+0", "").into()
            }
        },
        &|name, text| if name == "NAMES.DAT" { text.into() } else { reversed(text).into() },
    ];
    let plain = dictionary();
    for (number, way) in ways.into_iter().enumerate() {
        let (dictionary, warnings) = saved(|name, text| Some(way(name, text)));
        assert_eq!(
            dictionary.unwrap().place(&at(1, 2), HERE),
            plain.place(&at(1, 2), HERE),
            "{number}"
        );
        assert_eq!(warnings, [""; 0], "{number}");
    }
}

#[test]
fn what_is_wrong_with_a_table_is_named() {
    let changed = |from: &str, to: &str| saved(|_, text| Some(text.replace(from, to).into()));
    assert_eq!(
        changed("+5000000", "50,0").1,
        [r#"POINTS.DAT has "50,0" as YCOORD in line 2: it is left out"#]
    );
    assert_eq!(
        changed("NID;NAME", "NID;WORD").0.unwrap_err().to_string(),
        "NAMES.DAT has no column NAME"
    );
    let undeclared = |name: &str, text: &str| {
        (name != "README.DAT").then(|| encoding_rs::ISO_8859_2.encode(text).0.into())
    };
    assert!(saved(undeclared).1[0].starts_with("NAMES.DAT is not UTF-8"));
}

#[test]
fn a_binary_file_is_no_event_list() {
    let parse = |text| event_list::parse(text, "list", &mut EventList::default(), &mut Vec::new());
    assert!(parse("RIFF\x01\x10\x02\n5;goats\n").unwrap_err().to_string().ends_with("not text"));
    parse("5;goats\0\0\0\n\x1A").unwrap();
}

#[test]
fn the_forms_of_an_event_list_give_the_same_sentences() {
    let forms = [
        "CODE;TEXT;TEXT_Q0;TEXT_Q1;TEXT_QN;N;Q;T;D;U;C;R;COMMENT\n\
         5;$Q goats loose;goats loose;;;;0;D;1;;1;;\n6;mud for waits $Q;mud;;;;5;D;1;;1;;\n",
        "Code;Description;Description with Q;N;Q\n5;goats loose;(Q) goats loose;;0\n\
         6;mud;mud for waits (Q);;5\n",
        "The list\n\nQ\tCode\tText (English)\n\t\tAnimals\n0\t5\t(Q) goats loose\n5\t6\tmud (for waits Q)\n",
        "5;(Q) goats loose;;0;D;1;;1;A1\n6;mud (for waits Q);;5;D;1;;1;A2\n",
        "{|\n! Code !! Text !! N !! Q\n|-\n| 5 || (Q) goats loose || || 0\n|-\n| 6 || mud (for waits Q) || || 5\n|}",
    ];
    for form in forms {
        let mut dictionary = Dictionary::default();
        for text in [form, "L;N;TEXT\nZ;5;honk twice!\n"] {
            event_list::parse(text, "list", &mut dictionary.events, &mut Vec::new()).unwrap();
        }
        let describe = |event, optional| {
            dictionary.describe(&TmcMessage { event, optional, ..TmcMessage::default() })
        };
        assert_eq!(describe(5, vec![]).unwrap(), "Goats loose.");
        // The quantifier of 8 bits and the second of 5 do not fit.
        let content = vec![(6, 5), (5, 9), (4, 3), (4, 7), (9, 99), (4, 1), (9, 6), (4, 2)];
        assert_eq!(
            describe(5, content).unwrap(),
            "3 goats loose. Mud for waits of up to 10 minutes. Honk twice!"
        );
        assert_eq!(describe(99, vec![]), None);
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_rows_are_survived(
        readme in "(;;;;(UTF16|utf-16|ISO 8859-[0-9]{0,2}|\\PC{0,5})\n)?",
        rows in r#"(([0-3]|-?[0-9]{1,11}|[(){}" .é\x1B]{0,4}|\(a/Q\)|\$Q|\(s\));){0,13}"#.prop_map(|row| row + "\n"),
        other in "([0-3]?;){0,13}",
    ) {
        let titles = "TABCD;LCD;NEG_OFF_LCD;POS_OFF_LCD;ROA_LCD;CODE;TEXT;Q;NID;NAME;CCD;XCOORD;YCOORD\n";
        exercise_parsers([&readme, titles, "1;", &rows, "1;", &other].concat().as_bytes());
        exercise_parsers(rows.as_bytes());
    }
}
