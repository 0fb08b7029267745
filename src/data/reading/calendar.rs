//! Dates as people write them: `2027-03-25`, `25.03.2027`, `3/25/2027`, `Thu, 25 March 2027`.

use chrono::{Datelike, NaiveDate};

use super::printed;

/// English, German, French, Spanish, Italian and Dutch. Three letters or more name a month.
const MONTHS: [&str; 12] = [
    "january januar janvier enero gennaio januari jänner",
    "february februar février febrero febbraio februari",
    "march märz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre",
];

/// English and German. Two letters or more name a day.
const WEEKDAYS: [&str; 7] = [
    "monday montag",
    "tuesday dienstag",
    "wednesday mittwoch",
    "thursday donnerstag",
    "friday freitag",
    "saturday samstag",
    "sunday sonntag",
];

/// Which of the day and the month comes first in `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::data) enum Order {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy)]
enum DatePart {
    /// The number, and how many digits it was written with.
    Digits(u32, usize),
    Month(u32),
}

/// The date at the start of the text, and what follows it.
pub(super) fn read(text: &str, order: Order) -> Option<(NaiveDate, &str)> {
    let is_end = |rest: &&str| matches!(rest.as_bytes(), [] | [b' ' | b'T', ..]);
    let iso =
        || Some((printed::day(text.as_bytes().first_chunk()?)?, text.get(10..).filter(is_end)?));
    iso().or_else(|| date(text, order, 4))
}

/// Whether the text starts with a date whose year has two digits.
pub(in crate::data) fn lacks_century(text: &str) -> bool {
    // `1.2.10` is more likely a version.
    let is_version = text.len() < 8 && text.matches('.').count() == 2;
    let ends = |(_, rest): (NaiveDate, &str)| rest.is_empty() || rest.starts_with([' ', ',']);
    let reads = |order| date(text, order, 2).is_some_and(ends);
    !is_version && (reads(Order::DayFirst) || reads(Order::MonthFirst))
}

/// Whether the text is a month of a year, or a day of a month: `Mar 2027`, `3/2027`, `25 Mar`.
pub(super) fn is_partial(text: &str) -> bool {
    let parts = || {
        let (first, rest) = part(text)?;
        let (mark, rest) = separator(rest)?;
        let (second, rest) = part(rest)?;
        Some((first, mark, second, rest))
    };
    matches!(
        parts(),
        Some(
            (DatePart::Month(_), _, DatePart::Digits(..), "")
                | (DatePart::Digits(..), _, DatePart::Month(_), "" | ".")
                | (DatePart::Digits(1..=12, _), '/', DatePart::Digits(1900..=2200, 4), "")
                | (DatePart::Digits(1..=31, _), '.', DatePart::Digits(1..=12, _), ".")
        )
    )
}

/// Whether the text is the English name of a day or a month, or its first three letters.
pub(in crate::data) fn is_name(text: &str) -> bool {
    is_among(text, &WEEKDAYS) || is_among(text, &MONTHS)
}

/// Whether the texts are all such names of days, or all of months.
pub(in crate::data) fn are_names(texts: &[String]) -> bool {
    let all_among = |entries| texts.iter().all(|text| is_among(text, entries));
    texts.len() > 1 && (all_among(&WEEKDAYS) || all_among(&MONTHS))
}

fn is_among(text: &str, entries: &[&str]) -> bool {
    let mut names = entries.iter().filter_map(|names| names.split(' ').next());
    names.any(|name| name.eq_ignore_ascii_case(text) || name[..3].eq_ignore_ascii_case(text))
}

fn date(text: &str, order: Order, year_digits: usize) -> Option<(NaiveDate, &str)> {
    use DatePart::{Digits, Month};
    let (name, rest) = word(text);
    let weekday = named(name, &WEEKDAYS, 2);
    let (first, rest) = part(if weekday.is_some() { separator(rest)?.1 } else { text })?;
    let (year, month, day, rest) = if let (Digits(all, 8), 4) = (first, year_digits) {
        (all / 10_000, all / 100 % 100, all % 100, rest)
    } else {
        let (mark, rest) = separator(rest)?;
        let (second, rest) = part(rest)?;
        let (other_mark, rest) = separator(rest)?;
        let (third, rest) = part(rest)?;
        let numeric = mark == other_mark && !matches!(mark, ' ' | ',');
        let (year, month, day) = match (first, second, third) {
            (Digits(y, 4), Month(m), Digits(d, 1..=2)) if year_digits == 4 => (y, m, d),
            (Digits(y, 4), Digits(m, 1..=2), Digits(d, 1..=2)) if year_digits == 4 && numeric => {
                (y, m, d)
            }
            (_, _, Digits(_, digits)) if digits != year_digits => return None,
            (Digits(d, 1..=2), Month(m), Digits(y, _)) => (y, m, d),
            (Month(m), Digits(d, 1..=2), Digits(y, _)) => (y, m, d),
            (Digits(a, 1..=2), Digits(b, 1..=2), Digits(y, _)) if numeric => {
                if mark == '.' || order == Order::DayFirst { (y, b, a) } else { (y, a, b) }
            }
            _ => return None,
        };
        (year, month, day, rest.strip_prefix('日').unwrap_or(rest))
    };
    let date = NaiveDate::from_ymd_opt(year.cast_signed(), month, day)?;
    let is_weekday = |weekday| year_digits == 2 || weekday == date.weekday().number_from_monday();
    (weekday.is_none_or(is_weekday) && (year > 0 || year_digits == 2)).then_some((date, rest))
}

fn part(text: &str) -> Option<(DatePart, &str)> {
    let length = text.bytes().take_while(u8::is_ascii_digit).count();
    if length == 0 {
        let (name, rest) = word(text);
        return Some((DatePart::Month(named(name, &MONTHS, 3)?), rest));
    }
    let (digits, rest) = text.split_at(length);
    let ordinal = ["st", "nd", "rd", "th", "er"].iter().find_map(|end| rest.strip_prefix(end));
    Some((DatePart::Digits(digits.parse().ok()?, length), ordinal.unwrap_or(rest)))
}

/// The first mark between two parts, and what follows the marks.
fn separator(text: &str) -> Option<(char, &str)> {
    if let Some(rest) = text.strip_prefix(['年', '月']) {
        return Some(('-', rest));
    }
    let mark = text.chars().next().filter(|mark| matches!(mark, '-' | '/' | '.' | ',' | ' '))?;
    let rest = &text[1..];
    let rest = rest.strip_prefix(',').filter(|_| mark == '.').unwrap_or(rest).trim_start();
    Some((mark, rest.strip_prefix("de ").or_else(|| rest.strip_prefix("of ")).unwrap_or(rest)))
}

fn word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()))
}

/// The one entry, from 1, that has a name which starts with the word.
fn named(word: &str, entries: &[&str], shortest: usize) -> Option<u32> {
    if word.chars().count() < shortest {
        return None;
    }
    let word = word.to_lowercase();
    let has_it = |names: &str| names.split(' ').any(|name| name.starts_with(&word));
    let mut found = (1..).zip(entries).filter(|(_, names)| has_it(names));
    found.next().filter(|_| found.next().is_none()).map(|(number, _)| number)
}
