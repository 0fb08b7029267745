//! What the theory itself asks of the data: the codes of the elements that it names, and which
//! values of one sort lie in an unrelated type.

use std::collections::hash_map::Entry;

use itertools::Itertools;

use super::listed::Coder;
use super::rows::scale_of_column;
use crate::catalogue::{ColumnSchema, EncodedInstance, Encoding};
use crate::data::domain::ColumnDomain;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::Result;
use crate::logic::{
    Comparison, Formula, Item, Part, Sort, Term, TermKind, TypeId, TypedSpecification, Value,
};
use crate::sql::encode::StagedRows;

/// Each element that the specification names, as an item of its type.
pub(in crate::data) fn elements(
    specification: &TypedSpecification,
) -> impl Iterator<Item = (TypeId, Item)> {
    specification.parts().filter_map(|part| match part {
        Part::Term(Term { kind: TermKind::Element(of, value), span, .. }) => {
            Some((*of, Item::Tuple(vec![value.clone()], span.clone())))
        }
        _ => None,
    })
}

/// Whether the specification names this element, of any type.
pub(in crate::data) fn names(specification: &TypedSpecification, element: &Value) -> bool {
    elements(specification)
        .any(|(_, item)| matches!(item, Item::Tuple(values, _) if values[0] == *element))
}

/// Whether anything depends on the order of a type with no parent, or of a part of it.
pub(in crate::data) fn is_ordered(specification: &TypedSpecification, id: TypeId) -> bool {
    let ordered = specification.parts().filter_map(|part| match part {
        Part::Formula(Formula::Compare(Comparison::Equal | Comparison::NotEqual, ..)) => None,
        Part::Formula(Formula::Compare(_, term, _) | Formula::Successor(_, term, _)) => {
            Some(term.sort)
        }
        Part::Term(Term {
            kind: TermKind::First(_) | TermKind::Last(_) | TermKind::Aggregate(..),
            sort,
            ..
        }) => Some(*sort),
        _ => None,
    });
    ordered.map(|sort| specification.vocabulary.root(sort)).contains(&Sort::Type(id))
}

pub(in crate::data) fn resolve(
    specification: &TypedSpecification,
    types: &[ColumnDomain],
    instance: &mut EncodedInstance,
    tables: Tables,
) -> Result<()> {
    for (of, item) in elements(specification) {
        if let Item::Tuple(values, span) = &item
            && let Entry::Vacant(entry) = instance.elements.entry((of, values[0].clone()))
        {
            let coder = Coder::new(std::slice::from_ref(&item), 0, &types[of.0], tables)?;
            entry.insert(coder.code(&values[0], span)?);
        }
    }
    for (of, name) in &specification.unquantified {
        if matches!(types[of.0].encoding, Encoding::Text { .. }) {
            let code = types[of.0].code(name, tables)?;
            instance.elements.extend(code.map(|code| ((*of, name.clone()), code)));
        }
    }
    for part in specification.parts() {
        if let Part::Formula(Formula::Member(of, term)) = part
            && !specification.vocabulary.comparable(Sort::Type(*of), term.sort)
            && let Entry::Vacant(entry) = instance.overlaps.entry((*of, term.sort))
        {
            let rows = StagedRows::of_elements(&instance.types[of.0]);
            let values = Staged::of_rows("a type", vec![ColumnSchema::new("", "")], rows, 0);
            let other = match term.sort {
                Sort::Type(other) => types[other.0].clone(),
                Sort::Real => {
                    ColumnDomain::built_in(Sort::Real, scale_of_column(&values, 0, tables)?)
                }
                sort => ColumnDomain::built_in(sort, 0),
            };
            let query = values.rows.codes_within(other.target());
            entry.insert(tables.of_query(vec![other.encoding], &query)?);
        }
    }
    Ok(())
}
