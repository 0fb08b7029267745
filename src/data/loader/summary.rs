//! The lines that say what was given, from where, and what is searched for.

use itertools::Itertools;

use super::state::Loader;
use crate::catalogue::{EncodedInstance, Knowledge};
use crate::data::staged::Staged;
use crate::diagnostic::counted;
use crate::logic::Role;

pub(super) fn summary_lines(
    loader: &Loader,
    instance: &EncodedInstance,
    unused: &[String],
) -> Vec<String> {
    let vocabulary = &loader.specification.vocabulary;
    let (mut given, mut sought) = (Vec::new(), Vec::new());
    for id in vocabulary.type_ids().filter(|&id| !vocabulary[id].hidden) {
        let files = loader.enumerations(id).map(|listed| listed.span.file());
        let from = origins(files, loader.type_tables[id.0].as_ref());
        let from = if from.is_empty() { "the columns" } else { &from };
        let count = counted(instance.types[id.0].rows, "element");
        given.push(format!("{} ({count} from {from})", vocabulary[id].name));
    }
    for id in vocabulary.symbol_ids().filter(|&id| vocabulary[id].role != Role::Hidden) {
        let files = loader.statements(id).map(|listed| listed.span.file());
        let from = origins(files, loader.symbol_tables[id.0].as_ref());
        let name = &vocabulary[id].name;
        match &instance.symbols[id.0] {
            Knowledge::Given(_) if from.is_empty() => {}
            Knowledge::Given(holds) => {
                given.push(format!("{name} ({} from {from})", counted(holds.rows, "row")));
            }
            Knowledge::Partial { holds, fails } => {
                let rows = holds.rows + fails.as_ref().map_or(0, |fails| fails.rows);
                sought.push(format!("{name} (but {} from {from})", counted(rows, "row")));
            }
            Knowledge::Unknown => sought.push(name.clone()),
        }
    }
    let files = loader.sources.inventory.files_read_whole();
    let bound = files.map(|staged| origins(std::iter::empty(), Some(staged))).join("; ");
    let bound = Vec::from_iter((!bound.is_empty()).then_some(bound));
    let line = |label: &str, parts: &[String]| {
        (!parts.is_empty()).then(|| format!("{label}: {}", parts.join(", ")))
    };
    [
        line("given", &given),
        line("read by bindings", &bound),
        line("searched for", &sought),
        line("not read", unused),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn origins<'a>(files: impl Iterator<Item = &'a str>, table: Option<&Staged>) -> String {
    let table = table.map(|staged| match (&staged.header, staged.is_laid_out()) {
        _ if staged.notes.shape.is_some() => {
            [&staged.origin].into_iter().chain(&staged.notes.shape).join(", ")
        }
        (Some((1, names)), _) => format!("{}, header `{}`", staged.origin, names.join(",")),
        (Some((line, names)), _) => {
            let unit = if staged.notes.is_sheet { "row" } else { "line" };
            format!("{}, header `{}` on {unit} {line}", staged.origin, names.join(","))
        }
        (None, true) => format!("{}, no header", staged.origin),
        (None, false) => staged.origin.clone(),
    });
    files.unique().map(str::to_owned).chain(table).join(" and ")
}
