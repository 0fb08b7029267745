//! One class of columns, and what the queries need of it.

use itertools::Itertools;

use crate::data::reading::{Family, literal};
use crate::data::typing::agreement::{Spellings, is_evident};
use crate::data::typing::column::ProfiledColumn;
use crate::data::typing::functions::Calls;
use crate::data::typing::profile::Fit;
use crate::data::typing::typer::Typer;
use crate::data::typing::usage::{Class, ColumnId};
use crate::diagnostic::Result;

pub(super) type Member<'c> = (ColumnId, &'c ProfiledColumn<'c>);

pub(in crate::data) struct Inference<'t, 'a, 'c> {
    pub(super) typer: &'t mut Typer<'a>,
    pub(super) class: &'c Class,
    /// Its columns of text.
    pub(super) members: Vec<Member<'c>>,
    pub(super) calls: Calls,
    /// The families of the typed values that they meet.
    pub(super) partners: Vec<Family>,
}

impl<'c> Inference<'_, '_, 'c> {
    pub(super) fn is_partnered(&self) -> bool {
        !self.partners.is_empty() || !self.calls.gives.is_empty()
    }

    /// Whether DuckDB would refuse the queries if the columns were text.
    pub(super) fn needs_values(&self) -> bool {
        self.class.computed
            || !self.calls.takes.is_empty()
            || self.class.ordered && self.is_partnered()
    }

    /// Why the columns must stay text.
    pub(super) fn obstacle(&self, family: Family) -> Option<String> {
        let class = self.class;
        let declared = class.declared_text.as_ref().map(|name| {
            format!("`{name}` is declared as text; declare it as {}", family.sql_type())
        });
        let called = self.calls.as_text.as_ref().map(|name| match name.as_str() {
            "~~" | "!~~" | "~~*" | "!~~*" => "LIKE needs it as text".to_owned(),
            _ => format!("`{name}` needs it as text"),
        });
        let odd = class.literals.iter().find(|text| literal(text, family).is_none());
        let odd = odd
            .map(|text| format!("it meets '{text}', which SQL does not read as {}", family.noun()));
        let cast = |reason| format!("{reason}; cast it where its value is meant");
        let remote = self.typer.is_remote.then(|| "the binding runs in the database".to_owned());
        declared.or(remote.or(class.as_text.clone()).or(called).or(odd).map(cast))
    }

    /// The spellings in the class, unless they evidently agree with their values.
    pub(super) fn spellings(&self, fits: &[Fit]) -> Result<Option<Spellings>> {
        let (class, columns) = (self.class, self.members.iter().map(|m| m.1).collect_vec());
        if !(class.equated || class.ordered) || is_evident(&columns, &class.literals) {
            return Ok(None);
        }
        let reading = fits[0].reading;
        let value = |text: &'c String| {
            Some((text, literal(text, reading.family()).or_else(|| reading.datum(text))?))
        };
        let literals = class.literals.iter().filter_map(value).collect_vec();
        let readings = columns.into_iter().zip(fits.iter().map(|fit| fit.reading)).collect_vec();
        Spellings::of(&readings, &literals).map(Some)
    }
}
