use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::uat::{Arrival, BlockOutcome, Link, Packet};

const SHORT: &str = "-00a66ef135445d525a0c0519119021204800";
const HEADER: &str = "1646349679.663000.A.01000000.0.-0200";

#[test]
fn reads_the_lines_of_all_three_programs() {
    let log = format!(
        "!program=x;\n{SHORT};rs=2;\r\n\n# note\n{SHORT};rs=2;rssi=-12.3;t=16.5;\n\
         {SHORT};rs=1/2/0.0.A66EF1//1000/A;ss=3.56/-12.3;t=16.500"
    );
    let read: Vec<_> = read_log(log.as_bytes()).map(Result::unwrap).collect();
    assert!(read.iter().all(|line| line.blocks == [BlockOutcome::Corrected(2)]));
    let time = Some(Duration::from_millis(16_500));
    let timed = Arrival { time, rssi_db: Some(-12.3), ..Arrival::default() };
    let full = Arrival { level: Some(3.56), sync_errors: 1, ..timed };
    let arrivals: Vec<_> = read.iter().map(|line| line.arrival).collect();
    assert_eq!(arrivals, [Arrival::default(), timed, full]);
}

#[test]
fn a_bad_line_is_named_and_reading_goes_on() {
    let long = "+".repeat(10_000);
    let blank = "00".repeat(18);
    let log = format!("hello\n-0g\n{long}\n+00\n-08\n-{blank}\n{SHORT}\n");
    let mut lines = read_log(log.as_bytes());
    let causes = ["+ or -", "hex digits", "too long", "432 bytes", "34 bytes", "zeros"];
    for (cause, number) in causes.into_iter().zip(1..) {
        let error = lines.next().unwrap().unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {number}:")) && error.contains(cause), "{error}");
    }
    assert!(lines.next().unwrap().is_ok());
}

#[test]
fn a_packet_passes_through_a_stream_and_is_never_saved_over_another() {
    let Attributes { link, arrival } = Attributes::from_header(HEADER.as_bytes()).unwrap();
    let packet = Packet::new(link, -300..);
    let mut stream = Vec::new();
    write_packet(&mut stream, arrival, &packet).unwrap();
    assert!(stream.starts_with(HEADER.as_bytes()));
    let read: Vec<_> = PacketReader::new(&stream[..]).map(Result::unwrap).collect();
    assert_eq!(read, [(arrival, packet.clone())]);
    assert!(matches!(PacketReader::new(&stream[..999]).next(), Some(Err(Error::CutShort(1)))));

    let folder = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        save_raw_packet(folder.path(), arrival, &packet).unwrap();
    }
    let names = ["1646349679.663.A.i32", "1646349679.664.A.i32"];
    assert_eq!(packet_files(folder.path()).unwrap(), names.map(|name| folder.path().join(name)));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn no_bytes_make_a_parser_panic(bytes in vec(any::<u8>(), 0..500)) {
        exercise_parsers(&bytes);
    }

    #[test]
    fn no_fields_make_a_parser_panic(
        fields in "(;rs=|;ss=|;t=|;rssi=|[0-9]{1,12}|[-./:e\né]|nan){0,20}",
    ) {
        exercise_parsers(format!("{SHORT}{fields}").as_bytes());
    }

    #[test]
    fn no_header_or_values_make_a_parser_panic(
        header in "[0-9]{10}\\.[0-9]{6}\\.[AF]\\.[-0-9e]{8}\\.[0-9]\\.[-0-9]{5}",
        values in vec(prop_oneof![Just(i32::MIN), Just(0), any::<i32>()], 1..9),
    ) {
        let values = values.iter().cycle().take(Packet::len_for(Link::Adsb));
        let bytes: Vec<u8> = values.flat_map(|value| value.to_le_bytes()).collect();
        exercise_parsers(&bytes);
        exercise_parsers(&[header.as_bytes(), &bytes].concat());
    }

    #[test]
    fn a_header_has_its_length_whatever_it_holds(
        seconds: u64, level: Option<f64>, rssi_db: Option<f64>, sync_errors: u8,
    ) {
        let time = Some(Duration::from_secs(seconds));
        let arrival = Arrival { time, level, rssi_db, sync_errors };
        let header = Attributes { link: Link::Fisb, arrival }.to_string();
        assert!(Attributes::from_header(header.as_bytes()).is_some(), "{header}");
    }
}
