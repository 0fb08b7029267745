//! Reads the vocabulary. All types are declared before any is looked up, and all symbols before any
//! domain is, so the order of the declarations does not matter.
//!
//! A type with no declared parent takes one from its elements: `type T := {1..3}` is read as
//! `type T := {1..3} <: Int`, and so has arithmetic.

use super::domain::domain_sentences;
use super::names::DeclaredNames;
use super::structure::enumerate;
use super::tally::CheckTally;
use crate::diagnostic::{Error, Result};
use crate::logic::{Clock, Item, Role, Sort, Symbol, SymbolId, TypeId, TypedSpecification, Value};
use crate::syntax::lexer::Notation;
use crate::syntax::texts::Texts;
use crate::syntax::tree::{DataStatement, Name, WrittenDeclaration, WrittenSignature};
use crate::syntax::{limits, literal};

/// Adds to `checked` the elements that types list, and the sentences for declared domains.
pub(super) fn declare(
    declarations: Vec<WrittenDeclaration>,
    texts: &Texts,
    notation: Notation,
    checked: &mut TypedSpecification,
    tally: &mut CheckTally,
) -> Result<DeclaredNames> {
    let mut names = DeclaredNames::new(notation);
    let (mut types, mut signatures, mut variables) = (Vec::new(), Vec::new(), Vec::new());
    for declaration in declarations {
        match declaration {
            WrittenDeclaration::Type { name, parent, elements } => {
                types.push((names.declare_type(name)?, parent, elements));
            }
            WrittenDeclaration::Symbol(signature) => signatures.push(signature),
            WrittenDeclaration::Variable { name, sort } => variables.push((name, sort)),
            WrittenDeclaration::Import(_) => {}
        }
    }
    for (id, parent, elements) in &types {
        names.vocabulary.types[id.0].parent = match parent {
            Some(parent) => Some(parent_of(*id, parent, &names)?),
            None => elements.as_ref().and_then(listed_sort),
        };
    }
    check_subtype_depth(&names)?;
    for (id, _, elements) in types {
        if let Some(elements) = elements {
            checked.structure.enumerations.push(enumerate(id, elements, true, &mut names)?);
        }
    }
    texts.held.iter().for_each(|(root, value)| names.elements.add_held(*root, value));
    for (name, sort) in variables {
        names.variable_sorts.insert(name.text, names.sort(&sort)?);
    }
    let ids: Result<Vec<_>> =
        signatures.iter().map(|one| declare_symbol(one, &mut names)).collect();
    for (id, signature) in ids?.into_iter().zip(&signatures) {
        let mut domain = signature.domain.clone();
        if signature.partial && domain.is_empty() {
            domain.extend(declare_domain(signature, texts, &mut names)?);
        }
        names.with_domain.extend((!domain.is_empty()).then_some(id));
        checked.sentences.extend(domain_sentences(id, &domain, signature, &names, tally)?);
    }
    Ok(names)
}

fn parent_of(child: TypeId, name: &Name, names: &DeclaredNames) -> Result<Sort> {
    // `type Date <: Date` is a type of dates, and so for the clocks.
    let clock = Clock::ALL.into_iter().find(|clock| clock.name() == name.text);
    let parent = match names.sort(name)? {
        Sort::Type(id) if id == child && name.text == "Date" => Sort::Date,
        own if own == Sort::Type(child) => clock.map_or(own, Sort::Clock),
        parent => parent,
    };
    if parent == Sort::Bool {
        return Err(Error::specification("a subtype of `Bool` is not supported")
            .at(&name.span, "use `Bool` itself"));
    }
    let mut ancestors = names.vocabulary.ancestors(parent).take(limits::DEPTH);
    if ancestors.any(|sort| sort == Sort::Type(child)) {
        let child = &names.vocabulary[child].name;
        return Err(Error::specification(format!("`{child}` is declared to be part of itself"))
            .at(&name.span, "this closes the circle"));
    }
    Ok(parent)
}

fn check_subtype_depth(names: &DeclaredNames) -> Result<()> {
    let vocabulary = &names.vocabulary;
    let deep = |&id: &TypeId| vocabulary.ancestors(Sort::Type(id)).nth(limits::DEPTH).is_some();
    let Some(id) = vocabulary.type_ids().find(deep) else { return Ok(()) };
    let text = format!("this type has {} supertypes or more, which is the limit", limits::DEPTH);
    Err(Error::too_large(text).at(&vocabulary[id].span, ""))
}

fn declare_symbol(signature: &WrittenSignature, names: &mut DeclaredNames) -> Result<SymbolId> {
    let WrittenSignature { name, role, .. } = signature;
    names.check_new(name)?;
    if signature.arguments.len() > limits::ARITY {
        return Err(limits::too_many_arguments(&name.text, &name.span));
    }
    let arguments = signature.arguments.iter().map(|sort| names.sort(sort));
    let result = signature.result.as_ref().map(|sort| names.sort(sort)).transpose()?;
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
    Ok(names.add_symbol(symbol))
}

/// A `partial` function `f` brings the predicate `dom_f`. It is grounded only if it is named.
fn declare_domain(
    function: &WrittenSignature,
    texts: &Texts,
    names: &mut DeclaredNames,
) -> Result<Option<Name>> {
    let text = format!("dom_{}", function.name.text);
    let files = std::iter::once(&texts.spec).chain(&texts.more).map(|source| &source.text);
    let objectives = texts.objectives.iter().map(|objective| &objective.0);
    let mut everything = files.chain(&texts.sets).chain(objectives).chain(&texts.query);
    if names.symbols.contains_key(&text) || !everything.any(|whole| whole.contains(&text)) {
        return Ok(None);
    }
    let name = Name { text, span: function.name.span.clone() };
    let (result, codomain, partial, role) = (None, None, false, Role::Auxiliary);
    let predicate = WrittenSignature {
        name: name.clone(),
        result,
        codomain,
        partial,
        role,
        ..function.clone()
    };
    declare_symbol(&predicate, names)?;
    Ok(Some(name))
}

/// The built-in sort that all the listed values have. An empty list counts as integers.
fn listed_sort(elements: &DataStatement) -> Option<Sort> {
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
