//! What is said of columns that stay text though they look like values.

use itertools::Itertools;

use super::needs::{Inference, Member};
use crate::data::reading::{Family, lacks_century};
use crate::data::typing::agreement::{Spelling, is_evident};
use crate::data::typing::column::ProfiledColumn;
use crate::data::typing::profile::Fit;
use crate::data::typing::writing::Spot;
use crate::diagnostic::Result;

impl Inference<'_, '_, '_> {
    pub(super) fn warn_of_text(&mut self, fits: &[Fit], reason: &str) -> Result<()> {
        let column = self.members[0].1;
        let (origin, name) = (&column.staged.origin, &column.staged.columns[column.at].name);
        tracing::debug!(origin, column = name, reason, "stays text, though it reads as values");
        // Where SQLite keeps dates as text, its functions give them so too.
        let is_usual = self.typer.is_remote && fits[0].reading.family() != Family::Number;
        if self.needs_values() && !self.class.text_ordered && !is_usual {
            let problem = format!("is {}, but the column is text", fits[0].reading.family().noun());
            let warning =
                column.profile.first.as_ref().map(|spot| column.fault(spot, &problem).hint(reason));
            self.typer.warnings.extend(warning);
        } else if let Some(spellings) = self.spellings(fits)? {
            let mut marks =
                self.members.iter().filter_map(|(_, c)| Some((c, &c.profile.missing.as_ref()?.0)));
            let ordered = self.class.ordered;
            // Numbers and letters that are taken as text are codes.
            let are_codes = matches!(fits[0].reading.family(), Family::Number | Family::Truth);
            if let Some((less, more)) = spellings.disorder().filter(|_| ordered) {
                let problem =
                    format!("is ordered as text, and so comes after `{}`", more.spot.text);
                self.warn_at(less, more, &problem, reason);
            } else if let Some((one, other)) = spellings.twins().next().filter(|_| !are_codes) {
                let problem =
                    format!("is compared as text, and so differs from `{}`", other.spot.text);
                self.warn_at(one, other, &problem, reason);
            } else if let Some((column, mark)) = marks.next().filter(|_| ordered) {
                let problem = "is ordered as text, and not as a missing value";
                self.typer.warnings.push(column.fault(mark, problem).hint(reason));
            }
        }
        Ok(())
    }

    /// Warns at the cell of `one`. If that is a text in a rule, the cell of `other` is the place.
    pub(super) fn warn_at(
        &mut self,
        one: &Spelling,
        other: &Spelling,
        problem: &str,
        remedy: &str,
    ) {
        let warning = match (one.column, other.column) {
            (Some(at), _) => self.members[at].1.fault(&one.spot, problem),
            (None, Some(at)) => {
                let problem = format!("meets '{0}' in a rule, and `{0}` {problem}", one.spot.text);
                self.members[at].1.fault(&other.spot, &problem)
            }
            (None, None) => return,
        };
        self.typer.warnings.push(warning.hint(remedy));
    }

    pub(super) fn stray(
        &mut self,
        column: &ProfiledColumn,
        spot: &Spot,
        family: Family,
    ) -> Result<()> {
        let is_cast =
            self.is_partnered() || self.class.casts.iter().any(|cast| cast.goes_with(family));
        // DuckDB's cast would take `25/01/27` for a day in the year 25.
        if is_cast && lacks_century(&spot.text) && !self.typer.is_remote {
            return Err(column.stray(spot, family, family.noun(), ""));
        }
        let columns = self.members.iter().map(|(_, column)| *column).collect_vec();
        if self.needs_values() || self.class.ordered && !is_evident(&columns, &self.class.literals)
        {
            let outcome = if self.class.ordered { "ordered as text" } else { "text" };
            let outcome = format!(", so the column is {outcome}");
            self.typer.warnings.push(column.stray(spot, family, family.noun(), &outcome));
        }
        Ok(())
    }

    pub(super) fn unclear(
        &mut self,
        column: &ProfiledColumn,
        spot: &Spot,
        both: &[Fit; 2],
    ) -> Result<()> {
        let family = both[0].reading.family();
        let mut matters = self.needs_values() || self.is_partnered();
        for fit in both.iter().filter(|_| self.class.ordered) {
            let fits = vec![fit.clone(); self.members.len()];
            let reads =
                |(_, c): &Member| c.profile.fits(family).any(|own| own.reading == fit.reading);
            matters |= !self.members.iter().all(reads)
                || self.spellings(&fits)?.is_some_and(|spellings| spellings.disorder().is_some());
        }
        if matters && self.obstacle(family).is_none() {
            return Err(column.unclear(spot, family, ""));
        }
        if matters || self.class.casts.iter().any(|cast| cast.goes_with(family)) {
            self.typer.warnings.push(column.unclear(spot, family, ", so the column is text"));
        }
        Ok(())
    }
}
