//! What the data say of one symbol. Each statement and table becomes a claim, and all the claims
//! about a symbol must agree: none overrides another silently.

use itertools::Itertools;

use crate::catalogue::{Encoding, Knowledge, Relation};
use crate::data::domain::ColumnDomain;
use crate::data::encode::{Coder, encode_rows, listed};
use crate::data::places::in_source;
use crate::data::reading::spelling;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result, Span, counted};
use crate::logic::{Interpretation, Item, Rest, Symbol, Value};
use crate::sql::relations;

/// Loads one symbol, given the domain of each of its columns.
pub(super) struct SymbolLoader<'a> {
    pub symbol: &'a Symbol,
    pub domains: Vec<ColumnDomain>,
    pub tables: Tables<'a>,
}

pub(super) struct Claim {
    holds: Relation,
    fails: Option<Relation>,
    complete: bool,
    /// The rows that were listed, where an `else` added to them.
    pub listed: Option<Relation>,
    pub place: ClaimSource,
}

pub(super) enum ClaimSource {
    Text(Span),
    Table(String),
}

impl ClaimSource {
    fn blame(&self, error: Error) -> Error {
        match self {
            ClaimSource::Text(span) => error.at(span, ""),
            ClaimSource::Table(origin) => {
                let error = if error.place().is_none() { in_source(origin, error) } else { error };
                error.hint(format!("it is given by {origin}"))
            }
        }
    }
}

/// The most digits after the point that a statement has in a column.
pub(super) fn scale(statement: &Interpretation, column: usize) -> u32 {
    let rows = listed::named(&statement.rows, column);
    let mut values = rows.chain(listed::named(&statement.false_rows, column)).collect_vec();
    if let Rest::Default(value, _) = &statement.rest {
        values.push(value);
    }
    values.into_iter().map(spelling::scale).max().unwrap_or(0)
}

impl SymbolLoader<'_> {
    fn function(&self) -> Option<&str> {
        self.symbol.result.map(|_| self.symbol.name.as_str())
    }

    fn encodings(&self) -> Vec<Encoding> {
        self.domains.iter().map(|domain| domain.encoding.clone()).collect()
    }

    fn arguments(&self) -> &[ColumnDomain] {
        &self.domains[..self.symbol.arguments.len()]
    }

    pub fn empty(&self) -> Result<Relation> {
        self.tables.of_rows(self.encodings(), &[])
    }

    pub fn of_table(&self, staged: &Staged) -> Result<Claim> {
        let holds = if self.domains.is_empty() {
            self.proposition(staged)?
        } else {
            encode_rows(staged, &self.domains, self.function(), self.tables)?
        };
        let place = ClaimSource::Table(staged.origin.clone());
        Ok(Claim { holds, fails: None, complete: true, listed: None, place })
    }

    /// A table cannot have no columns, so a proposition's has one, with its truth value.
    fn proposition(&self, staged: &Staged) -> Result<Relation> {
        let truth = [ColumnDomain::built_in(crate::logic::Sort::Bool, 0)];
        let value = encode_rows(staged, &truth, Some(&self.symbol.name), self.tables)?;
        let holds = value.rows == 1 && value.columns[0].max == 1;
        self.tables.of_rows(Vec::new(), &vec![Vec::new(); usize::from(holds)])
    }

    pub fn of_statement(&self, statement: &Interpretation) -> Result<Claim> {
        let relation = |items| listed::relation(items, &self.domains, self.function(), self.tables);
        let fails = (!statement.false_rows.is_empty()).then(|| relation(&statement.false_rows));
        let mut claim = Claim {
            holds: relation(&statement.rows)?,
            fails: fails.transpose()?,
            complete: !matches!(statement.rest, Rest::Unknown),
            listed: None,
            place: ClaimSource::Text(statement.span.clone()),
        };
        self.check_apart(&claim, &claim)?;
        if let Rest::Default(value, span) = &statement.rest {
            self.fill(&mut claim, value, span)?;
        }
        Ok(claim)
    }

    /// Gives `value` to the arguments that a claim does not list.
    fn fill(&self, claim: &mut Claim, value: &Value, span: &Span) -> Result<()> {
        if self.symbol.result.is_none() && *value != Value::Bool(true) {
            return Ok(());
        }
        if let Some(infinite) = self.arguments().iter().find(|domain| domain.size().is_none()) {
            return Err(Error::data(format!("`else` cannot cover all of `{}`", infinite.name))
                .at(span, "")
                .hint("declare the argument with a finite type"));
        }
        let query = if self.symbol.result.is_some() {
            let item = [Item::Tuple(vec![value.clone()], span.clone())];
            let result = &self.domains[self.domains.len() - 1];
            let code = Coder::new(&item, 0, result, self.tables)?.code(value, span)?;
            claim.listed = Some(claim.holds.clone());
            let rest = self.unlisted(&claim.holds, Some(code));
            relations::union([relations::all_of(&claim.holds.table), rest].into_iter())
        } else {
            self.unlisted(&claim.fails.clone().map_or_else(|| self.empty(), Ok)?, None)
        };
        claim.holds = self.tables.of_query(self.encodings(), &query)?;
        Ok(())
    }

    fn unlisted(&self, listed: &Relation, value: Option<i64>) -> String {
        let elements = self.arguments().iter().map(|domain| domain.elements.as_ref()).collect_vec();
        relations::unlisted(&elements, listed, value)
    }

    /// What all the claims say together. There is at least one.
    pub fn knowledge(&self, claims: &[Claim]) -> Result<Knowledge> {
        debug_assert!(!claims.is_empty(), "a symbol with no claims is unknown");
        for [one, other] in claims.iter().array_combinations() {
            for (one, other) in [(one, other), (other, one)] {
                self.check_apart(one, other)?;
                if other.complete {
                    self.refuse(&relations::first_of(&one.holds, &other.holds, false), one, other)?;
                }
            }
        }
        if let Some(claim) = claims.iter().find(|claim| claim.complete) {
            self.check_total(claim)?;
            return Ok(Knowledge::Given(claim.holds.clone()));
        }
        let holds = self.union(claims.iter().map(|claim| &claim.holds).collect())?;
        let fails = claims.iter().filter_map(|claim| claim.fails.as_ref()).collect_vec();
        let fails = (!fails.is_empty()).then(|| self.union(fails)).transpose()?;
        if let ([first, .., last], Some(_)) = (claims, self.function()) {
            self.refuse(&relations::first_ambiguous(&holds), last, first)?;
        }
        Ok(Knowledge::Partial { holds, fails })
    }

    fn union(&self, parts: Vec<&Relation>) -> Result<Relation> {
        if let [only] = parts[..] {
            return Ok(only.clone());
        }
        let query = relations::union(parts.into_iter().map(|part| relations::all_of(&part.table)));
        self.tables.of_query(self.encodings(), &query)
    }

    /// Nothing that `one` says is true does `other` list as false.
    fn check_apart(&self, one: &Claim, other: &Claim) -> Result<()> {
        let Some(fails) = &other.fails else { return Ok(()) };
        self.refuse(&relations::first_of(&one.holds, fails, true), one, other)
    }

    /// Fails if the query finds a row that two claims disagree on.
    fn refuse(&self, query: &str, one: &Claim, other: &Claim) -> Result<()> {
        let Some(row) = self.tables.workspace.integers(query)?.pop() else { return Ok(()) };
        let arguments = &one.holds.columns[..self.symbol.arguments.len()];
        let call = format!("{}({})", self.symbol.name, self.tables.spell(&row, arguments)?);
        let error = one.place.blame(Error::data(format!("the data disagree about `{call}`")));
        let error = if std::ptr::eq(one, other) { error } else { other.place.blame(error) };
        Err(error.hint("keep one of them; `--set` overrides a table"))
    }

    fn check_total(&self, claim: &Claim) -> Result<()> {
        let sizes: Option<Vec<u64>> = self.arguments().iter().map(ColumnDomain::size).collect();
        let needed = sizes.map(|sizes| sizes.into_iter().fold(1_u64, u64::saturating_mul));
        let missing = needed.map_or(0, |needed| needed - claim.holds.rows.min(needed));
        if missing == 0 || self.symbol.partial || self.symbol.result.is_none() {
            return Ok(());
        }
        let first = relations::first_row(&self.unlisted(&claim.holds, None));
        let row = self.tables.workspace.integers(&first)?.concat();
        let (name, arguments) = (&self.symbol.name, &claim.holds.columns[..self.arguments().len()]);
        let mut text = format!("`{name}({})` has no value", self.tables.spell(&row, arguments)?);
        if missing > 1 {
            text += &format!(", and neither have {}", counted(missing - 1, "other"));
        }
        Err(claim.place.blame(Error::data(text)).hint(match claim.place {
            ClaimSource::Text(_) => {
                "list it, add `else VALUE`, or write `:>` to search for the rest"
            }
            ClaimSource::Table(_) => {
                "add its row, or declare the function `partial`, as in `f: partial A -> B`"
            }
        }))
    }
}
