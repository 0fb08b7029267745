//! Each reading, on the spellings that it takes and on those that it must not.

use proptest::prelude::*;

use super::calendar::Order::{DayFirst, MonthFirst};
use super::calendar::lacks_century;
use super::number::Mark::{Comma, Point};
use super::number::Noise::{All, Evident};
use super::readings::Reading;

/// Each line is a spelling, then ` = ` and its value or `none`.
#[track_caller]
fn check(reading: Reading, table: &str) {
    for line in table.split(['\n', '|']).map(str::trim).filter(|line| !line.is_empty()) {
        let (cell, value) = line.rsplit_once(" = ").unwrap();
        let read = reading.datum(cell).map_or("none".to_owned(), |datum| datum.to_string());
        assert_eq!(read, value, "{cell}");
    }
}

#[test]
fn numbers_with_a_point() {
    check(
        Reading::Number(Point, Evident),
        "7 = 7 | +7 = 7 | 007 = 7 | -0.0 = 0 | 10.50 = 10.5 | .5 = 0.5 | 5. = 5 | −3 = -3
         5e-05 = 0.00005 | 1.5E+03 = 1500 | 1e300 = 1e300 | 1.50000000000000000000000000000000000000000 = 1.5
         1,234,567.5 = 1234567.5 | 1 234 = 1234 | 1'234.50 = 1234.5 | 12,34,567 = 1234567
         $1,200.00 = 1200 | -$5 = -5 | $-5 = -5 | ($12.50) = -12.5 | 12.50- = -12.5 | USD 3 = 3 | $ - = 0
         15% = 0.15 | -2.5 % = -0.025 | 9223372036854775808 = 9223372036854775808
         1,23 = none | 1,2345 = none | 0,123 = none | 1.2.3 = none | --1 = none | $5% = none | - = none
         e5 = none | 1e = none | 0x10 = none | 1_000 = none | inf = none | 12 kg = none | 5-3 = none",
    );
}

#[test]
fn numbers_with_a_comma() {
    check(
        Reading::Number(Comma, Evident),
        "9,5 = 9.5 | 1.234,50 € = 1234.5 | 1\u{202f}234,5 = 1234.5 | 12,- = 12 | 1,5E+03 = 1500
         12,5 % = 0.125 | CHF 7 = 7 | 1.200 = 1200 | 9.5 = none | 25.03.2027 = none",
    );
}

#[test]
fn only_the_noise_of_floating_point_is_rounded() {
    check(
        Reading::Number(Point, Evident),
        "0.30000000000000004 = 0.3 | 2.9999999999999996 = 3 | 0.10000000000000001 = 0.1
         1.000000000000000056e-01 = 0.1 | 5.551115123125783e-17 = 0 | 1.602176634e-19 = 0.0000000000000000001602176634
         0.3333333333333333 = 0.3333333333333333 | 1.0000000000000001 = 1.0000000000000001
         9007199254740993 = 9007199254740993 | 10000000000000002 = 10000000000000002",
    );
    check(
        Reading::Number(Point, All),
        "0.3333333333333333 = 0.333333333333333 | 0.123456789012345678 = 0.123456789012345678",
    );
}

#[test]
fn dates() {
    check(
        Reading::Date(DayFirst),
        "2027-03-25 = 2027-03-25 | 2027/3/5 = 2027-03-05 | 20270325 = 2027-03-25 | 25.03.2027 = 2027-03-25
         5. 3. 2027 = 2027-03-05 | 05/03/2027 = 2027-03-05 | 25-Mar-2027 = 2027-03-25 | 25. März 2027 = 2027-03-25
         March 25th, 2027 = 2027-03-25 | Thu, 25 Mar 2027 = 2027-03-25 | 25 de marzo de 2027 = 2027-03-25
         mar 25 2027 = 2027-03-25 | 2027年3月25日 = 2027-03-25 | 2027-03-25T00:00:00Z = 2027-03-25
         3/5/2027 12:00 AM = 2027-05-03 | Fri, 25 Mar 2027 = none | 2027-02-30 = none | 25/03/27 = none
         2027-03-25 09:00 = none | 3/25/2027 = none | 25 3 2027 = none | 2027-03 = none",
    );
    check(Reading::Date(MonthFirst), "3/5/2027 = 2027-03-05 | 05.03.2027 = 2027-03-05");
    assert!(
        ["25/01/27", "1/2/27", "25.03.27", "25-Mar-27", "3/25/27 9:00"]
            .into_iter()
            .all(lacks_century)
    );
    assert!(!["1.2.10", "25/01/2027", "40/40/27"].into_iter().any(lacks_century));
}

#[test]
fn times_and_timestamps() {
    check(
        Reading::Time,
        "9:00 = 09:00:00 | 09:30:15.250 = 09:30:15.25 | 9:30 PM = 21:30:00 | 12:05 am = 00:05:00 | 12pm = 12:00:00
         9h30 = 09:30:00 | 9.30 Uhr = 09:30:00 | 24:00 = 24:00:00 | 24:01 = none | 9:5 = none | 9:60 = none
         13:00 PM = none | 9.30 = none | 9 = none | 9:00:00.1234567 = none",
    );
    check(
        Reading::Timestamp(DayFirst),
        "2027-03-25T09:30 = 2027-03-25 09:30:00 | 25.03.2027, 9:30 = 2027-03-25 09:30:00 | 2027-03-25 = 2027-03-25 00:00:00",
    );
    check(
        Reading::Instant(DayFirst),
        "2027-03-25T00:30+01:00 = 2027-03-24 23:30:00+00 | 2027-03-25 09:30:00 -0530 = 2027-03-25 15:00:00+00
         2027-03-25 09:30 UTC = 2027-03-25 09:30:00+00 | 2027-03-25 09:30 = none",
    );
}

#[test]
fn durations() {
    check(
        Reading::Duration,
        "36:30 = 36:30:00 | -1:30 = -01:30:00 | 1h30m = 01:30:00 | 1h30 = 01:30:00 | 1 h 30 min = 01:30:00
         90 min = 01:30:00 | 1,5 h = 01:30:00 | 2 days = 48:00:00 | 1 day, 2:00:00 = 26:00:00 | PT1H30M = 01:30:00
         P1DT2H = 26:00:00 | 1 month = none | P1M = none | 30m1h = none | 7D = none | 90 = none | P = none
         -1 day 02:00:00 = none | 1,500 min = none",
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(0), ..ProptestConfig::with_cases(3000) })]

    /// No cell makes a reading panic, and a value's own spelling reads as that value.
    #[test]
    fn a_value_reads_as_itself(cell in "([0-9]{1,5}|[-+.,:/ eE%$()TZ€−]|Mar|h|min|pm|P|99999999999999999999){1,9}") {
        for reading in Reading::ALL {
            if let Some(datum) = reading.datum(&cell) {
                let plain = Reading::ALL.into_iter().find(|other| other.family() == reading.family());
                let again = plain.unwrap().datum(&datum.to_string());
                let is_extreme = datum.to_string().len() > 40 || datum.to_string().contains('e');
                prop_assert!(again == Some(datum) || is_extreme, "{cell} {reading:?} {datum}");
            }
        }
    }
}
