//! A theory as FO(·). Everything is bracketed, so its meaning rests on no rule of precedence.

use std::fmt;

use itertools::Itertools;

use super::{
    Aggregate, Binder, Cell, Clock, Codomain, Comparison, Definition, Extent, Family, Formula,
    Mode, Operator, Range, Rule, Symbol, SymbolId, Term, Theory, TypeId, Value, Variable,
};

impl fmt::Display for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = || self.symbol_ids().map(|id| self.symbol(id));
        let types = self.type_ids().map(|id| self.type_declaration(id));
        let vocabulary = types.chain(symbols().map(|symbol| self.declaration(symbol))).collect();
        let mut theory = symbols().flat_map(bounds).collect_vec();
        theory.extend(self.all_sentences().map(|sentence| match sentence {
            Formula::Definition(_) => self.formula(sentence),
            _ => format!("{}.", self.formula(sentence)),
        }));
        if self.reversed {
            theory.reverse();
        }
        let listed = self.type_ids().filter(|id| self.types[id.0].in_structure);
        let listed = listed.map(|id| format!("{id} := {}.", set(self.elements(id).iter().rev())));
        let structure = listed.chain(symbols().filter_map(|symbol| self.data(symbol))).collect();
        for (block, lines) in
            [("vocabulary", vocabulary), ("theory", theory), ("structure", structure)]
        {
            writeln!(f, "{block} {{")?;
            lines.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
            writeln!(f, "}}")?;
        }
        Ok(())
    }
}

impl Theory {
    fn type_declaration(&self, id: TypeId) -> String {
        let declared = &self.types[id.0];
        let parent = match (declared.parent, declared.family) {
            (Some(parent), _) => format!(" <: {parent}"),
            (None, Family::Names(_)) => String::new(),
            (None, Family::Clock(clock)) => format!(" <: {clock:?}"),
            (None, family) => format!(" <: {family:?}"),
        };
        if let Some((first, last)) = declared.span {
            format!("type {id} := {{{}..{}}}{parent}", literal(&first), literal(&last))
        } else if declared.in_structure {
            format!("type {id}{parent}")
        } else {
            format!("type {id} := {}{parent}", set(declared.elements.iter()))
        }
    }

    fn declaration(&self, symbol: &Symbol) -> String {
        let arguments = match symbol.arguments.as_slice() {
            [] => "()".to_owned(),
            types => types.iter().join(" * "),
        };
        let result = match symbol.codomain {
            Codomain::Type(of) => of.to_string(),
            Codomain::Between(..) => "Int".to_owned(),
            Codomain::Clock(clock) => format!("{clock:?}"),
            built_in => format!("{built_in:?}"),
        };
        let name = &symbol.name;
        match symbol.extent {
            Extent::Total => format!("{name}: {arguments} -> {result}"),
            Extent::Partial => format!("{name}: partial {arguments} -> {result}"),
            Extent::Domain(domain) => {
                format!("{name}: {arguments} -> {result} (domain: {})", self.symbol(domain).name)
            }
        }
    }

    fn data(&self, symbol: &Symbol) -> Option<String> {
        let mut entries = Vec::new();
        for (tuple, cell) in self.tuples(&symbol.arguments).iter().zip(&symbol.cells) {
            let Cell::Known(value) = *cell else { continue };
            let tuple = match tuple.as_slice() {
                [one] => literal(one),
                _ => format!("({})", tuple.iter().map(literal).join(", ")),
            };
            entries.extend(match (value, symbol.given) {
                (None, true) => None,
                (None, false) => Some(format!("{tuple} -> false")),
                (Some(Value::True), true) => Some(tuple),
                (Some(value), _) => Some(format!("{tuple} -> {}", literal(&value))),
            });
        }
        let sign = if symbol.given { ":=" } else { ":>" };
        (symbol.given || !entries.is_empty())
            .then(|| format!("{} {sign} {{{}}}.", symbol.name, entries.join(", ")))
    }

    fn formula(&self, formula: &Formula) -> String {
        let (f, t) = (|formula| self.formula(formula), |term| self.term(term));
        let joined = |parts: &[Formula], sign, nothing: bool| match parts {
            [] => nothing.to_string(),
            [one] => self.formula(one),
            _ => format!("({})", parts.iter().map(|part| self.formula(part)).join(sign)),
        };
        match formula {
            Formula::Truth(holds) => holds.to_string(),
            Formula::Atom(symbol, arguments) => self.application(*symbol, arguments),
            Formula::Compare(comparison, a, b) => format!("({} {comparison} {})", t(a), t(b)),
            Formula::Member(of, term) => format!("{of}({})", t(term)),
            Formula::Among(term, values) => format!("({} in {})", t(term), set(values.iter())),
            Formula::Successor(_, a, b) => format!("SUCC({}, {})", t(a), t(b)),
            Formula::Not(inner) => format!("~{}", f(inner)),
            Formula::And(parts) => joined(parts, " & ", true),
            Formula::Or(parts) => joined(parts, " | ", false),
            Formula::Implies(a, b) => format!("({} => {})", f(a), f(b)),
            Formula::Iff(a, b) => format!("({} <=> {})", f(a), f(b)),
            Formula::If(c, a, b) => format!("(if {} then {} else {})", f(c), f(a), f(b)),
            Formula::ForAll(binders, body) => format!("(!{})", self.scope(binders, "=>", body)),
            Formula::Exists(binders, body) => format!("(?{})", self.scope(binders, "&", body)),
            Formula::Counting(comparison, bound, binders, body) => {
                format!("(?{comparison}{bound} {})", self.scope(binders, "&", body))
            }
            Formula::Definition(definition) => self.definition(definition),
        }
    }

    pub fn term(&self, term: &Term) -> String {
        let t = |term| self.term(term);
        match term {
            Term::Variable(variable) => variable.to_string(),
            Term::Value(value @ Value::Number(..0)) => format!("({value})"),
            Term::Value(value) => literal(value),
            Term::First(_) => "MIN".to_owned(),
            Term::Last(_) => "MAX".to_owned(),
            Term::Apply(symbol, arguments) => self.application(*symbol, arguments),
            Term::Negate(inner) => format!("(-{})", t(inner)),
            Term::Abs(inner) => format!("abs({})", t(inner)),
            Term::Arithmetic(operator, a, b) => format!("({} {operator} {})", t(a), t(b)),
            Term::If(c, a, b) => format!("(if {} then {} else {})", self.formula(c), t(a), t(b)),
            Term::Count(binders, body) => format!("#{{ {} }}", self.scope(binders, "&", body)),
            Term::Aggregate(kind, binders, body, term) => {
                aggregate(*kind, &format!("{} | {}", t(term), self.scope(binders, "&", body)))
            }
            Term::Listed(kind, terms) => aggregate(*kind, &terms.iter().map(t).join(", ")),
        }
    }

    fn application(&self, symbol: SymbolId, arguments: &[Term]) -> String {
        let arguments = arguments.iter().map(|term| self.term(term)).join(", ");
        format!("{}({arguments})", self.symbol(symbol).name)
    }

    /// Binders and their body. The guard of an `Int` variable is joined to the body by `connective`.
    fn scope(&self, binders: &[Binder], connective: &str, body: &Formula) -> String {
        let guards = binders.iter().filter_map(|Binder { variable, range }| match range {
            Range::Between(low, high) => {
                Some(format!("{} =< {variable} =< {}", self.term(low), self.term(high)))
            }
            Range::Equal(term) | Range::EqualIn(_, term) => {
                Some(format!("{variable} = {}", self.term(term)))
            }
            _ => None,
        });
        let (binders, body) = (self.binders(binders), self.formula(body));
        match guards.collect_vec().join(" & ").as_str() {
            "" => format!("{binders}: {body}"),
            guard => format!("{binders}: {guard} {connective} {body}"),
        }
    }

    fn binders(&self, binders: &[Binder]) -> String {
        let binder = |Binder { variable, range }: &Binder| match range {
            Range::Type(of) | Range::EqualIn(of, _) => format!("{variable} in {of}"),
            Range::Predicate(symbol) => format!("{variable} in {}", self.symbol(*symbol).name),
            Range::Bounded(_, comparison, bound) => format!("{variable} {comparison} {bound}"),
            Range::Between(..) | Range::Equal(_) => format!("{variable} in Int"),
        };
        binders.iter().map(binder).join(", ")
    }

    fn definition(&self, definition: &Definition) -> String {
        let mode = match definition.mode {
            Mode::WellFounded => "",
            Mode::Completion => " (completion)",
            Mode::Stable => " (stable)",
            Mode::Equations => {
                return definition.rules.iter().map(|rule| self.equation(rule)).join("\n  ");
            }
        };
        let rules = definition.rules.iter().map(|rule| self.rule(rule)).join("\n    ");
        format!("{{{mode} {rules} }}")
    }

    fn equation(&self, rule: &Rule) -> String {
        let head = Term::Apply(rule.head, rule.arguments.clone());
        let equation = Formula::Compare(Comparison::Equal, head, rule.value.clone());
        let guarded = match &rule.body {
            Formula::Truth(true) => equation,
            body => body.clone().implies(equation),
        };
        format!("{}.", self.formula(&Formula::for_all(rule.binders.clone(), guarded)))
    }

    fn rule(&self, rule: &Rule) -> String {
        let mut text = self.application(rule.head, &rule.arguments);
        if !self.symbol(rule.head).is_predicate() {
            text = format!("{text} = {}", self.term(&rule.value));
        }
        if !rule.binders.is_empty() {
            text = format!("!{}: {text}", self.binders(&rule.binders));
        }
        match rule.body {
            Formula::Truth(true) => format!("{text}."),
            _ => format!("{text} <- {}.", self.formula(&rule.body)),
        }
    }
}

/// The sentences that bound a searched `Int`. Their phrasing varies with the ends.
fn bounds(symbol: &Symbol) -> Vec<String> {
    let Codomain::Between(low, high) = symbol.codomain else { return Vec::new() };
    let variables = (0..symbol.arguments.len()).map(|position| format!("y{position}"));
    let term = format!("{}({})", symbol.name, variables.clone().join(", "));
    let binders = variables.zip(&symbol.arguments).map(|(y, of)| format!("{y} in {of}")).join(", ");
    let prefix = if binders.is_empty() { binders } else { format!("!{binders}: ") };
    let sentences = match (low + high).rem_euclid(3) {
        0 => vec![format!("{low} =< {term} =< {high}")],
        1 => vec![format!("{term} > {} & {term} < {}", low - 1, high + 1)],
        _ => vec![format!("{term} >= {low}"), format!("{high} >= {term}")],
    };
    sentences.iter().map(|sentence| format!("{prefix}{sentence}.")).collect()
}

fn aggregate(kind: Aggregate, elements: &str) -> String {
    match kind {
        Aggregate::Sum | Aggregate::Elapsed => format!("sum{{{{ {elements} }}}}"),
        Aggregate::Min => format!("min{{ {elements} }}"),
        Aggregate::Max => format!("max{{ {elements} }}"),
    }
}

fn literal(value: &Value) -> String {
    match *value {
        Value::Clock(Clock::Duration, size) => {
            format!("{}#{}s", if size < 0 { "-" } else { "" }, Value::Number(size.abs()))
        }
        Value::Day(_) | Value::Clock(..) => format!("#{value}"),
        _ => value.to_string(),
    }
}

fn set<'a>(values: impl Iterator<Item = &'a Value>) -> String {
    format!("{{{}}}", values.map(literal).join(", "))
}

impl fmt::Display for TypeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "T{}", self.0)
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x{}", self.0)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Equal => "=",
            Self::NotEqual => "~=",
            Self::Less => "<",
            Self::AtMost => "=<",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        })
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        })
    }
}
