//! Arithmetic overflows only where its value matters.

use super::{counts, refusals};

fn case(theory: &str) -> String {
    format!(
        "big: T -> Int  small: T -> Bool @ {theory} \
         $$ big := {{1 -> 2, 2 -> 9000000000000000000, 3 -> 3}}. small := {{1, 3}}."
    )
}

#[test]
fn a_guard_keeps_a_term_from_overflowing() {
    let cases = [
        ("!x in T: small(x) & big(x) * big(x) > 5 => P(x).", 4),
        ("!x in T: big(x) + big(x) > 5 & big(x) < 100 => P(x).", 4),
        ("!x in T: big(x) * 2 > 5 | P(x) | ~small(x).", 4),
        ("!x in small: P(x) <=> big(x) * big(x) - 1 > 5.", 2),
        ("!x, y in small: big(x) * big(y) = 6 => P(x).", 2),
        ("!x, y in T: P(x) & small(y) & big(y) * 2 < x + 3 => x = 3.", 4),
        ("#{x in T: big(x) * big(x) > 0 & small(x) & P(x)} = 1.", 4),
        ("{ !x in T: P(x) <- big(x) * 3 > 6 & small(x). } P(3) & ~P(1).", 1),
        ("?x in small: ?y in Int: y = big(x) * big(x) & y > 5 & P(x).", 4),
        ("!x in small: P(x) => T(big(x) * big(x) - 1).", 4),
    ];
    let cases = cases.map(|(theory, count)| (case(theory), count));
    counts(&cases.each_ref().map(|(case, count)| (case.as_str(), *count)));
}

#[test]
fn a_row_that_gets_through_still_overflows() {
    refusals(&[(&case("!x in T: (small(x) | x > 1) & big(x) * 2 > 5 => P(x)."), "overflow")]);
}
