//! Formulas and terms as FO(·) that parses back to the same formula or term.
//!
//! Brackets are set wherever the tree needs them, and a variable is renamed only if its name is
//! taken. A quantifier or an `if` is bracketed as any operand, since it would reach on to the right.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{
    Aggregate, Clock, Comparison, Decimal, Definition, Formula, Mode, Operator, Part, Rule, Set,
    SymbolId, Term, TermKind, Value, Variable, VariableId, Vocabulary,
};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Open,
    Arrow,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Operand,
}

struct Printer<'a> {
    vocabulary: &'a Vocabulary,
    names: HashMap<VariableId, String>,
    /// The names of the elements, the free variables and the variables in scope.
    taken: HashSet<String>,
    /// In a rule, a bare name could be read as a variable.
    in_rule: bool,
}

impl Formula {
    pub fn print(&self, vocabulary: &Vocabulary) -> String {
        Printer::new(vocabulary, Part::Formula(self)).formula(self, Level::Open)
    }
}

impl Term {
    pub fn print(&self, vocabulary: &Vocabulary) -> String {
        Printer::new(vocabulary, Part::Term(self)).term(self, Level::Open)
    }
}

impl Value {
    /// As it is written in a theory or a structure.
    pub(crate) fn literal(&self) -> String {
        match self {
            Value::Decimal(number) if number.scale() == 0 => format!("{number}.0"),
            Value::Date(_) | Value::Time(_) => format!("#{self}"),
            Value::Timestamp(_) => format!("#{self}").replace(' ', "T"),
            Value::Duration(microseconds) => in_units(*microseconds),
            Value::Text(text) => name(text),
            _ => self.to_string(),
        }
    }
}

impl Operator {
    pub fn mark(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }
}

impl Comparison {
    pub fn mark(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "~=",
            Self::Less => "<",
            Self::AtMost => "=<",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}

fn is_plain(text: &str) -> bool {
    const KEYWORDS: [&str; 11] =
        ["true", "false", "not", "if", "ifdef", "in", "MIN", "MAX", "for", "there", "the"];
    text.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
        && text.chars().all(unicode_ident::is_xid_continue)
        && !KEYWORDS.contains(&text)
}

fn name(text: &str) -> String {
    if is_plain(text) { text.to_owned() } else { quoted(text) }
}

fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '\'' | '\\' => format!("\\{c}"),
        _ if c.is_control() => c.escape_unicode().to_string(),
        _ => c.to_string(),
    });
    format!("'{}'", escaped.format(""))
}

fn bracketed((text, level): (String, Level), needed: Level) -> String {
    if level < needed { format!("({text})") } else { text }
}

impl<'a> Printer<'a> {
    fn new(vocabulary: &'a Vocabulary, whole: Part) -> Self {
        let (names, taken) = (HashMap::new(), HashSet::new());
        let mut printer = Self { vocabulary, names, taken, in_rule: false };
        let (mut bound, mut used) = (HashSet::new(), Vec::new());
        for part in whole.descendants() {
            bound.extend(binds(part).into_iter().map(|variable| variable.id));
            match part {
                Part::Term(Term { kind: TermKind::Variable(variable), .. }) => used.push(variable),
                Part::Term(Term { kind: TermKind::Element(_, Value::Text(text)), .. }) => {
                    printer.taken.insert(text.clone());
                }
                _ => {}
            }
        }
        for variable in used {
            if bound.insert(variable.id) {
                printer.introduce(variable);
            }
        }
        printer
    }

    fn introduce(&mut self, variable: &Variable) {
        let plain = variable.name.replace(|c| !unicode_ident::is_xid_continue(c), "_");
        let stem = if is_plain(&plain) { &plain } else { "x" };
        let mut name = stem.to_owned();
        for number in 2.. {
            if self.taken.insert(name.clone()) {
                break;
            }
            name = format!("{stem}_{number}");
        }
        self.names.insert(variable.id, name);
    }

    /// `x, y in T, z in U`, and what `inside` prints in their scope.
    fn under<T>(
        &mut self,
        variables: &[Variable],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> (String, T) {
        variables.iter().for_each(|variable| self.introduce(variable));
        let groups = variables.chunk_by(|a, b| a.sort == b.sort).map(|group| {
            let names = group.iter().map(|variable| &self.names[&variable.id]).format(", ");
            format!("{names} in {}", name(self.vocabulary.sort_name(group[0].sort)))
        });
        let binders = groups.format(", ").to_string();
        let printed = inside(self);
        for variable in variables {
            if let Some(name) = self.names.remove(&variable.id) {
                self.taken.remove(&name);
            }
        }
        (binders, printed)
    }

    fn formula(&mut self, formula: &Formula, needed: Level) -> String {
        let printed = match formula {
            Formula::Truth(truth) => (truth.to_string(), Level::Operand),
            Formula::Atom(symbol, arguments) => (self.apply(*symbol, arguments), Level::Operand),
            Formula::Compare(comparison, a, b) => {
                let (a, b) = (self.term(a, Level::Sum), self.term(b, Level::Sum));
                // The same text on both sides would be read as `HasValue`.
                let b =
                    if a == b && *comparison == Comparison::Equal { format!("({b})") } else { b };
                (format!("{a} {} {b}", comparison.mark()), Level::Comparison)
            }
            Formula::Member(of, term) => {
                let of = name(&self.vocabulary[*of].name);
                (format!("{of}({})", self.term(term, Level::Open)), Level::Operand)
            }
            Formula::Successor(_, a, b) => {
                let (a, b) = (self.term(a, Level::Open), self.term(b, Level::Open));
                (format!("SUCC({a}, {b})"), Level::Operand)
            }
            Formula::Enumerated(symbol, arguments) => {
                (format!("{} is enumerated", self.apply(*symbol, arguments)), Level::Comparison)
            }
            Formula::HasValue(term) => {
                (format!("{0} = {0}", self.term(term, Level::Sum)), Level::Comparison)
            }
            Formula::Not(inner) => {
                (format!("~{}", self.formula(inner, Level::Operand)), Level::Operand)
            }
            Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => {
                return self.formula(&parts[0], needed);
            }
            Formula::And(parts) if parts.is_empty() => ("true".into(), Level::Operand),
            Formula::Or(parts) if parts.is_empty() => ("false".into(), Level::Operand),
            Formula::And(parts) => (self.joined(parts, " & ", Level::Comparison), Level::And),
            Formula::Or(parts) => (self.joined(parts, " | ", Level::And), Level::Or),
            Formula::Implies(a, b) => (self.joined([&**a, b], " => ", Level::Or), Level::Arrow),
            Formula::Iff(a, b) => (self.joined([&**a, b], " <=> ", Level::Or), Level::Arrow),
            Formula::If(condition, a, b) => {
                let [condition, a, b] =
                    [condition, a, b].map(|part| self.formula(part, Level::Arrow));
                (format!("if {condition} then {a} else {b}"), Level::Open)
            }
            Formula::ForAll(variables, body) | Formula::Exists(variables, body)
                if variables.is_empty() =>
            {
                return self.formula(body, needed);
            }
            Formula::ForAll(variables, body) => {
                (self.quantified('!', variables, body), Level::Open)
            }
            Formula::Exists(variables, body) => {
                (self.quantified('?', variables, body), Level::Open)
            }
            Formula::Definition(definition) => (self.definition(definition), Level::Operand),
        };
        bracketed(printed, needed)
    }

    fn joined<'f>(
        &mut self,
        parts: impl IntoIterator<Item = &'f Formula>,
        mark: &str,
        needed: Level,
    ) -> String {
        parts.into_iter().map(|part| self.formula(part, needed)).join(mark)
    }

    fn quantified(&mut self, mark: char, variables: &[Variable], body: &Formula) -> String {
        let (binders, body) = self.under(variables, |printer| printer.formula(body, Level::Open));
        format!("{mark}{binders}: {body}")
    }

    fn definition(&mut self, definition: &Definition) -> String {
        let mode = match definition.mode {
            Mode::WellFounded => "",
            Mode::Completion => "(completion) ",
            Mode::Stable => "(stable) ",
        };
        self.in_rule = true;
        let rules: String = definition.rules.iter().map(|rule| self.rule(rule)).collect();
        self.in_rule = false;
        format!("{{ {mode}{rules}}}")
    }

    fn rule(&mut self, rule: &Rule) -> String {
        let (binders, text) = self.under(&rule.variables, |printer| {
            let arity = printer.vocabulary[rule.head].arguments.len();
            let mut text = printer.apply(rule.head, &rule.columns[..arity]);
            if let Some(value) = rule.columns.get(arity) {
                text += &format!(" = {}", printer.term(value, Level::Sum));
            }
            if rule.body != Formula::Truth(true) {
                text += &format!(" <- {}", printer.formula(&rule.body, Level::Open));
            }
            text
        });
        if binders.is_empty() { format!("{text}. ") } else { format!("!{binders}: {text}. ") }
    }

    fn apply(&mut self, symbol: SymbolId, arguments: &[Term]) -> String {
        let arguments =
            arguments.iter().map(|argument| self.term(argument, Level::Open)).join(", ");
        format!("{}({arguments})", name(&self.vocabulary[symbol].name))
    }

    fn term(&mut self, term: &Term, needed: Level) -> String {
        match &term.kind {
            TermKind::Variable(variable) => self
                .names
                .get(&variable.id)
                .map_or_else(|| variable.name.to_string(), String::clone),
            TermKind::Element(_, Value::Text(text)) if self.in_rule || self.is_symbol(text) => {
                quoted(text)
            }
            TermKind::Literal(value) | TermKind::Element(_, value) => value.literal(),
            TermKind::First(of) => format!("MIN[{}]", self.vocabulary[*of].name),
            TermKind::Last(of) => format!("MAX[{}]", self.vocabulary[*of].name),
            TermKind::Apply(symbol, arguments) => self.apply(*symbol, arguments),
            TermKind::Negate(inner) if matches!(inner.kind, TermKind::Literal(_)) => {
                format!("-({})", self.term(inner, Level::Open))
            }
            TermKind::Negate(inner) => format!("-{}", self.term(inner, Level::Operand)),
            TermKind::Abs(inner) if self.is_symbol("abs") => {
                format!("|{}|", self.term(inner, Level::Sum))
            }
            TermKind::Abs(inner) => format!("abs({})", self.term(inner, Level::Open)),
            TermKind::Arithmetic(operator, a, b) => {
                bracketed(self.arithmetic(*operator, a, b), needed)
            }
            TermKind::If(condition, a, b) => {
                let condition = self.formula(condition, Level::Arrow);
                let (a, b) = (self.term(a, Level::Sum), self.term(b, Level::Sum));
                bracketed((format!("if {condition} then {a} else {b}"), Level::Open), needed)
            }
            TermKind::Aggregate(aggregate, sets) => self.aggregate(*aggregate, sets),
        }
    }

    fn is_symbol(&self, name: &str) -> bool {
        self.vocabulary.symbols.iter().any(|symbol| symbol.name == name)
    }

    fn arithmetic(&mut self, operator: Operator, a: &Term, b: &Term) -> (String, Level) {
        let (level, tighter) = match operator {
            Operator::Add | Operator::Subtract => (Level::Sum, Level::Product),
            _ => (Level::Product, Level::Operand),
        };
        let mark = operator.mark();
        (format!("{} {mark} {}", self.term(a, level), self.term(b, tighter)), level)
    }

    fn aggregate(&mut self, aggregate: Aggregate, sets: &[Set]) -> String {
        let counts = |set: &Set| {
            !set.variables.is_empty() && set.term.kind == TermKind::Literal(Value::Int(1))
        };
        let count = aggregate == Aggregate::Sum && sets.iter().all(counts);
        let inside = sets.iter().map(|set| self.set(set, count)).join("; ");
        match aggregate {
            Aggregate::Sum if count => format!("#{{{inside}}}"),
            Aggregate::Sum => format!("sum{{{{ {inside} }}}}"),
            Aggregate::Min => format!("min{{ {inside} }}"),
            Aggregate::Max => format!("max{{ {inside} }}"),
        }
    }

    fn set(&mut self, set: &Set, count: bool) -> String {
        let (binders, (term, condition)) = self.under(&set.variables, |printer| {
            let condition = match &set.condition {
                Formula::Truth(true) => String::new(),
                condition => format!(": {}", printer.formula(condition, Level::Open)),
            };
            (printer.term(&set.term, Level::Sum), condition)
        });
        match format!("{binders}{condition}") {
            rest if count => rest,
            rest if rest.is_empty() => term,
            rest => format!("{term} | {rest}"),
        }
    }
}

/// The variables that this very part binds.
fn binds(part: Part<'_>) -> Vec<&Variable> {
    match part {
        Part::Formula(Formula::ForAll(variables, _) | Formula::Exists(variables, _)) => {
            variables.iter().collect()
        }
        Part::Formula(Formula::Definition(definition)) => {
            definition.rules.iter().flat_map(|rule| &rule.variables).collect()
        }
        Part::Term(Term { kind: TermKind::Aggregate(_, sets), .. }) => {
            sets.iter().flat_map(|set| &set.variables).collect()
        }
        _ => Vec::new(),
    }
}

/// A duration as a theory has it: `#1h30m`, or `-#0.5s`.
fn in_units(microseconds: i64) -> String {
    let mut text = if microseconds < 0 { "-#" } else { "#" }.to_owned();
    let mut rest = microseconds.unsigned_abs();
    for (unit, size) in Clock::UNITS.into_iter().filter(|&(_, size)| size > Clock::SECOND) {
        let whole = rest / size.unsigned_abs();
        rest %= size.unsigned_abs();
        if whole > 0 {
            text += &format!("{whole}{unit}");
        }
    }
    if rest > 0 || microseconds == 0 {
        text += &format!("{}s", Decimal::new(rest.cast_signed(), Clock::MAX_SCALE));
    }
    text
}
