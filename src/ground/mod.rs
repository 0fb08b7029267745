//! From a specification and an instance to the store.
//!
//! [`run_stages`] is the list of stages, and each stage is one file. Definitions over given symbols
//! come first, since their results can guard. The sentences then become blocks that must not hold.
//! Those bound the searched symbols, whose atoms are numbered. Last, each block is planned and run.

mod bounds;
mod definitions;
mod execute;
mod extremes;
mod failures;
mod fallback;
mod fixpoint;
mod given;
mod grounding;
mod integers;
mod numbering;
mod options;
mod record;
mod relevance;
mod sentences;
mod setting;
mod size;
mod store;
mod stream;
#[cfg(test)]
mod testing;
mod theory;
mod tighten;
mod unlimited;
mod valueless;
mod witness;

use execute::Executor;
pub(crate) use options::GroundOptions;
use setting::Setting;
pub(crate) use store::*;

use crate::catalogue::EncodedInstance;
use crate::diagnostic::{ErrorCode, Result, Warning};
use crate::engine::Engine;
use crate::logic::{Role, TypedSpecification};
use crate::passes::Pass;
use crate::rewrite::integers::{Keeping, keep_numbers};
use crate::rewrite::signature::Signature;

const WITH_ATOMS: &str = "grounding again with an atom for each value";

/// With a query, the store has its answer and no constraints.
pub(crate) fn ground(
    specification: &TypedSpecification,
    instance: &EncodedInstance,
    engine: &dyn Engine,
    options: &GroundOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Store> {
    let before = warnings.len();
    let mut signature = Signature::new(specification, instance)?;
    let kept = keep_numbers(specification, &mut signature, &options.passes, options.keeping);
    let expected: &[_] = if signature.keeps_numbers { &[ErrorCode::TooLarge] } else { &[] };
    let Some(rewritten) = fallback::attempt(kept, expected, WITH_ATOMS)? else {
        let listing = GroundOptions { keeping: Keeping::OnlyTheWidest, ..options.clone() };
        return ground(specification, instance, engine, &listing, warnings);
    };
    let grounded = rewritten.as_deref().unwrap_or(specification);
    let (passes, keeps_numbers) = (&options.passes, signature.keeps_numbers);
    let wide = extremes::are_near(grounded, &signature, passes);
    let executor = Executor::new(engine, grounded, passes, wide);
    let error = match run_stages([specification, grounded], signature, executor, options, warnings)
    {
        Ok(store) => return Ok(store),
        Err(error) => error,
    };
    let mut other = options.clone();
    let (expected, instead): (&[_], _) = if keeps_numbers {
        // Atoms can give their values to a variable over all of `Int`, and store no bound.
        other.keeping = Keeping::OnlyTheWidest;
        (&[ErrorCode::Specification, ErrorCode::Overflow], WITH_ATOMS)
    } else if wide && passes.has(Pass::Order) {
        // An order encoding stores the sides of a comparison, and without it they are only compared.
        other.passes.disable(Pass::Order);
        (&[ErrorCode::Overflow], "grounding again with no order encoding")
    } else {
        return Err(error);
    };
    fallback::attempt(Err::<(), _>(error.clone()), expected, instead)?;
    warnings.truncate(before);
    ground(specification, instance, engine, &other, warnings).map_err(|again| match again.code() {
        ErrorCode::Specification | ErrorCode::TooLarge if keeps_numbers => error,
        _ => again,
    })
}

fn run_stages(
    [written, specification]: [&TypedSpecification; 2],
    mut signature: Signature,
    mut executor: Executor,
    options: &GroundOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Store> {
    given::complete(specification, &mut signature, &mut executor)?;
    let (meanings, theory) = definitions::settle(specification, &mut signature, &mut executor)?;
    let setting =
        &Setting { specification, signature: &signature, meanings, passes: &options.passes };
    unlimited::refuse_reals(specification, &signature)?;
    let mut theory = sentences::gather(setting, theory, &mut executor.store.origins);

    let mut bounds = bounds::find(setting, &theory, &mut executor)?;
    // A hidden symbol may yet be limited to its relevant atoms.
    unlimited::refuse(&signature, &bounds, |role| role != Role::Hidden)?;
    valueless::warn(setting, &bounds, &mut executor, warnings)?;
    warnings.extend(failures::check(written, setting, &mut executor)?);
    if options.relevant_only {
        (bounds, executor.store.abridged) =
            relevance::narrow(setting, &theory, bounds, &mut executor)?;
    }
    unlimited::refuse(&signature, &bounds, |_| true)?;

    let mut numbering = numbering::number(setting, &bounds, options, &mut executor)?;
    integers::declare(setting, &bounds, &mut numbering, &mut theory, &mut executor)?;
    executor.dry = options.dry_run;
    match &specification.query {
        Some(query) => grounding::answer(query, setting, &numbering, executor),
        None => grounding::theory(&theory, setting, &numbering, options.inspect, executor),
    }
}
