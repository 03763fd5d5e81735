//! `evenload show`: what each method did on one instance.

use std::io::{self, Write};

use anyhow::Result;
use evenload_proto::v1;

use crate::remote::{ManageArgs, refused};
use crate::table::terminal_width;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  evenload show sample dm-m3-n10-00")]
pub(crate) struct Args {
    /// The campaign's name
    campaign: String,
    /// The instance's name
    instance: String,

    #[command(flatten)]
    manage: ManageArgs,
}

pub(crate) fn run(Args { campaign, instance, manage }: Args) -> Result<()> {
    let request = v1::ShowInstanceRequest { campaign, instance, width: terminal_width() as u32 };
    let answer = manage.with_client(async |client| client.show_instance(request).await.map_err(refused))?;
    Ok(io::stdout().write_all(answer.get_ref().text.as_bytes())?)
}
