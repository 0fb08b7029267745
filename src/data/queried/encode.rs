//! From bags to the instance. All text shares one dictionary, so any two texts can be compared.
//! Each other type that is known by its text has a section there, in the order of its values.

use std::collections::HashMap;

use itertools::Itertools;

use super::Queried;
use crate::catalogue::{
    Encoding, Extents, FieldId, Instance, Knowledge, Projected, Projection, Relation,
};
use crate::data::types::compact;
use crate::data::{Loaded, mentions};
use crate::diagnostic::Result;
use crate::logic::{Item, Sort, Specification, TypeId, Value};
use crate::sql::bags::{self, Sections};

impl Queried<'_> {
    pub fn load(mut self, specification: &Specification, extents: &Extents) -> Result<Loaded> {
        let vocabulary = &specification.vocabulary;
        let summary = self.summary(specification)?;
        extents.warnings.iter().for_each(|warning| self.cx.warn(warning.clone()));
        let mut instance = Instance::default();
        let kinds = self.bags.iter().flat_map(|stored| &stored.bag.fields).map(|field| &field.kind);
        let sections = Sections::of(kinds);
        let texts = self.texts(specification, extents, &sections, &mut instance)?;
        let fields: HashMap<TypeId, FieldId> = extents.types.iter().copied().collect();
        for id in vocabulary.type_ids() {
            let Some(&(of, at)) = fields.get(&id) else {
                instance.types.push(texts.clone());
                continue;
            };
            let encoding = match vocabulary.root(Sort::Type(id)) {
                Sort::Real => Encoding::Decimal { scale: self.bags[of.0].scales[at] },
                Sort::Type(_) => texts.columns[0].encoding.clone(),
                root => encoding(root, &instance),
            };
            let values = Projection { of, cells: vec![Projected::Value(at)], filter: None };
            instance
                .types
                .push(compact(self.project(&values, vec![encoding], &sections)?, self.tables())?);
        }
        instance.symbols = vec![Knowledge::Unknown; vocabulary.symbols.len()];
        for (id, projection) in &extents.symbols {
            let encodings =
                vocabulary[*id].columns().map(|sort| encoding(sort, &instance)).collect();
            instance.symbols[id.0] =
                Knowledge::Given(self.project(projection, encodings, &sections)?);
        }
        self.tables().drop_temporary()?;
        Ok(Loaded { instance, summary, provenance: vec![None; vocabulary.types.len()] })
    }

    /// The type of all text. It also notes the code of each text that the specification names.
    fn texts(
        &self,
        specification: &Specification,
        extents: &Extents,
        sections: &Sections,
        instance: &mut Instance,
    ) -> Result<Relation> {
        let (vocabulary, tables) = (&specification.vocabulary, self.tables());
        let is_text = |id: TypeId| matches!(vocabulary.root(Sort::Type(id)), Sort::Type(_));
        let fields = extents.types.iter().filter(|(id, _)| is_text(*id));
        let fields = fields.map(|&(_, (of, at))| {
            let stored = &self.bags[of.0];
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
        let count = self.workspace().fill(&dictionary, &query)?;
        if !named.is_empty() {
            for row in self.workspace().texts(&bags::codes_of(&dictionary, &listed))? {
                if let (Some(&of), Ok(code)) = (named.get(&row[1]), row[0].parse()) {
                    instance.elements.insert((of, Value::Text(row[1].clone())), code);
                }
            }
        }
        tables.of_runs(Encoding::Text { dictionary }, &[(0, count as i64 - 1)])
    }

    fn project(
        &self,
        projection: &Projection,
        encodings: Vec<Encoding>,
        sections: &Sections,
    ) -> Result<Relation> {
        let stored = &self.bags[projection.of.0];
        let query =
            bags::projection(&stored.from, &stored.bag.fields, projection, &encodings, sections);
        self.tables().of_query(encodings, &query)
    }
}

fn encoding(sort: Sort, instance: &Instance) -> Encoding {
    match sort {
        Sort::Type(id) => instance.types[id.0].columns[0].encoding.clone(),
        Sort::Bool => Encoding::Bool,
        Sort::Date => Encoding::Date,
        Sort::Clock(clock) => Encoding::Clock { clock, scale: 0 },
        Sort::Int | Sort::Real => Encoding::Integer,
    }
}
