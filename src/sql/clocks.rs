//! Between codes and DuckDB's `TIME`, `TIMESTAMP` and `INTERVAL`.

use crate::logic::Clock;

/// The value that a code stands for. A time that has left its day wraps round, as DuckDB's does.
pub(super) fn value(code: &str, clock: Clock, scale: u32) -> String {
    let microseconds = format!("({code} * {})", Clock::step(scale));
    match clock {
        Clock::Time => format!("(TIME '00:00' + to_microseconds({microseconds}))"),
        Clock::Timestamp => format!("make_timestamp({microseconds})"),
        Clock::Duration => format!("to_microseconds({microseconds})"),
    }
}

/// The code of a value, or NULL if it has more digits after the point than `scale`.
pub(super) fn code(value: &str, scale: u32) -> String {
    let step = Clock::step(scale);
    format!("CASE WHEN epoch_us({value}) % {step} = 0 THEN epoch_us({value}) // {step} END")
}
