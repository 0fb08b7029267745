//! Translates a SQL specification (tables to find, views and assertions) into the logic.
//!
//! A query becomes a bag of rows: some variables, a condition on them, how often each choice of
//! them counts, and a term for each column.
//!
//! ```text
//! NOT EXISTS (SELECT * FROM pick p JOIN item i ON p.id = i.id WHERE i.price > p.id)
//!
//! ~?p, i, price: pick(p) & item(i, price) & p = i & price > p
//! ```
//!
//! The logic has no NULL. So each term comes with the condition under which it is not NULL, and
//! each condition is translated either as "it is true" or as "it is false". Whatever reads only
//! given tables is run by DuckDB, and its result becomes a hidden given symbol.
//!
//! Each folder uses only those above it:
//!
//! | folder | holds | needs |
//! |---|---|---|
//! | `text` | the parser, and questions about SQL as it is written | nothing |
//! | `bags` | values, rows and scopes in the logic, and operators on them | nothing |
//! | `state` | what a translation keeps, as one type in each file | |
//! | `steps` | scans, comparisons, joins, grouping and lookups | some state |
//! | `walk` | queries, conditions and values, which contain each other | all the state |
//! | `statements` | tables, views, constraints, assertions and objectives | all the state |
//!
//! A new construct is a function in `steps` that combines bags or values, and a case in `walk` that
//! translates its operands and calls it. A new kind of statement goes in `statements`.

mod bags;
mod state;
mod statements;
mod steps;
#[cfg(test)]
mod testing;
mod text;
mod walk;

use self::state::fallback::{caught, is_refused};
use self::state::{FieldUse, GivenTables, SqlSymbols, UnlistedValues};
use self::text::parse::Script;
use self::text::{outline, parse};
use self::walk::Translation;
use super::texts::Texts;
use crate::catalogue::{Database, Extents};
use crate::diagnostic::{Error, Place, Result};
use crate::logic::TypedSpecification;
use crate::passes::{Cutoff, Passes};

/// The most values of a range that are listed, where a key makes that needless.
const LISTED_RANGE: Cutoff<i64> = Cutoff { name: "listed range", usual: 50_000, low: 0 };

/// `find` names the declared tables that are searched for even if the data have them.
///
/// An expression that only DuckDB can work out needs the values of its columns. So a specification
/// that is refused while a wide range is unlisted is translated again, with the ranges listed.
pub(crate) fn read(
    texts: &Texts,
    find: &[String],
    passes: &Passes,
    database: &mut dyn Database,
) -> Result<(TypedSpecification, Extents)> {
    refuse_logic(texts)?;
    let script = parse::script(texts)?;
    database.prepare(&outline::outline(&script, find))?;
    let mut unlisted = UnlistedValues::above(passes.cutoff(LISTED_RANGE));
    match caught(translated(&script, texts, find, &mut unlisted, database), is_refused)? {
        Err(reason) if unlisted.could_list_more => {
            tracing::debug!(reason = reason.message(), "the values of wide ranges are listed");
            let mut unlisted = UnlistedValues::above(UnlistedValues::LONGEST_LIST);
            translated(&script, texts, find, &mut unlisted, database)
        }
        outcome => outcome,
    }
}

/// A relation should have just the columns that are used, and a first translation finds those.
fn translated(
    script: &Script,
    texts: &Texts,
    find: &[String],
    unlisted: &mut UnlistedValues,
    database: &mut dyn Database,
) -> Result<(TypedSpecification, Extents)> {
    let symbols = |unlisted: &UnlistedValues| SqlSymbols::new(&texts.spec, unlisted.clone());
    let mut survey =
        Translation::new(GivenTables::new(database), FieldUse::survey(), symbols(unlisted));
    let surveyed = statements::translate(script, find, &mut survey);
    unlisted.could_list_more = survey.symbols.unlisted.could_list_more;
    surveyed?;
    let mut last = Translation::new(survey.data, survey.fields.settled(), symbols(unlisted));
    statements::translate(script, find, &mut last)?;
    Ok(last.finish())
}

/// Reads the statements, and looks up no name.
pub(crate) fn parses(texts: &Texts) -> Result<()> {
    parse::script(texts).map(drop)
}

fn refuse_logic(texts: &Texts) -> Result<()> {
    let options =
        [("--set", &texts.sets), ("--theory", &texts.theories), ("--structure", &texts.structures)];
    let option = options.iter().find(|(_, values)| !values.is_empty()).map(|(name, _)| *name);
    match option.or(texts.more.first().map(|source| source.name.as_str())) {
        Some(what) => {
            Err(Error::usage(format!("{what} is for FO(·) or MXG, and {} is SQL", texts.spec.name))
                .in_cell(Place::new(what, None, None))
                .hint("give a table by a file, or by a query: --bind 'budget=SELECT 40 AS amount'"))
        }
        None => Ok(()),
    }
}
