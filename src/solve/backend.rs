//! The solvers that a user can choose from.

/// A SAT solver.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// CaDiCaL, which is built in.
    #[default]
    Cadical,
    /// Varisat, which is built in.
    Varisat,
    /// An outside DIMACS solver. The command is split into words, and run without a shell.
    Command(String),
}

impl Solver {
    /// The solvers that need no command, each with its name under `--solver`.
    pub fn built_in() -> impl Iterator<Item = (&'static str, Self)> {
        [("cadical", Self::Cadical), ("varisat", Self::Varisat)].into_iter()
    }
}
