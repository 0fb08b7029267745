//! Shell completions and the manual page. Both come from the arguments, so they cannot drift.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::Man;

use super::invocation::{Exit, Invocation};
use crate::Result;

#[derive(Args)]
#[command(
    after_help = "Example:\n  groundsel completions bash > ~/.local/share/bash-completion/completions/groundsel"
)]
pub(super) struct Completions {
    shell: Shell,
}

#[derive(Args)]
#[command(after_help = "Example:\n  groundsel man > ~/.local/share/man/man1/groundsel.1")]
pub(super) struct Manual {}

impl Completions {
    pub fn execute(&self, mut program: Command, run: &Invocation) -> Result<Exit> {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "groundsel", &mut script);
        run.console.print(|out| out.write_all(&script)).map(|()| Exit::Done)
    }
}

impl Manual {
    pub fn execute(&self, program: Command, run: &Invocation) -> Result<Exit> {
        run.console.print(|out| page(program, out)).map(|()| Exit::Done)
    }
}

/// One page, with a section for each command.
fn page(program: Command, out: &mut dyn Write) -> io::Result<()> {
    let program = program.disable_help_subcommand(true);
    let man = Man::new(program.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_options_section(out)?;
    for command in program.get_subcommands() {
        let name = command.get_name();
        let man = Man::new(command.clone().bin_name(format!("groundsel {name}")));
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        man.render_extra_section(&mut sections)?;
        let subsections = String::from_utf8_lossy(&sections).replace(".SH ", ".SS ");
        write!(out, ".SH \"GROUNDSEL {}\"\n{subsections}", name.to_uppercase())?;
    }
    Ok(())
}
