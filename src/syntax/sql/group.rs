//! `GROUP BY`, `DISTINCT` and aggregates. Grouping moves the variables of the keys outwards, and an
//! aggregate ranges over the variables that are left.

use std::rc::Rc;

use sqlparser::ast::{DuplicateTreatment, Function, FunctionArguments};

use super::build::{self, and};
use super::mentions::Mentions;
use super::scope::{Origin, Rows, Scalar, Scope};
use super::{Translator, operators, unsupported};
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Aggregate, Formula, Variable};

pub(super) fn is_aggregate(function: &Function) -> bool {
    let name = function.name.to_string().to_lowercase();
    function.over.is_none() && ["count", "sum", "min", "max", "avg"].contains(&name.as_str())
}

impl Translator<'_> {
    /// Takes from the rows the variables that hold these keys, after putting each key in variables.
    pub(super) fn split_off_keys(
        &mut self,
        rows: &mut Rows,
        keys: &mut [Scalar],
        scope: &Scope,
    ) -> Result<Vec<Variable>> {
        let mut variables = Vec::new();
        for key in keys {
            self.spell_alike(std::slice::from_mut(key), scope)?;
            let constant =
                !key.variables().any(|v| rows.variables.contains(v) || variables.contains(v));
            if key.stored {
                variables
                    .extend(rows.variables.extract_if(.., |own| key.variables().any(|v| v == own)));
            } else if !constant {
                let holder = self.holder("key", &[key], scope)?;
                rows.restrict(holder.holds(key));
                variables.extend(holder.variables().cloned());
                *key = holder;
            }
        }
        Ok(variables)
    }

    /// New variables that can hold each of these values, of as narrow a type as is known.
    pub(super) fn holder(
        &mut self,
        name: &str,
        values: &[&Scalar],
        scope: &Scope,
    ) -> Result<Scalar> {
        let kind =
            values.iter().try_fold(Kind::Null, |kind, value| build::common(&kind, &value.kind));
        let kind = kind.ok_or_else(|| {
            unsupported(
                &format!("the column `{name}` with values of different types"),
                &scope.place,
            )
            .hint("CAST them to one type")
        })?;
        let nullable = values.iter().any(|value| value.nullable());
        let field = self.listing(values, nullable)?.filter(|&field| self.field(field).kind == kind);
        let searched = values.iter().filter_map(|value| value.origin).any(|origin| origin.searched);
        let origin = field.map(|field| Origin { field, scan: self.next_scan(), searched });
        let sort = origin
            .map_or(build::widest(&kind), |origin| self.sort_of(origin.field, name, &scope.place));
        Ok(Scalar { origin, ..Scalar::variable(name, sort, kind, nullable, &scope.place) })
    }

    /// Each of the rows once.
    pub(super) fn distinct(&mut self, mut rows: Rows, scope: &Scope) -> Result<Rows> {
        let mut keys = rows.values();
        let variables = self.split_off_keys(&mut rows, &mut keys, scope)?;
        let condition = rows.any(Formula::Truth(true));
        rows.columns.iter_mut().zip(keys).for_each(|(column, key)| column.value = key);
        Ok(Rows { variables, condition, weight: None, columns: rows.columns })
    }

    pub(super) fn aggregate(&mut self, function: &Function, scope: &Rc<Scope>) -> Result<Scalar> {
        let (name, span) = (function.name.to_string().to_lowercase(), scope.span(&function.name));
        let (mut members, inside) = members(function, scope)?;
        if let Some(filter) = &function.filter {
            let faults = std::mem::take(&mut self.faults);
            self.filter(&mut members, filter, &inside)?;
            self.close_failures(faults, &members);
        }
        let faults = std::mem::take(&mut self.faults);
        let value = match operators::arguments(function).as_deref() {
            Some([argument]) => self.scalar(argument, &inside)?,
            None | Some([]) if name == "count" => {
                Scalar::new(build::integer(1), Formula::Truth(true), Kind::Integer)
            }
            _ => return Err(unsupported(&format!("`{name}` with these arguments"), &span)),
        };
        self.close_faults(faults, &members);
        members.restrict(value.present.clone());
        let present = members.any(Formula::Truth(true));
        let mut value = if name == "sum" { operators::as_number(value) } else { value };
        value.present = if value.stored { value.present } else { Formula::Truth(true) };
        if is_distinct(function) && ["count", "sum"].contains(&name.as_str()) {
            members.columns = vec![super::scope::Column::new("value", value)];
            members = self.distinct(members, scope)?;
            value = members.columns[0].value.clone();
        }
        let (always, kind) = (Formula::Truth(true), value.kind.clone());
        let total = |how, set, kind: &Kind| build::aggregate(how, vec![set], kind, &scope.place);
        Ok(match name.as_str() {
            "count" => Scalar::new(
                total(Aggregate::Sum, members.counted(always.clone()), &Kind::Integer),
                always,
                Kind::Integer,
            ),
            "sum" if kind.is_number() || kind == Kind::Null => {
                let set =
                    members.set(always, build::times(members.weight.clone(), value.term, &kind));
                Scalar {
                    sum: true,
                    ..Scalar::new(total(Aggregate::Sum, set, &kind), present, kind)
                }
            }
            "min" | "max" => {
                let how = if name == "min" { Aggregate::Min } else { Aggregate::Max };
                let term = total(how, members.set(always, value.term.clone()), &kind);
                self.one_of(Scalar::new(term, present, kind), &[&value])?
            }
            "avg" => {
                return Err(unsupported("AVG", &span)
                    .hint("write `SUM(x) < 3 * COUNT(x)` for `AVG(x) < 3`"));
            }
            _ if kind == Kind::Other("INTERVAL".into()) => {
                return Err(Error::specification("DuckDB has no SUM of intervals")
                    .at(&span, "add up their seconds: `SUM(epoch(x)) <= epoch(INTERVAL 8 HOUR)`"));
            }
            _ => {
                return Err(unsupported(
                    &format!("`{name}` of values that are no exact numbers"),
                    &span,
                )
                .hint("CAST them to DECIMAL"));
            }
        })
    }

    /// What the given tables alone say of whether a group has members. It guards the keys.
    pub(super) fn may_have_members(&self, members: &Rows, keys: &[Variable]) -> Option<Formula> {
        use crate::logic::{Part, Sort};
        let finite = |variable: &Variable| {
            matches!(variable.sort, Sort::Bool)
                || matches!(variable.sort, Sort::Type(id) if id != super::TEXT)
        };
        let conjuncts = match &members.condition {
            Formula::And(parts) => &parts[..],
            other => std::slice::from_ref(other),
        };
        let given = conjuncts.iter().filter(|part| self.is_given(Part::Formula(part))).cloned();
        members
            .variables
            .iter()
            .chain(keys)
            .all(finite)
            .then(|| build::exists(&members.variables, and(given)))
    }
}

fn is_distinct(function: &Function) -> bool {
    matches!(&function.args, FunctionArguments::List(list) if list.duplicate_treatment == Some(DuplicateTreatment::Distinct))
}

/// The rows that an aggregate ranges over, and the scope of one of them.
fn members(function: &Function, scope: &Rc<Scope>) -> Result<(Rows, Rc<Scope>)> {
    let span = || scope.span(&function.name);
    let Some(group) = &scope.group else {
        return Err(Error::specification("an aggregate cannot stand here")
            .at(&span(), "it belongs in SELECT or HAVING")
            .hint("make it a query of its own, as in `(SELECT SUM(x) FROM t)`"));
    };
    let columns = Mentions::of(function).columns;
    let own = |name| scope.matching(name).next().is_some();
    let outer = |name| scope.levels().any(|level| level.matching(name).next().is_some());
    if !columns.iter().any(|(name, _)| own(name)) && columns.iter().any(|(name, _)| outer(name)) {
        return Err(unsupported("an aggregate of nothing but columns of an outer query", &span()));
    }
    Ok((group.members.clone(), Rc::new(Scope { group: None, ..Scope::clone(scope) })))
}
