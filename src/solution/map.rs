//! The variable map. An atom's id is its variable, and variable 1 stands for all the certain atoms.
//! A tuple that holds integer variables has the variables that the CNF added for it.

use std::io::{self, Write};

use itertools::Itertools;

use super::{AtomTable, Decoder};
use crate::solve::{BySymbol, NumberedTuple, TupleVariables};
use crate::table::Heading;

struct MapWriter<W: Write> {
    csv: csv::Writer<W>,
    arguments: Vec<u8>,
}

impl Decoder {
    /// The tuples of the symbols that hold integer variables.
    pub fn numbered_tuples(&self) -> BySymbol<NumberedTuple> {
        let tuples = |symbol: &AtomTable| {
            let variables = |tuple: &[i64]| symbol.numbers.iter().map(|&at| tuple[at]).collect();
            let each = |(atom, tuple)| NumberedTuple { atom, variables: variables(tuple) };
            symbol.atoms().map(each).collect()
        };
        self.symbols().iter().filter(|symbol| !symbol.numbers.is_empty()).map(tuples).collect()
    }

    /// `numbered` is what the CNF made of [`Self::numbered_tuples`].
    pub fn write_map(&self, numbered: &[Vec<TupleVariables>], out: impl Write) -> io::Result<()> {
        let csv = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out);
        let (mut map, mut numbered) =
            (MapWriter { csv, arguments: Vec::new() }, numbered.iter().flatten());
        map.csv.write_record(["variable", "symbol", "arguments"]).map_err(io_cause)?;
        for symbol in self.symbols() {
            for (id, tuple) in symbol.atoms() {
                if symbol.numbers.is_empty() {
                    map.atom(id, symbol.heading(), tuple)?;
                } else {
                    map.numbers(id, symbol, tuple, numbered.next().expect("each was encoded"))?;
                }
            }
        }
        map.csv.flush()
    }
}

impl<W: Write> MapWriter<W> {
    fn atom(&mut self, variable: i64, heading: &Heading, tuple: &[i64]) -> io::Result<()> {
        self.arguments.clear();
        serde_json::to_writer(&mut self.arguments, &heading.row(tuple))?;
        self.record(variable, heading)
    }

    fn numbers(
        &mut self,
        atom: i64,
        symbol: &AtomTable,
        tuple: &[i64],
        variables: &TupleVariables,
    ) -> io::Result<()> {
        let (heading, mut tuple) = (symbol.heading(), tuple.to_vec());
        match variables {
            TupleVariables::Impossible => {}
            TupleVariables::Values { first, codes } => {
                let combinations = codes.iter().map(|own| own.iter()).multi_cartesian_product();
                for (variable, combination) in (*first..).zip(combinations) {
                    symbol.numbers.iter().zip(combination).for_each(|(&at, &it)| tuple[at] = it);
                    self.atom(variable, heading, &tuple)?;
                }
            }
            TupleVariables::Digits { first, least, amounts } => {
                symbol.numbers.iter().zip(least).for_each(|(&at, &code)| tuple[at] = code);
                let cells = heading.cells(&tuple).map(|cell| serde_json::to_string(&cell));
                let mut cells: Vec<String> = cells.try_collect()?;
                for &at in &symbol.numbers {
                    cells[at] = format!("{{\"least\":{}}}", cells[at]);
                }
                self.cells(atom, heading, &cells)?;
                let digits = symbol.numbers.iter().zip(amounts);
                let digits = digits.flat_map(|(&at, own)| own.iter().map(move |&it| (at, it)));
                for (variable, (at, amount)) in (*first..).zip(digits) {
                    symbol.numbers.iter().for_each(|&other| cells[other] = "null".to_owned());
                    cells[at] = format!("{{\"plus\":{}}}", heading.codebooks[at].amount(amount));
                    self.cells(variable, heading, &cells)?;
                }
            }
        }
        Ok(())
    }

    fn cells(&mut self, variable: i64, heading: &Heading, cells: &[String]) -> io::Result<()> {
        self.arguments = format!("[{}]", cells.join(",")).into_bytes();
        self.record(variable, heading)
    }

    fn record(&mut self, variable: i64, heading: &Heading) -> io::Result<()> {
        let mut number = itoa::Buffer::new();
        let record = [number.format(variable).as_bytes(), heading.name.as_bytes(), &self.arguments];
        self.csv.write_record(record).map_err(io_cause)
    }
}

/// Keeps the kind of the failure, so that a closed pipe is known for one.
fn io_cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}
