//! Which of DuckDB's functions take text, and which take values. Its own catalogue says so, and is
//! asked only about a column that could be either.

use itertools::Itertools;

use super::usage::Class;
use crate::data::reading::Family;
use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::sql::sources;

/// What the functions around a class need of it.
#[derive(Default)]
pub(super) struct Calls {
    /// A function that takes or gives it as text.
    pub as_text: Option<String>,
    /// For each function that cannot take it as text, the families that it takes.
    pub takes: Vec<Vec<Family>>,
    /// For each function that gives something other than text, the families that it may give.
    pub gives: Vec<Vec<Family>>,
}

#[derive(Default)]
pub(super) struct Functions {
    /// Each form of each function: its name, its result, and its parameters between bars.
    forms: Option<Vec<Vec<String>>>,
}

impl Functions {
    pub fn around(&mut self, class: &Class, workspace: &Workspace) -> Result<Calls> {
        let mut calls = Calls::default();
        if class.arguments.is_empty() && class.results.is_empty() {
            return Ok(calls);
        }
        let forms = match &mut self.forms {
            Some(forms) => forms,
            none => none.insert(workspace.texts(sources::FUNCTIONS)?),
        };
        let forms_of = |name: &str| forms.iter().filter(|form| form[0] == name).collect_vec();
        for (name, at) in &class.arguments {
            let types = forms_of(name).into_iter().filter_map(|form| form[2].split('|').nth(*at));
            match types.filter_map(Family::of_type).collect_vec() {
                none if none.is_empty() => calls.as_text = Some(name.clone()),
                _ if TEXT_FIRST.contains(&name.as_str()) => calls.as_text = Some(name.clone()),
                families => calls.takes.push(families),
            }
        }
        for name in &class.results {
            let forms = forms_of(name);
            match forms.iter().filter_map(|form| Family::of_type(&form[1])).collect_vec() {
                none if none.is_empty() && !forms.is_empty() => calls.as_text = Some(name.clone()),
                families => calls.gives.push(families),
            }
        }
        Ok(calls)
    }
}

/// They take numbers too, and make something else of them.
const TEXT_FIRST: [&str; 6] = ["hex", "to_hex", "bin", "to_binary", "md5", "sha1"];
