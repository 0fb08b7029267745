//! The vocabulary. Types come first, so the order of declarations does not matter.

use super::Checker;
use crate::diagnostic::{Error, Result};
use crate::logic::{Clock, Item, Sort, Symbol, SymbolId, Type, TypeId, Value};
use crate::syntax::tree::{Declaration, Name, Signature, Statement};
use crate::syntax::{Texts, limits, literal};

impl Checker<'_> {
    pub fn declare(&mut self, declarations: Vec<Declaration>, texts: &Texts) -> Result<()> {
        let (mut types, mut signatures, mut variables) = (Vec::new(), Vec::new(), Vec::new());
        for declaration in declarations {
            match declaration {
                Declaration::Type { name, parent, elements } => {
                    types.push((self.declare_type(name)?, parent, elements));
                }
                Declaration::Symbol(signature) => signatures.push(signature),
                Declaration::Variable { name, sort } => variables.push((name, sort)),
                Declaration::Import(_) => {}
            }
        }
        for (id, parent, elements) in &types {
            self.specification.vocabulary.types[id.0].parent = match parent {
                Some(parent) => Some(self.parent(*id, parent)?),
                None => elements.as_ref().and_then(listed_sort),
            };
        }
        self.check_subtype_depth()?;
        for (id, _, elements) in types {
            elements.map_or(Ok(()), |elements| self.enumerate(id, elements, true))?;
        }
        texts.held.iter().for_each(|(root, value)| self.elements.add_held(*root, value));
        for (name, sort) in variables {
            self.variable_sorts.insert(name.text, self.sort(&sort)?);
        }
        let ids: Result<Vec<_>> = signatures.iter().map(|one| self.declare_symbol(one)).collect();
        for (id, signature) in ids?.into_iter().zip(&signatures) {
            self.state_domain(id, signature, texts)?;
        }
        Ok(())
    }

    fn declare_type(&mut self, name: Name) -> Result<TypeId> {
        self.check_new(&name)?;
        let declared =
            Type { name: name.text.clone(), span: name.span, parent: None, hidden: false };
        let id = self.specification.vocabulary.add_type(declared);
        self.types.insert(name.text, id);
        Ok(id)
    }

    fn check_new(&self, name: &Name) -> Result<()> {
        let vocabulary = self.vocabulary();
        let as_type = self.types.get(&name.text).map(|&id| &vocabulary[id].span);
        let as_symbol = self.symbols.get(&name.text).map(|&id| &vocabulary[id].span);
        if let Some(first) = as_type.or(as_symbol) {
            return Err(Error::specification(format!("`{}` is declared twice", name.text))
                .at(&name.span, "rename this one, or remove it")
                .at(first, "first declared here"));
        }
        if ["Bool", "𝔹", "Int", "ℤ", "Real", "ℝ", "true", "false"].contains(&name.text.as_str())
        {
            return Err(Error::specification(format!("`{}` is built in", name.text))
                .at(&name.span, "choose another name"));
        }
        Ok(())
    }

    fn parent(&self, child: TypeId, name: &Name) -> Result<Sort> {
        // `type Date <: Date` is a type of dates, and so for the clocks.
        let clock = Clock::ALL.into_iter().find(|clock| clock.name() == name.text);
        let parent = match self.sort(name)? {
            Sort::Type(id) if id == child && name.text == "Date" => Sort::Date,
            own if own == Sort::Type(child) => clock.map_or(own, Sort::Clock),
            parent => parent,
        };
        if parent == Sort::Bool {
            return Err(Error::specification("a subtype of `Bool` is not supported")
                .at(&name.span, "use `Bool` itself"));
        }
        let mut ancestors = self.vocabulary().ancestors(parent).take(limits::DEPTH);
        if ancestors.any(|sort| sort == Sort::Type(child)) {
            let child = &self.vocabulary()[child].name;
            return Err(Error::specification(format!(
                "`{child}` is declared to be part of itself"
            ))
            .at(&name.span, "this closes the circle"));
        }
        Ok(parent)
    }

    fn check_subtype_depth(&self) -> Result<()> {
        let vocabulary = self.vocabulary();
        let deep = |&id: &TypeId| vocabulary.ancestors(Sort::Type(id)).nth(limits::DEPTH).is_some();
        let Some(id) = vocabulary.type_ids().find(deep) else { return Ok(()) };
        let text =
            format!("this type has {} supertypes or more, which is the limit", limits::DEPTH);
        Err(Error::specification(text).at(&vocabulary[id].span, ""))
    }

    pub(super) fn declare_symbol(&mut self, signature: &Signature) -> Result<SymbolId> {
        let Signature { name, role, .. } = signature;
        self.check_new(name)?;
        if signature.arguments.len() > limits::ARITY {
            return Err(limits::too_many_arguments(&name.text, &name.span));
        }
        let arguments = signature.arguments.iter().map(|sort| self.sort(sort));
        let result = signature.result.as_ref().map(|sort| self.sort(sort)).transpose()?;
        let symbol = Symbol {
            name: name.text.clone(),
            span: name.span.clone(),
            arguments: arguments.collect::<Result<_>>()?,
            result: result.filter(|&sort| sort != Sort::Bool),
            partial: signature.partial || !signature.domain.is_empty(),
            role: *role,
        };
        if symbol.result.is_none() && (symbol.partial || signature.codomain.is_some()) {
            return Err(Error::specification(
                "a predicate with a domain or a codomain is not supported",
            )
            .at(&signature.span, "")
            .hint("say it in a sentence: `!x: p(x) => domain(x).`"));
        }
        let id = self.specification.vocabulary.add_symbol(symbol);
        self.symbols.insert(name.text.clone(), id);
        Ok(id)
    }
}

/// The built-in sort that all the listed values have. An empty list counts as integers.
fn listed_sort(elements: &Statement) -> Option<Sort> {
    let mut sort = None;
    for entry in elements.entries.iter().flatten() {
        let value = match &entry.item {
            Item::Tuple(values, _) => values.first()?,
            Item::Range(first, ..) => first,
        };
        sort = Some(match (sort, literal::as_number(value.clone())) {
            (None | Some(Sort::Int), Value::Int(_)) => Sort::Int,
            (None | Some(Sort::Int | Sort::Real), Value::Int(_) | Value::Decimal(_)) => Sort::Real,
            (None | Some(Sort::Date), Value::Date(_)) => Sort::Date,
            (_, value) => {
                let own = Sort::Clock(value.as_clock()?.0);
                sort.is_none_or(|sort| sort == own).then_some(own)?
            }
        });
    }
    sort.or(Some(Sort::Int))
}
