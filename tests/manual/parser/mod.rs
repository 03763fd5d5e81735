//! The manual's tests that need the command-line parser itself, and so are compiled into the binary's own tests.

mod command_lines;
mod commands_page;
#[path = "../pages.rs"]
#[expect(dead_code, reason = "the links and the examples' output are for the test `manual`")]
mod pages;

use clap::{Command, CommandFactory};

/// Every command that a user can see, each before its subcommands.
fn commands() -> Vec<Command> {
    fn below(parent: &Command) -> Vec<Command> {
        let visible = parent.get_subcommands().filter(|it| !it.is_hide_set() && it.get_name() != "help");
        visible.flat_map(|command| [vec![command.clone()], below(command)].concat()).collect()
    }
    let mut top = crate::Cli::command();
    top.build();
    below(&top)
}
