//! One module a command, each with its `Args` and its `run`.

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {}
    }

    /// Whether the command runs unattended, so that its log is all that tells what it does.
    pub(crate) fn is_service(&self) -> bool {
        false
    }
}
