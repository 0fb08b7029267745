//! The truth value that a theory wants of a formula.
//!
//! In the sentence `p() => q()`, the solver gains by making `q()` true and `p()` false. So `q()` is
//! positive there, and `p()` is negative. Lowering uses this only to pick, among equivalent
//! spellings, the one that gives plain clauses. A wrong polarity can cost time, but no solution.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Polarity {
    Positive,
    Negative,
    /// As under `<=>`, in the condition of a sum, or in the body of a rule.
    Both,
}

impl std::ops::Not for Polarity {
    type Output = Polarity;

    fn not(self) -> Polarity {
        match self {
            Polarity::Positive => Polarity::Negative,
            Polarity::Negative => Polarity::Positive,
            Polarity::Both => Polarity::Both,
        }
    }
}
