//! The integration tests. They share one binary, since linking DuckDB is slow.

mod bad_input;
mod commands;
mod counts;
mod data;
mod diagnosis;
mod dimacs;
mod examples;
mod extremes;
mod first_steps;
mod grounding;
mod grounding_size;
mod language;
mod layers;
mod library;
mod limits;
mod manual;
mod maps;
mod naive;
mod numbers;
mod outputs;
mod outside_solver;
mod papers;
mod proofs;
mod random_theories;
mod recursion;
mod sql_language;
mod stages;
mod support;
mod wide_diagnosis;
mod workspace;

// The command line is compiled here too, where it sees only what any other program can.
// `layers` checks its paths, and this its use of methods and fields.
#[path = "../../src/cli/mod.rs"]
#[expect(dead_code, reason = "it is compiled, and not run")]
mod cli;
use groundsel::*;

/// The same as the program's.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
