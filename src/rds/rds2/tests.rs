//! RDS2 from its groups: layouts against other programs' groups, and files under damage.

use biphase_dsp::noise::Noise;
use proptest::prelude::*;

use super::file::FileInfo;
use super::file_sender::file_groups;
use super::*;
use crate::fec::crc::crc16;
use crate::rds::{RawGroup, Reception};

/// One grey pixel.
const PNG: &str = "89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55\
                   0000000a49444154789c636800000082008177cd72b60000000049454e44ae426082";

#[derive(Default)]
struct Listener {
    decoder: Rds2Decoder,
    state: Rds2State,
    files: Vec<File>,
    links: Vec<Link>,
}

impl Listener {
    fn hear<G: Into<RawGroup>>(&mut self, groups: impl IntoIterator<Item = G>) -> &mut Self {
        for group in groups {
            let reception = Reception { stream: 1, ..group.into().into() };
            let decoded = self.decoder.read(&reception, &mut self.state);
            self.files.extend(decoded.file);
            self.links.extend(decoded.link);
        }
        self
    }

    fn contents(&self) -> Vec<&[u8]> {
        self.files.iter().map(|file| &file.bytes[..]).collect()
    }
}

fn random_file(seed: u64, size: usize) -> Vec<u8> {
    let mut noise = Noise::new(seed);
    (0..size).map(|_| noise.below(256) as u8).collect()
}

fn pass(bytes: &[u8], version: u8) -> Vec<[u16; 4]> {
    logo_groups(bytes, version).unwrap()
}

fn is_data(group: &[u16; 4]) -> bool {
    group[0] >> 12 == 2
}

/// The same description, under the other toggle.
fn turned(mut groups: Vec<[u16; 4]>) -> Vec<[u16; 4]> {
    for group in groups.iter_mut().filter(|group| is_data(group)) {
        group[0] ^= 0x0080;
    }
    groups
}

/// As MiniRDS sends by default: no CRC flag, and CRC groups that hold zeros.
fn without_crcs(mut groups: Vec<[u16; 4]>) -> Vec<[u16; 4]> {
    for group in groups.iter_mut().filter(|group| !is_data(group)) {
        if group[2] >> 12 == 0 {
            group[2] &= !0x0800;
        } else {
            group[3] = 0;
        }
    }
    groups
}

#[test]
fn groups_of_minirds_are_read_and_built() {
    let info = FileInfo { has_crc: true, version: 0, id: 0, size: 214 };
    let assignment =
        |data| GroupC::Assignment { channel: 0, aid: Some(LOGO_AID), data: Some(data) };
    let bytes = b"\x89PNG\r".map(Some);
    for (words, group) in [
        ([0x8000, 0xFF7F, 0x0800, 0x00D6], assignment(AssignmentData::FileInfo(info))),
        (
            [0x8000, 0xFF7F, 0x1202, 0x03EE],
            assignment(AssignmentData::Crc { mode: CrcMode(1), chunk: 2, crc: 0x03EE }),
        ),
        (
            [0x2080, 0x0089, 0x504E, 0x470D],
            GroupC::FileData { pipe: 0, toggle: true, address: 0, bytes },
        ),
    ] {
        assert_eq!(GroupC::parse(&words.into()), Some(group));
        assert_eq!(group.build(), words);
    }
}

#[test]
fn further_methods_assign_the_next_channels() {
    let assignments = |a| GroupC::parse(&[a, 1, 2, 3].into()).unwrap().assignments();
    assert_eq!(assignments(0x8050), [(16, 1), (17, 3)]);
    assert_eq!(assignments(0x8090), [(16, 1), (17, 2)]);
    assert_eq!(assignments(0x80FE), [(62, 1), (63, 2)]);
}

#[test]
fn files_of_every_size_come_back_and_no_larger_is_sent() {
    for size in [1, 5, 79, 80, 81, 40_960, 40_961, 81_921, MAX_FILE_BYTES] {
        let file = random_file(1, size);
        assert!(Listener::default().hear(pass(&file, 0)).contents() == [&file], "{size} bytes");
    }
    assert!(logo_groups(&[], 0).is_none());
    assert!(logo_groups(&vec![0; MAX_FILE_BYTES + 1], 0).is_none());
    assert!((pass_seconds(10_000) - 65.7).abs() < 0.1);
}

#[test]
fn a_file_is_gathered_from_damaged_passes_whatever_the_toggle_does() {
    let file = random_file(2, 1000);
    for turns in [false, true] {
        let (mut listener, mut noise) = (Listener::default(), Noise::new(3));
        for number in 0..24 {
            let groups =
                if turns && number % 2 == 1 { turned(pass(&file, 0)) } else { pass(&file, 0) };
            let mut damage = |word: u16| match noise.below(500) {
                0 => Some(word ^ (1 + noise.below(0xFFFF) as u16)),
                1..100 => None,
                _ => Some(word),
            };
            listener.hear(groups.into_iter().map(|group| RawGroup(group.map(&mut damage))));
        }
        assert!(!listener.files.is_empty(), "turns: {turns}");
        assert!(listener.contents().iter().all(|it| *it == file));
    }
}

#[test]
fn no_single_wrong_bit_gives_a_damaged_file() {
    let file = random_file(4, 90);
    let groups = pass(&file, 0);
    for bit in 0..64 * groups.len() {
        let mut damaged = groups.clone();
        damaged[bit / 64][bit / 16 % 4] ^= 1 << (bit % 16);
        let mut listener = Listener::default();
        listener.hear(damaged).hear(groups.repeat(2));
        assert!(!listener.files.is_empty(), "bit {bit}");
        assert!(listener.contents().iter().all(|it| *it == file), "bit {bit}");
    }
}

#[test]
fn a_file_that_always_fails_its_crc_is_never_given_out() {
    for file in [random_file(5, 200), hex::decode(PNG).unwrap()] {
        let mut groups = pass(&file, 0);
        groups[5][3] ^= 1;
        assert!(Listener::default().hear(groups.repeat(5)).files.is_empty());
    }
}

#[test]
fn two_files_of_one_size_are_never_mixed() {
    let [old, new] = [6, 7].map(|seed| random_file(seed, 400));
    let old_pass = pass(&old, 0);
    for cut in 0..old_pass.len() {
        let (head, tail) = old_pass.split_at(cut);
        // Under a new version; with only the toggle turned; and with no sign at all.
        for (heard, next) in
            [(tail, pass(&new, 1)), (tail, turned(pass(&new, 0))), (head, pass(&new, 0))]
        {
            let mut listener = Listener::default();
            listener.hear(heard.to_vec()).hear(next.repeat(4));
            assert!(listener.contents().iter().all(|it| *it == old || *it == new), "cut {cut}");
            assert_eq!(listener.contents().last(), Some(&&new[..]));
        }
    }
}

#[test]
fn without_crcs_a_file_must_come_twice_or_be_an_intact_png() {
    let file = random_file(8, 200);
    let groups = without_crcs(pass(&file, 0));
    let mut damaged = groups.clone();
    damaged[3][2] ^= 0x100;
    let mut listener = Listener::default();
    assert!(listener.hear(damaged).hear(groups.clone()).files.is_empty());
    assert_eq!(listener.hear(groups).contents(), [&file]);
    assert_eq!(listener.files[0].check, FileCheck::Repetition);

    let png = hex::decode(PNG).unwrap();
    let mut listener = Listener::default();
    assert_eq!(listener.hear(without_crcs(pass(&png, 0))).contents(), [&png]);
    assert_eq!(listener.files[0].logo_type(), Some(ImageType::Png));
}

#[test]
fn every_crc_mode_is_checked() {
    let file = random_file(9, 3000);
    for (mode, chunk_bytes) in [(0, 3000), (2, 160), (3, 320), (4, 640), (5, 1280), (7, 80)] {
        let mut groups = pass(&file, 0);
        groups.retain(|group| is_data(group) || group[2] >> 12 == 0);
        let mut listener = Listener::default();
        assert!(listener.hear(groups).files.is_empty());
        let crcs = (0..).zip(file.chunks(chunk_bytes)).map(|(chunk, bytes)| {
            [0x8000, LOGO_AID, 0x1000 | mode << 9 | chunk, crc16(bytes.iter().copied())]
        });
        assert!(listener.hear(crcs).contents() == [&file], "mode {mode}");
    }
}

#[test]
fn only_an_image_from_the_logo_application_is_a_logo() {
    let png = hex::decode(PNG).unwrap();
    for (aid, bytes) in [(0xFF80, &png[..]), (LOGO_AID, b"<svg onload=alert(1)>")] {
        let mut listener = Listener::default();
        listener.hear(file_groups(3, aid, 0, bytes).unwrap());
        assert_eq!((listener.files[0].pipe, listener.files[0].logo_type()), (3, None));
    }
}

#[test]
fn a_link_is_given_out_whole_and_never_as_a_mix() {
    let groups = |text: &str| {
        let mut groups = vec![[0x8010, 0xFF70, 0, 0]];
        for (number, six) in (0..).zip(format!("{text}\0").as_bytes().chunks(6)) {
            let mut bytes = [number, 0, 0, 0, 0, 0, 0];
            bytes[1..=six.len()].copy_from_slice(six);
            groups.push(GroupC::ChannelData { channel: 16, bytes }.build());
        }
        groups
    };
    let first = groups("00https://example.org/live");
    assert_eq!(first[1], [0x5000, 0x3030, 0x6874, 0x7470]);
    let mut listener = Listener::default();
    listener.hear(first.into_iter().skip(3)).hear(groups("04http://example.com/é.png").repeat(2));
    let link = Link { purpose: 4, url: "http://example.com/é.png".into() };
    assert_eq!(listener.links, [link.clone(), link]);
}

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn any_group_is_built_as_it_was_read(header in 0..=0x80u16, second: u8, rest: [u16; 3]) {
        let words = [header << 8 | u16::from(second), rest[0], rest[1], rest[2]];
        assert_eq!(GroupC::parse(&words.into()).unwrap().build(), words);
    }

    #[test]
    fn a_file_comes_whole_from_its_groups_in_any_order(
        (file, groups) in prop::collection::vec(any::<u8>(), 1..300)
            .prop_flat_map(|file| (Just(file.clone()), Just(pass(&file, 3)).prop_shuffle()))
    ) {
        assert_eq!(Listener::default().hear(groups).contents(), [&file]);
    }
}
