//! Entry points for the fuzzer in `.fuzz/`. Each takes any bytes, and must not panic.

mod control;
mod rds2;
mod reception;

/// A parser with what stands behind it.
pub type Target = fn(&[u8]);

/// Every target, by name.
pub const TARGETS: &[(&str, Target)] = &[
    ("recording", crate::io::source::exercise_parsers),
    ("uat", crate::io::uat::exercise_parsers),
    ("link", crate::link::exercise_parsers),
    ("audio", crate::io::audio::exercise_parsers),
    ("catches", crate::io::catch_log::exercise_parsers),
    ("web", crate::io::web::exercise_parsers),
    ("tmc", crate::io::tmc::exercise_parsers),
    ("hex", |bytes| reception::log(bytes, false)),
    ("tuner", |bytes| reception::log(bytes, true)),
    ("bits", reception::bits),
    ("groups", reception::groups),
    ("commands", control::commands),
    ("station", control::station),
    ("rds2", rds2::groups),
    ("rds2-file", rds2::file),
    ("uecp", control::uecp),
    ("xdr", crate::io::dx::exercise_parsers),
];

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 40, ..crate::seeded() })]
    #[test]
    fn every_target_takes_any_bytes(bytes in proptest::collection::vec(0..=255u8, 0..600)) {
        TARGETS.iter().for_each(|(_, target)| target(&bytes));
    }
}
