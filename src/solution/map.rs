//! The variable map. An atom's id is its variable, and variable 1 stands for all the certain atoms.

use std::io::{self, Write};

use super::Decoder;

impl Decoder {
    pub fn write_map(&self, out: impl Write) -> io::Result<()> {
        let mut csv = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out);
        csv.write_record(["variable", "symbol", "arguments"]).map_err(io_cause)?;
        let (mut number, mut arguments) = (itoa::Buffer::new(), Vec::new());
        for symbol in self.symbols() {
            let heading = symbol.heading();
            for (id, tuple) in symbol.atoms() {
                arguments.clear();
                serde_json::to_writer(&mut arguments, &heading.row(tuple))?;
                let record = [number.format(id).as_bytes(), heading.name.as_bytes(), &arguments];
                csv.write_record(record).map_err(io_cause)?;
            }
        }
        csv.flush()
    }
}

/// Keeps the kind of the failure, so that a closed pipe is known for one.
fn io_cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}
