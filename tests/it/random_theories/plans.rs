//! Counts the plans that a run takes, by the events that the library logs for `-v`.
//!
//! A plan that no random theory takes is not tested by them, however many of them pass.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::{Arc, Mutex};

use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::subscriber::NoSubscriber;
use tracing::{Dispatch, Event, Level, Metadata, Subscriber};

use super::generator::Kind;

const INTEGERS: &str = "searching for numbers as integer variables";
const ORDERED: &str = "encodings for numbers, by size: ordered";
const BINARY: &str = "encodings for numbers, by size: binary";
const NAMED: &str = "read as the sums that they name";

/// For each kind, words from the events that its default run must log.
fn required(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::FirstOrder => &[
            "at-most-one group",
            "only the atoms that something could need",
            "numbered the atoms by a table",
            "numbered the atoms by arithmetic",
            "rolled the alike parts",
            "skipped a bound that would cost more",
            "decomposed",
            "value by value",
            "two terms are compared in an order encoding",
            INTEGERS,
        ],
        Kind::Numbers => &[
            "on neighbours only",
            "in one order",
            "meets its bounds",
            "defined as a sum",
            "limit the codes",
            "in 128 bits",
            INTEGERS,
            ORDERED,
            BINARY,
        ],
        Kind::Definitions => &["their completion", "hidden copy", "in one query", "round by round"],
        Kind::NestedDefinitions => &["into stages", "a deep equivalence", "a long disjunction"],
        Kind::Equations => &[
            "stated by support clauses",
            "too many combinations for support",
            "too many combinations to list",
            "read as the term that it equals",
            INTEGERS,
            BINARY,
            NAMED,
        ],
        Kind::WideNumbers => &[
            INTEGERS,
            ORDERED,
            BINARY,
            NAMED,
            "searched a box",
            "a variable is read as the number that it equals",
        ],
    }
}

/// For each message, the number of cases that logged it.
#[derive(Default)]
pub struct Plans(BTreeMap<String, u64>);

impl Plans {
    /// Runs one case, and counts its events.
    pub fn watch<T>(&mut self, case: impl FnOnce() -> T) -> T {
        // While there is only one dispatcher, `tracing` lets the first thread that reaches an event
        // switch it off for all threads. That may be the thread of a test that does not listen.
        let _second = Dispatch::new(NoSubscriber::new());
        let messages = Arc::new(Messages::default());
        let result = tracing::subscriber::with_default(Arc::clone(&messages), case);
        for message in std::mem::take(&mut *messages.0.lock().unwrap()) {
            *self.0.entry(message).or_default() += 1;
        }
        result
    }

    pub fn missed(&self, kind: Kind) -> Vec<&'static str> {
        let is_missed = |words: &&str| !self.0.keys().any(|message| message.contains(words));
        required(kind).iter().copied().filter(is_missed).collect()
    }
}

impl fmt::Display for Plans {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(message, cases)| writeln!(f, "{cases:>7}  {message}"))
    }
}

#[derive(Default)]
struct Messages(Mutex<BTreeSet<String>>);

impl Subscriber for Messages {
    fn enabled(&self, metadata: &Metadata) -> bool {
        *metadata.level() == Level::DEBUG && metadata.target().starts_with("groundsel")
    }

    fn event(&self, event: &Event) {
        let (mut message, mut used) = (String::new(), Vec::new());
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            let text = format!("{value:?}");
            if field.name() == "message" {
                // A message may end in the number of a step.
                message = text.trim_end_matches(char::is_numeric).into();
            } else if text.parse().is_ok_and(|count: u64| count > 0) {
                used.push(field.name());
            }
        });
        let mut messages = self.0.lock().unwrap();
        // Such an event counts the uses of each encoding.
        if message.starts_with("chose encodings") {
            messages.extend(used.iter().map(|encoding| format!("{message}: {encoding}")));
        }
        messages.insert(message);
    }

    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
