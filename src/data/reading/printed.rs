//! Numbers, dates and timestamps as programs print them. Large files hold little else, so a pass
//! over a column tells these at a glance, and tries its readings only on other cells.

use chrono::NaiveDate;

/// The digits before and after the point in `-12.50`, if there are no more than 15 in all.
#[inline]
pub(in crate::data) fn decimal(cell: &str) -> Option<(&[u8], &[u8])> {
    let size = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let (whole, rest) = size.split_at(size.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let fraction = match rest {
        [] => rest,
        [b'.', digits @ ..] if !digits.is_empty() => digits,
        _ => return None,
    };
    let is_whole = matches!(whole, [_] | [b'1'..=b'9', ..]);
    let is_short = whole.len() + fraction.len() <= 15;
    (is_whole && is_short && fraction.iter().all(u8::is_ascii_digit)).then_some((whole, fraction))
}

/// Whether the cell is a date such as `2027-03-25`, or a timestamp such as `2027-03-25 09:30:00`.
#[inline]
pub(in crate::data) fn is_moment(cell: &str) -> bool {
    let Some((date, time)) = cell.as_bytes().split_first_chunk::<10>() else { return false };
    let is_time = match *time {
        [] => true,
        [b' ' | b'T', h0, h1, b':', m0, m1, b':', s0, s1] => {
            let is_below = |digits: [u8; 2], end| number(&digits).is_some_and(|count| count < end);
            is_below([h0, h1], 24) && is_below([m0, m1], 60) && is_below([s0, s1], 60)
        }
        _ => false,
    };
    is_time && day(date).is_some()
}

#[inline]
pub(super) fn day(date: &[u8; 10]) -> Option<NaiveDate> {
    let year = number(&date[..4]).filter(|&year| year > 0 && date[4] == b'-' && date[7] == b'-')?;
    NaiveDate::from_ymd_opt(year.cast_signed(), number(&date[5..7])?, number(&date[8..])?)
}

#[inline]
fn number(digits: &[u8]) -> Option<u32> {
    let next = |count: u32, digit: &u8| {
        digit.is_ascii_digit().then(|| count * 10 + u32::from(digit - b'0'))
    };
    digits.iter().try_fold(0, next)
}
