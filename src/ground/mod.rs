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
use crate::rewrite::signature::Signature;

/// With a query, the store has its answer and no constraints.
pub(crate) fn ground(
    specification: &TypedSpecification,
    instance: &EncodedInstance,
    engine: &dyn Engine,
    options: &GroundOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Store> {
    let (passes, before) = (&options.passes, warnings.len());
    let signature = Signature::new(specification, instance)?;
    let wide = extremes::are_near(specification, &signature, passes);
    let executor = Executor::new(engine, specification, passes, wide);
    let grounded = run_stages(specification, signature, executor, options, warnings);
    if !wide || !passes.has(Pass::Order) {
        return grounded;
    }
    // An order encoding stores the sides of a comparison, and without it they are only compared.
    let instead = "grounding again with no order encoding";
    if let Some(store) = fallback::attempt(grounded, &[ErrorCode::Overflow], instead)? {
        return Ok(store);
    }
    let mut options = options.clone();
    options.passes.disable(Pass::Order);
    warnings.truncate(before);
    ground(specification, instance, engine, &options, warnings)
}

fn run_stages(
    specification: &TypedSpecification,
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
    let theory = sentences::gather(setting, theory, &mut executor.store.origins);

    let mut bounds = bounds::find(setting, &theory, &mut executor)?;
    // A hidden symbol may yet be limited to its relevant atoms.
    unlimited::refuse(&signature, &bounds, |role| role != Role::Hidden)?;
    valueless::warn(setting, &bounds, &mut executor, warnings)?;
    warnings.extend(failures::check(setting, &mut executor)?);
    if options.relevant_only {
        (bounds, executor.store.abridged) =
            relevance::narrow(setting, &theory, bounds, &mut executor)?;
    }
    unlimited::refuse(&signature, &bounds, |_| true)?;

    let numbering = numbering::number(setting, &bounds, options, &mut executor)?;
    executor.dry = options.dry_run;
    match &specification.query {
        Some(query) => grounding::answer(query, setting, &numbering, executor),
        None => grounding::theory(&theory, setting, &numbering, options.inspect, executor),
    }
}
