//! Numbers and their comparisons as clauses. A narrow number is in the order encoding, which
//! propagates bounds. A wide one is in binary, so its cost follows its digits and not its values.
//!
//! | file | its job |
//! |---|---|
//! | `spelling` | one number as literals |
//! | `circuits` | adders and comparators over bits |
//! | `sums` | a sum of spelt numbers as one number, or as the two sides of a comparison |
//! | `addends` | a sum of ladders against a bound |
//! | `blocks` | a sum of long ladders, in about as many clauses as they have values |
//! | `compare` | the clauses that tie a literal to a comparison of such a sum |
//! | `operations` | cases, extremes, products and quotients |
//! | `beyond` | what a value outside its box does to the numbers that read it |
//! | `encoder` | spells each number of the model once, when something first needs it |
//! | `channel` | a variable for each value or digit, for the variable map |
//! | `readout` | the values of the integer variables in a model of the clauses |

mod addends;
mod beyond;
mod blocks;
mod channel;
mod circuits;
mod compare;
mod encoder;
mod operations;
mod readout;
mod spelling;
mod sums;

pub(super) use encoder::NumberEncoder;
pub(crate) use readout::Readout;
