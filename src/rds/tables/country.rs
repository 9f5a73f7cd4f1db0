//! Countries, by extended country code and the first digit of the PI.
//!
//! The pairs are those of IEC 62106-4:2018, as librdsparser has them. Three that only earlier
//! editions assign stay, since stations keep their codes: A3 5, D2 D and E3 4.

/// For each ECC, the ISO 3166 codes for the digits 1 to F.
const COUNTRIES: [(u8, &str); 23] = [
    (0xA0, "us us us us us us us us us us us -- us us --"),
    (0xA1, "-- -- -- -- -- -- -- -- -- -- ca ca ca ca gl"),
    (0xA2, "ai ag ec fk bb bz ky cr cu ar br bm an gp bs"),
    (0xA3, "bo co jm mq gf py ni -- pa dm do cl gd tc gy"),
    (0xA4, "gt hn aw -- ms tt pe sr uy kn lc sv ht ve vg"),
    (0xA5, "-- -- -- -- -- -- -- -- -- -- mx vc mx mx mx"),
    (0xA6, "-- -- -- -- -- -- -- -- -- -- -- -- -- -- pm"),
    (0xD0, "cm cf dj mg ml ao gq ga gn za bf cg tg bj mw"),
    (0xD1, "na lr gh mr st cv sn gm bi sh bw km tz et ng"),
    (0xD2, "sl zw mz ug sz ke so ne td gw cd ci tz zm er"),
    (0xD3, "-- -- eh ao rw ls -- sc -- mu -- sd -- -- --"),
    (0xD4, "-- -- -- -- -- -- -- -- -- ss -- -- -- -- --"),
    (0xE0, "de dz ad il it be ru ps al at hu mt de -- eg"),
    (0xE1, "gr cy sm ch jo fi lu bg dk gi iq gb ly ro fr"),
    (0xE2, "ma cz pl va sk sy tn -- li is mc lt rs es no"),
    (0xE3, "me ie tr mk tj -- -- nl lv lb az hr kz se by"),
    (0xE4, "md ee mk -- -- ua ks pt si am uz ge -- tm ba"),
    (0xE5, "-- -- kg -- -- -- -- -- -- -- -- -- -- -- --"),
    (0xF0, "au au au au au au au au sa af mm cn kp bh my"),
    (0xF1, "ki bt bd pk fj om nr ir nz sb bn lk tw kr hk"),
    (0xF2, "kw qa kh ws in mo vn ph jp sg mv id ae np vu"),
    (0xF3, "la th to -- -- -- -- cn pg -- ye -- -- fm mn"),
    (0xF4, "-- -- -- -- -- -- -- -- cn -- mh -- -- -- --"),
];

/// `--` where the pair is not assigned.
pub(crate) fn country(ecc: u8, digit: u8) -> &'static str {
    let row = COUNTRIES.iter().find(|(code, _)| *code == ecc);
    row.and_then(|(_, row)| row.split(' ').nth(usize::from(digit).checked_sub(1)?)).unwrap_or("--")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pairs_that_the_editions_differ_on() {
        assert!(COUNTRIES.iter().all(|(_, row)| row.split(' ').count() == 15));
        for (ecc, digit, code) in [
            (0xE4, 0x3, "mk"),
            (0xE5, 0x3, "kg"),
            (0xE3, 0x5, "tj"),
            (0xE4, 0xB, "uz"),
            (0xE4, 0xE, "tm"),
            (0xD2, 0xB, "cd"),
            (0xD2, 0xF, "er"),
            (0xD4, 0xA, "ss"),
            (0xF4, 0xB, "mh"),
            (0xE4, 0x0, "--"),
        ] {
            assert_eq!(country(ecc, digit), code);
        }
    }
}
