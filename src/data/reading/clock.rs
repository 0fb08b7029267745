//! Times, timestamps and durations as people write them, in microseconds.

use super::calendar::{self, Order};
use super::number::{self, Mark};
use crate::logic::Clock;

const MINUTE: i64 = 60 * Clock::SECOND;
const HOUR: i64 = 60 * MINUTE;

/// A time of day: `9:30`, `09:30:15.5`, `9:30 PM`, `9am`, `9h30`, `9.30 Uhr`. `24:00` ends the day.
pub(super) fn time(text: &str) -> Option<i64> {
    let (clock, word) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let is = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word.trim()));
    let (am, pm) = (is(&["am", "a.m.", "a. m."]), is(&["pm", "p.m.", "p. m."]));
    let time = match word {
        "" => hours(clock, ':').or_else(|| hours(clock, 'h'))?,
        _ if am || pm || is(&["Uhr"]) => (hours(clock, ':').or_else(|| hours(clock, '.')))
            .or_else(|| digits(clock).filter(|&hour| hour <= 24).map(|hour| hour * HOUR))?,
        _ => return None,
    };
    if am || pm {
        let half = 12 * HOUR;
        return (HOUR..half + HOUR).contains(&time).then(|| time % half + i64::from(pm) * half);
    }
    (time <= Clock::DAY).then_some(time)
}

/// A date and a time as they are written, and how far their zone is ahead of UTC if they name one.
/// A date by itself is its midnight.
pub(super) fn timestamp(text: &str, order: Order) -> Option<(i64, Option<i64>)> {
    let (date, rest) = calendar::read(text, order)?;
    let midnight = i64::from(date.to_epoch_days()) * Clock::DAY;
    if rest.is_empty() {
        return Some((midnight, None));
    }
    let rest = rest.strip_prefix(['T', ' ', ','])?.trim_start();
    let in_utc = ["Z", "UTC", "GMT"].iter().find_map(|zone| rest.strip_suffix(zone));
    let (clock, offset) = match (in_utc, rest.rfind(['+', '-'])) {
        (Some(clock), _) => (clock, Some(0)),
        (None, Some(at)) => (&rest[..at], Some(offset(&rest[at..])?)),
        (None, None) => (rest, None),
    };
    Some((midnight + time(clock.trim_end())?, offset))
}

fn offset(text: &str) -> Option<i64> {
    let (sign, size) = text.split_at(1);
    let size = match size.len() {
        1 | 2 => digits(size)? * HOUR,
        4 if !size.contains(':') => digits(size).map(|n| n / 100 * HOUR + n % 100 * MINUTE)?,
        _ => hours(size, ':')?,
    };
    (size <= 16 * HOUR).then_some(if sign == "-" { -size } else { size })
}

/// A length of time: `36:30`, `1h30`, `90 min`, `1,5 h`, `2 days 03:00:00`, `PT1H30M`.
/// Months and years have no one length, so they are not read.
pub(super) fn duration(text: &str) -> Option<i64> {
    let (negative, size) = text.strip_prefix('-').map_or((false, text), |size| (true, size));
    let iso = size.strip_prefix('P');
    let (mut rest, mut in_time) = (iso.unwrap_or(size), iso.is_none());
    let (mut total, mut larger) = (0_i64, i64::MAX);
    while !rest.is_empty() {
        if let (Some(time), false) = (rest.strip_prefix('T'), in_time) {
            (rest, in_time) = (time, true);
        }
        let clock = hours(rest, ':').or_else(|| hours(rest, 'h'));
        if let Some(clock) = clock.filter(|_| larger >= Clock::DAY) {
            // Programs disagree on whether the sign of `-1 day 02:00:00` covers the hours.
            let is_clear = !negative || total == 0;
            (total, larger) = (total.checked_add(clock).filter(|_| is_clear)?, 0);
            break;
        }
        let (count, after) = rest.split_at(rest.find(|c: char| !"0123456789.,".contains(c))?);
        let after = after.trim_start();
        let is_name = |c: char| c.is_alphabetic() && (in_time || c != 'T');
        let (name, after) = after.split_at(after.find(|c| !is_name(c)).unwrap_or(after.len()));
        let unit = unit(name).filter(|&unit| unit < larger && (in_time || unit >= Clock::DAY))?;
        // `7D` and `2H` are the names of classes and rooms.
        if iso.is_none() && matches!(name.as_bytes(), [b'A'..=b'Z']) {
            return None;
        }
        // `1,500 min` could be either of two numbers.
        let is_unclear = count.contains(',') && number::unsigned(count, Mark::Point).is_some();
        let mark = if count.contains(',') { Mark::Comma } else { Mark::Point };
        let count = number::unsigned(count, mark).filter(|_| !is_unclear)?;
        (total, larger) = (total.checked_add(count.times(unit)?)?, unit);
        rest = after.trim_start_matches(['.', ',', ' ']);
    }
    (larger < i64::MAX).then_some(if negative { -total } else { total })
}

fn unit(name: &str) -> Option<i64> {
    Some(match name.to_lowercase().as_str() {
        "w" | "week" | "weeks" => 7 * Clock::DAY,
        "d" | "day" | "days" | "tag" | "tage" => Clock::DAY,
        "h" | "hr" | "hrs" | "hour" | "hours" | "std" => HOUR,
        "m" | "min" | "mins" | "minute" | "minutes" => MINUTE,
        "s" | "sec" | "secs" | "second" | "seconds" => Clock::SECOND,
        "ms" => Clock::SECOND / 1000,
        _ => return None,
    })
}

/// Hours, then `mark` and two digits of minutes, then perhaps seconds.
fn hours(text: &str, mark: char) -> Option<i64> {
    let sixtieths = |text: &str| digits(text).filter(|&count| text.len() == 2 && count < 60);
    let (hours, rest) = text.split_once(mark)?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, ""));
    let fraction = match fraction.trim_end_matches('0') {
        "" => 0,
        some => {
            let places = u32::try_from(some.len()).ok().filter(|&n| n <= Clock::MAX_SCALE)?;
            digits(some)? * Clock::step(places)
        }
    };
    let within = sixtieths(minutes)? * MINUTE + sixtieths(seconds)? * Clock::SECOND + fraction;
    Some(digits(hours)? * HOUR + within)
}

/// Up to nine digits, so that no product with an hour overflows.
fn digits(text: &str) -> Option<i64> {
    (text.len() <= 9 && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}
