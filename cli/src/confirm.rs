//! Asks before something is deleted.

use std::io::{self, Write};

use anyhow::{Result, anyhow};

use crate::exit::bad_input;

#[derive(clap::Args)]
pub(crate) struct ConfirmArgs {
    /// Delete without asking
    #[arg(long, short)]
    yes: bool,
}

impl ConfirmArgs {
    /// Says `what` would go, and succeeds only if the user agrees.
    pub(crate) async fn ask(&self, what: &str) -> Result<()> {
        write!(
            io::stderr(),
            "This deletes {what}, for good.{}",
            if self.yes { "\n" } else { " Go on? [y/N] " }
        )?;
        if self.yes {
            return Ok(());
        }
        match tokio::task::spawn_blocking(|| io::stdin().lines().next()).await?.transpose()? {
            Some(answer) if ["y", "yes"].contains(&&*answer.trim().to_lowercase()) => Ok(()),
            Some(_) => Err(anyhow!("nothing was deleted")),
            None => {
                writeln!(io::stderr())?;
                Err(bad_input(anyhow!(
                    "there was no answer, so nothing was deleted; --yes deletes without asking"
                )))
            }
        }
    }
}
