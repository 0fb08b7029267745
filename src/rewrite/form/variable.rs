//! A variable carries its range, so any subformula can be grounded wherever it is moved.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::Expr;
use crate::catalogue::{Encoding, TableName};
use crate::logic::{Sort, Variable};

/// The codes of a finite type.
#[derive(Clone)]
pub(crate) struct Domain(pub Rc<Elements>);

pub(crate) struct Elements {
    pub name: String,
    /// Its own sort, then each sort that it is part of.
    pub sorts: Vec<Sort>,
    pub size: u64,
    pub min: i64,
    pub max: i64,
    /// Its elements, unless they are all the codes from `min` to `max`.
    pub table: Option<TableName>,
}

/// A variable of a form. Two are equal if they are the same variable, whatever their names.
#[derive(Clone)]
pub(crate) struct Var(Rc<VarInfo>);

#[derive(Clone)]
pub(crate) struct VarInfo {
    pub variable: Variable,
    /// With none it ranges over all codes, and needs a guard.
    pub domain: Option<Domain>,
    pub encoding: Encoding,
    /// It ranges over all reals, so it has values between its codes.
    pub dense: bool,
}

impl Domain {
    pub fn is_within(&self, other: &Domain) -> bool {
        let in_range = other.table.is_none() && other.min <= self.min && self.max <= other.max;
        self.sorts.contains(&other.sorts[0]) || in_range
    }

    /// Whether the code is an element, where that is known without reading the table.
    pub fn has(&self, code: i64) -> Option<bool> {
        let between = self.size > 0 && (self.min..=self.max).contains(&code);
        (!between || self.table.is_none() || code == self.min || code == self.max)
            .then_some(between)
    }
}

impl Var {
    pub fn new(variable: Variable, domain: Option<Domain>, encoding: Encoding) -> Self {
        Self(Rc::new(VarInfo { variable, domain, encoding, dense: false }))
    }

    /// One that the user quantifies over `Real`.
    pub fn real(variable: Variable, scale: u32) -> Self {
        Self(Rc::new(VarInfo {
            variable,
            domain: None,
            encoding: Encoding::Decimal { scale },
            dense: true,
        }))
    }

    /// Another variable with the same name and range.
    pub fn copy(&self) -> Self {
        let Variable { name, sort, span, .. } = &self.variable;
        let variable = Variable::fresh(name, *sort, span);
        Self(Rc::new(VarInfo { variable, ..VarInfo::clone(self) }))
    }

    pub fn expr(&self) -> Expr {
        Expr::Var(self.clone())
    }

    pub fn exprs(variables: &[Var]) -> Vec<Expr> {
        variables.iter().map(Var::expr).collect()
    }
}

impl Deref for Domain {
    type Target = Elements;

    fn deref(&self) -> &Elements {
        &self.0
    }
}

impl Deref for Var {
    type Target = VarInfo;

    fn deref(&self) -> &VarInfo {
        &self.0
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Self) -> bool {
        self.variable.id == other.variable.id
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.variable.id.hash(state);
    }
}
