//! The three meanings of a definition, each from the one step that applies all of its rules.
//!
//! A defined function is its graph. That the graph is a function follows from its being equal to
//! the structure's.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::evaluate::Truth;
use super::{Definition, Evaluator, Mode, Structure, SymbolId, Theory, Value};

/// The defined atoms that are not false: a symbol, a cell and a value.
type Atoms = BTreeMap<(SymbolId, usize, Value), Truth>;

/// A definition, with the structure that gives its parameters.
struct Induction<'a> {
    theory: &'a Theory,
    definition: &'a Definition,
    parameters: &'a Structure,
}

pub fn holds(theory: &Theory, definition: &Definition, structure: &Structure) -> bool {
    let induction = Induction { theory, definition, parameters: structure };
    let claimed = induction.atoms_of_parameters();
    let supported = induction.step(&claimed) == claimed;
    supported
        && match definition.mode {
            Mode::Completion => true,
            Mode::Stable => induction.derive(unknown(&claimed)) == claimed,
            Mode::WellFounded | Mode::Equations => induction.well_founded() == claimed,
        }
}

/// The structure with the well-founded model in place of the defined symbols, if it is two-valued.
pub fn model(theory: &Theory, definition: &Definition, from: &Structure) -> Option<Structure> {
    let induction = Induction { theory, definition, parameters: from };
    let atoms = induction.well_founded();
    atoms.values().all(|&truth| truth == Truth::True).then(|| induction.structure(&atoms))
}

impl Induction<'_> {
    /// From nothing known: derive what is true, drop the greatest unfounded set, and repeat.
    ///
    /// The graph of a function into `Int`, `Real` or a wide type starts empty. That is right only
    /// because the generators never put such a function under a negation in its own definition.
    fn well_founded(&self) -> Atoms {
        let mut atoms = Atoms::new();
        for head in self.definition.heads() {
            for cell in 0..self.theory.symbol(head).cells.len() {
                let values = self.theory.values(head).unwrap_or_default();
                atoms.extend(values.into_iter().map(|value| ((head, cell, value), Truth::Unknown)));
            }
        }
        loop {
            atoms = self.derive(atoms);
            let founded = self.without_unfounded(&atoms);
            if founded == atoms {
                return atoms;
            }
            atoms = founded;
        }
    }

    /// Makes true each atom with a true body, until there are no more.
    fn derive(&self, mut atoms: Atoms) -> Atoms {
        loop {
            let before = atoms.clone();
            atoms.extend(self.step(&before).into_iter().filter(|&(_, body)| body == Truth::True));
            if atoms == before {
                return atoms;
            }
        }
    }

    /// Supposes every unknown atom false, and takes that back for each whose body is then not false.
    fn without_unfounded(&self, atoms: &Atoms) -> Atoms {
        let mut kept = atoms.clone();
        kept.retain(|_, truth| *truth == Truth::True);
        loop {
            let before = kept.len();
            let possible = self.step(&kept).into_keys();
            kept.extend(possible.filter_map(|atom| Some((atom, *atoms.get(&atom)?))));
            if kept.len() == before {
                return kept;
            }
        }
    }

    /// For each atom, the greatest truth of a body that derives it.
    fn step(&self, atoms: &Atoms) -> Atoms {
        let structure = self.structure(atoms);
        let mut evaluator = Evaluator::new(self.theory, &structure);
        let mut derived = Atoms::new();
        for rule in &self.definition.rules {
            evaluator.bind(&rule.binders, Truth::True, &mut |evaluator, within| {
                let body = within.min(evaluator.truth(&rule.body));
                if body == Truth::False {
                    return false;
                }
                for (cell, there) in evaluator.cells(rule.head, &rule.arguments) {
                    for (value, has) in evaluator.values(&rule.value) {
                        if self.theory.admits(rule.head, value) {
                            let known = derived.entry((rule.head, cell, value));
                            let known = known.or_insert(Truth::False);
                            *known = body.min(there).min(has).max(*known);
                        }
                    }
                }
                false
            });
        }
        derived
    }

    fn structure(&self, atoms: &Atoms) -> Structure {
        let mut structure = self.parameters.clone();
        for head in self.definition.heads() {
            structure.0[head.0] = Rc::new(vec![Vec::new(); self.theory.symbol(head).cells.len()]);
        }
        for (&(head, cell, value), &truth) in atoms {
            Rc::make_mut(&mut structure.0[head.0])[cell].push((value, truth));
        }
        structure
    }

    fn atoms_of_parameters(&self) -> Atoms {
        let mut atoms = Atoms::new();
        for head in self.definition.heads() {
            for (cell, values) in self.parameters.0[head.0].iter().enumerate() {
                atoms.extend(values.iter().map(|&(value, truth)| ((head, cell, value), truth)));
            }
        }
        atoms
    }
}

fn unknown(atoms: &Atoms) -> Atoms {
    atoms.keys().map(|&atom| (atom, Truth::Unknown)).collect()
}

/// The evaluator itself, on the definitions that tell the three meanings apart.
#[test]
fn textbook_definitions_have_their_models() {
    use super::{Cell, Codomain, Extent, Formula, Rule, Symbol, Term};

    let proposition = |name: &str| Symbol {
        name: name.to_owned(),
        arguments: Vec::new(),
        codomain: Codomain::Bool,
        extent: Extent::Total,
        cells: vec![Cell::Unknown],
        given: false,
        dropped: false,
        confinement: Default::default(),
    };
    let atom = |id| Formula::Atom(SymbolId(id), Vec::new());
    let (p, q, no) = (|| atom(0), || atom(1), || Formula::Truth(false));
    // The bodies of p and of q, then the numbers of well-founded, stable and completion models.
    let table = [
        ([p(), no()], [1, 1, 2]),
        ([!!p(), no()], [1, 1, 2]),
        ([!p(), no()], [0, 0, 0]),
        ([Formula::Or(vec![p(), !p()]), no()], [0, 0, 1]),
        ([q(), p()], [1, 1, 2]),
        ([!q(), !p()], [0, 2, 2]),
        ([!q(), q()], [1, 1, 2]),
        ([Formula::Or(vec![!q(), !p()]), !p()], [0, 1, 1]),
    ];
    for (bodies, counts) in table {
        for (mode, count) in [Mode::WellFounded, Mode::Stable, Mode::Completion].iter().zip(counts)
        {
            let rules = bodies.iter().cloned().enumerate().map(|(head, body)| Rule {
                binders: Vec::new(),
                head: SymbolId(head),
                arguments: Vec::new(),
                value: Term::Value(Value::True),
                body,
            });
            let definition =
                Formula::Definition(Definition { mode: *mode, rules: rules.collect() });
            for sentence in [definition.clone(), !!definition] {
                let symbols = vec![proposition("p"), proposition("q")];
                let theory = Theory { symbols, sentences: vec![sentence], ..Theory::default() };
                assert_eq!(super::solutions(&theory).unwrap().len(), count, "{theory}");
            }
        }
    }
}
