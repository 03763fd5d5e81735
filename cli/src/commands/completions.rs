//! `evenload completions`: writes a shell's completion script.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

const EXAMPLES: &str = "\
Examples:
  evenload completions bash > ~/.local/share/bash-completion/completions/evenload
  evenload completions fish > ~/.config/fish/completions/evenload.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    // The generator panics if a write fails, as one to a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "evenload", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
