//! Settles the type of one class of columns.

use itertools::Itertools;

use super::needs::{Inference, Member};
use crate::data::reading::{Datum, Family, Reading, is_missing_word};
use crate::data::typing::column::{ColumnVerdict, ProfiledColumn, two_currencies};
use crate::data::typing::functions::Calls;
use crate::data::typing::profile::Fit;
use crate::data::typing::typer::{Conversion, Typer};
use crate::data::typing::usage::{Class, ColumnId};
use crate::diagnostic::Result;
use crate::logic::Clock;

impl<'t, 'a, 'c> Inference<'t, 'a, 'c> {
    pub fn settle(
        typer: &'t mut Typer<'a>,
        class: &'c Class,
        members: Vec<Member<'c>>,
    ) -> Result<()> {
        let native = |&id: &ColumnId| Family::of_type(&typer.staged(id).columns[id.1].native);
        let partners =
            class.columns.iter().filter_map(native).chain(class.families.clone()).collect();
        let mut this = Self { typer, class, members, calls: Calls::default(), partners };
        if this.joins_names() {
            return Ok(());
        }
        let Some(guess) = this.members.iter().find_map(|(_, column)| column.profile.resembles())
        else {
            return Ok(());
        };
        this.type_plain_columns()?;
        if this.members.is_empty() {
            return Ok(());
        }
        this.calls = this.typer.functions.around(class, this.typer.tables.workspace)?;
        match this.family() {
            Some(family) => this.read_as(family),
            // `N`, `F` and `T` are as likely the names of shifts.
            None if guess == Family::Truth && !class.computed => Ok(()),
            None => this.read_as(guess),
        }
    }

    /// Whether the class is only matched and copied, and has names beside a text file's numbers.
    /// Then the room `101` in one file is the text `101` in another, which also has `Hall`.
    fn joins_names(&mut self) -> bool {
        let (class, typer) = (self.class, &mut *self.typer);
        let has_names = |(_, column): &Member| column.profile.families().next().is_none();
        let is_open = |&id: &ColumnId| {
            let staged = typer.staged(id);
            staged.is_laid_out() || Family::of_type(&staged.columns[id.1].native).is_none()
        };
        let is_valued = class.ordered || class.computed || !class.families.is_empty();
        let is_passed_on = !class.casts.is_empty() || !class.arguments.is_empty();
        if is_valued
            || is_passed_on
            || !self.members.iter().any(has_names)
            || !class.columns.iter().all(is_open)
        {
            return false;
        }
        for &id in &class.columns {
            let staged = typer.staged(id);
            if staged.rows.cells[id.1].is_integer() && !typer.fixed.contains(&id) {
                let (sql, native) = (staged.rows.cells[id.1].cast("VARCHAR"), "VARCHAR".to_owned());
                typer.conversions.insert(id, Conversion { sql, native, is_costly: false });
            }
        }
        true
    }

    /// A text file's ISO dates and plain decimals need no reason to be typed.
    fn type_plain_columns(&mut self) -> Result<()> {
        let class = self.class;
        let is_valued = class.ordered || class.computed || !class.arguments.is_empty();
        if class.declared_text.is_some() && !is_valued && self.partners.is_empty() {
            return Ok(());
        }
        let mut rest = Vec::new();
        for (id, column) in std::mem::take(&mut self.members) {
            let ProfiledColumn { staged, profile, .. } = column;
            let is_plain = staged.separator.is_some() && staged.columns[id.1].native == "VARCHAR";
            let is_plain = is_plain && profile.writing.is_plain() && profile.missing.is_none();
            let family =
                profile.families().next().filter(|_| is_plain && !self.typer.fixed.contains(&id));
            let fit = match family.map(|family| column.verdict(family, false)).transpose()? {
                Some(ColumnVerdict::Read(fit)) => fit,
                Some(ColumnVerdict::Unclear(spot, [decimal, _])) => {
                    Fit { doubt: Some(spot), ..decimal }
                }
                _ => {
                    rest.push((id, column));
                    continue;
                }
            };
            self.typer.convert(id, column, &fit)?;
            self.partners.push(fit.reading.family());
            rest.extend(class.text_ordered.then_some((id, column)));
        }
        self.members = rest;
        Ok(())
    }

    /// Of the families that take every member, the one that best suits what they meet.
    fn family(&self) -> Option<Family> {
        let takes_all =
            |&family: &Family| self.members.iter().all(|(_, c)| c.profile.reads(family));
        let merit = |&family: &Family| {
            let met = self.partners.iter().chain(&self.class.casts);
            let suits = |others: &&Vec<Family>| others.iter().any(|other| other.goes_with(family));
            let is_length = (self.typer.adds_times || self.class.is_addend)
                && family == Family::Clock(Clock::Duration);
            (
                met.filter(|other| other.goes_with(family)).count(),
                self.calls.takes.iter().chain(&self.calls.gives).filter(suits).count(),
                is_length,
            )
        };
        Reading::families().filter(takes_all).collect_vec().into_iter().rev().max_by_key(merit)
    }

    fn read_as(&mut self, family: Family) -> Result<()> {
        let mut fits = Vec::new();
        for (_, column) in self.members.clone() {
            match column.verdict(family, false)? {
                ColumnVerdict::Read(fit) => fits.push(fit),
                ColumnVerdict::Stray(spot) => return self.stray(column, &spot, family),
                ColumnVerdict::Unclear(spot, both) => return self.unclear(column, &spot, &both),
            }
        }
        self.typer
            .warnings
            .extend(two_currencies(self.members.iter().map(|member| member.1).zip(&fits)));
        let code =
            self.members.iter().find_map(|(_, c)| Some((*c, c.profile.writing.code.as_ref()?)));
        let code = code.filter(|_| family == Family::Number);
        let is_untyped = self.members.iter().all(|(id, column)| column.staged.is_untyped(id.1));
        let reason = match (self.obstacle(family), code) {
            (Some(obstacle), _) => obstacle,
            _ if self.needs_values() => return self.convert(&fits),
            (_, Some((_, code))) => {
                format!("`{}` is written as a code is; cast it where its value is meant", code.text)
            }
            _ if self.is_partnered() || self.is_miscast(&fits)? => return self.convert(&fits),
            _ if is_untyped => return self.convert_if_it_matters(&fits),
            _ => "its database declares it as text; cast it where its value is meant".to_owned(),
        };
        self.warn_of_text(&fits, &reason)
    }

    fn convert(&mut self, fits: &[Fit]) -> Result<()> {
        let mut members = self.members.iter().zip(fits);
        members.try_for_each(|(&(id, column), fit)| self.typer.convert(id, column, fit))
    }

    /// Whether a cast in a query would not give the values that the cells spell.
    fn is_miscast(&self, fits: &[Fit]) -> Result<bool> {
        for ((id, column), fit) in self.members.iter().zip(fits) {
            if self.class.casts.iter().any(|cast| cast.goes_with(fit.reading.family())) {
                let differs = column.staged.rows.cells[id.1]
                    .casts_unlike(&column.read(fit)?, &column.type_of(fit));
                if column.profile.missing.is_some() || column.staged.any(column.tables, &differs)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn convert_if_it_matters(&mut self, fits: &[Fit]) -> Result<()> {
        let Class { equated, ordered, null_tested, .. } = *self.class;
        let mut marks =
            self.members.iter().filter_map(|(_, column)| column.profile.missing.as_ref());
        // A dash among codes that are only matched may be one of them.
        if marks.any(|(mark, _)| ordered || null_tested || equated && is_missing_word(&mark.text)) {
            return self.convert(fits);
        }
        let Some(spellings) = self.spellings(fits)?.filter(|_| equated || ordered) else {
            return Ok(());
        };
        if spellings.counts_on() {
            return self.warn_of_text(
                fits,
                "they are numbered as sections are; cast them where decimals are meant",
            );
        }
        let twins = spellings.twins().next();
        if let Some((one, other)) = twins.filter(|_| spellings.may_be_codes()) {
            if matches!(one.datum, Datum::Number(_))
                && (if ordered { self.members.len() == 1 } else { !spellings.has_key() })
            {
                let (outcome, remedy) = match ordered {
                    true => (
                        "is read as the same number as",
                        "if they are two codes, cast the column to TEXT",
                    ),
                    false => (
                        "is read as another code than",
                        "if they are one number, cast the column to DECIMAL",
                    ),
                };
                self.warn_at(other, one, &format!("{outcome} `{}`", one.spot.text), remedy);
            }
            return if ordered { self.convert(fits) } else { Ok(()) };
        }
        let matters = twins.is_some() || ordered && spellings.disorder().is_some();
        if matters { self.convert(fits) } else { Ok(()) }
    }
}
