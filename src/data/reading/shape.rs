//! What the characters of one cell show, whatever its value is.

/// Whether two cells differ only in their digits.
pub(in crate::data) fn same_shape(a: &str, b: &str) -> bool {
    let alike = |(a, b): (u8, u8)| a == b || a.is_ascii_digit() && b.is_ascii_digit();
    a.len() == b.len() && a.bytes().zip(b.bytes()).all(alike)
}

/// Whether cells of this shape sort as their values do, since the largest unit comes first.
pub(in crate::data) fn sorts_by_value(cell: &str) -> bool {
    let starts_so =
        |shape: &str| cell.get(..shape.len()).is_some_and(|head| same_shape(head, shape));
    match cell.strip_suffix("+00").or_else(|| cell.strip_suffix('Z')).unwrap_or(cell) {
        stamp if starts_so("2000-01-01") => {
            stamp.bytes().skip(10).all(|b| b"0123456789:. T".contains(&b))
        }
        _ if starts_so("2000-W00") => true,
        _ if starts_so("00:00") => {
            let is_time =
                |part: &str| part.len() >= 5 && part.bytes().all(|b| b"0123456789:.".contains(&b));
            cell.split(['-', '–']).map(str::trim).all(is_time)
        }
        _ => is_decimal(cell) && !cell.starts_with('-'),
    }
}

pub(in crate::data) fn is_code(cell: &str) -> bool {
    let digits = |bytes: &[u8]| bytes.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.');
    match cell.as_bytes() {
        [b'0', rest @ ..] => rest.first().is_some_and(u8::is_ascii_digit) && digits(rest),
        [b'+', rest @ ..] => rest.len() > 6 && digits(rest),
        _ => false,
    }
}

pub(in crate::data) fn is_decimal(cell: &str) -> bool {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let size = cell.strip_prefix('-').unwrap_or(cell);
    size.split_once('.').map_or_else(|| digits(size), |(whole, part)| digits(whole) && digits(part))
}
