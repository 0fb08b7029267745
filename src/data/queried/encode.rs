//! From bags to the instance. All text shares one dictionary, so any two texts can be compared.
//! Each other type that is known by its text has a section there, in the order of its values.

use std::collections::HashMap;

use itertools::Itertools;

use super::kinds::StoredBag;
use crate::catalogue::{
    EncodedInstance, Encoding, Extents, FieldId, Knowledge, Projected, Projection, Relation,
};
use crate::data::encode::{compact, mentions};
use crate::data::tables::Tables;
use crate::diagnostic::Result;
use crate::logic::{Item, Sort, TypeId, TypedSpecification, Value};
use crate::sql::bags::{self, Sections};

pub(super) fn encode_bags(
    specification: &TypedSpecification,
    extents: &Extents,
    bags: &[StoredBag],
    tables: Tables,
) -> Result<EncodedInstance> {
    let vocabulary = &specification.vocabulary;
    let mut instance = EncodedInstance::default();
    let kinds = bags.iter().flat_map(|stored| &stored.bag.fields).map(|field| &field.kind);
    let sections = Sections::of(kinds);
    let texts = texts(bags, tables, specification, extents, &sections, &mut instance)?;
    let fields: HashMap<TypeId, FieldId> = extents.types.iter().copied().collect();
    for id in vocabulary.type_ids() {
        let Some(&(of, at)) = fields.get(&id) else {
            instance.types.push(texts.clone());
            continue;
        };
        let encoding = match vocabulary.root(Sort::Type(id)) {
            Sort::Real => Encoding::Decimal { scale: bags[of.0].scales[at] },
            Sort::Type(_) => texts.columns[0].encoding.clone(),
            root => encoding(root, &instance),
        };
        let values = Projection { of, cells: vec![Projected::Value(at)], filter: None };
        let elements = project(bags, tables, &values, vec![encoding], &sections)?;
        instance.types.push(compact(elements, tables)?);
    }
    instance.symbols = vec![Knowledge::Unknown; vocabulary.symbols.len()];
    for (id, projection) in &extents.symbols {
        let encodings = vocabulary[*id].columns().map(|sort| encoding(sort, &instance)).collect();
        instance.symbols[id.0] =
            Knowledge::Given(project(bags, tables, projection, encodings, &sections)?);
    }
    tables.drop_temporary()?;
    Ok(instance)
}

/// The type of all text. It also notes the code of each text that the specification names.
fn texts(
    bags: &[StoredBag],
    tables: Tables,
    specification: &TypedSpecification,
    extents: &Extents,
    sections: &Sections,
    instance: &mut EncodedInstance,
) -> Result<Relation> {
    let vocabulary = &specification.vocabulary;
    let is_text = |id: TypeId| matches!(vocabulary.root(Sort::Type(id)), Sort::Type(_));
    let fields = extents.types.iter().filter(|(id, _)| is_text(*id));
    let fields = fields.map(|&(_, (of, at))| {
        let stored = &bags[of.0];
        (sections.number(&stored.bag.fields[at].kind), (stored.from.as_str(), at))
    });
    let named = mentions::elements(specification).filter_map(|(of, item)| match item {
        Item::Tuple(values, _) => Some((values[0].to_string(), of)),
        Item::Range(..) => None,
    });
    let named: HashMap<String, TypeId> = named.collect();
    let listed = named.keys().cloned().chain([String::new()]).collect_vec();
    let dictionary = tables.fresh("dictionary");
    let query = bags::dictionary(fields, &listed);
    let count = tables.workspace.fill(&dictionary, &query)?;
    if !named.is_empty() {
        for row in tables.workspace.texts(&bags::codes_of(&dictionary, &listed))? {
            if let (Some(&of), Ok(code)) = (named.get(&row[1]), row[0].parse()) {
                instance.elements.insert((of, Value::Text(row[1].clone())), code);
            }
        }
    }
    tables.of_runs(Encoding::Text { dictionary }, &[(0, count as i64 - 1)])
}

fn project(
    bags: &[StoredBag],
    tables: Tables,
    projection: &Projection,
    encodings: Vec<Encoding>,
    sections: &Sections,
) -> Result<Relation> {
    let stored = &bags[projection.of.0];
    let query =
        bags::projection(&stored.from, &stored.bag.fields, projection, &encodings, sections);
    tables.of_query(encodings, &query)
}

fn encoding(sort: Sort, instance: &EncodedInstance) -> Encoding {
    match sort {
        Sort::Type(id) => instance.types[id.0].columns[0].encoding.clone(),
        Sort::Bool => Encoding::Bool,
        Sort::Date => Encoding::Date,
        Sort::Clock(clock) => Encoding::Clock { clock, scale: 0 },
        Sort::Int | Sort::Real => Encoding::Integer,
    }
}
