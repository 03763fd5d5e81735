//! Sends instances to a coordinator.
//!
//! A folder may not fit in memory. It is read once to be checked, and again, a file at a time, to be sent.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use evenload_problem::input::{Input, TimeStyle};
use evenload_problem::{Case, Tags};
use evenload_proto::v1;
use prost::Message;
use sha2::{Digest, Sha256};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;

use crate::input_args::{InputArgs, show_notes};
use crate::remote::{Client, refused};

/// A message holds about this many jobs, each instance counting as a hundred more.
const JOBS_PER_MESSAGE: usize = 500_000;

/// Instances that have all been read once, with no error.
pub(crate) struct Upload {
    input: InputArgs,
    /// For the instances that name none.
    dataset: Option<String>,
    sources: Vec<Source>,
    pub(crate) digest: [u8; 32],
}

enum Source {
    Folder(PathBuf),
    /// A file may be a pipe, which cannot be read twice.
    Kept(Vec<Labelled>),
}

type Labelled = (Case, (TimeStyle, Tags));

impl Upload {
    /// Reads files, folders and `-`. What was skipped or assumed goes to stderr.
    pub(crate) fn check(input: InputArgs, paths: &[PathBuf], dataset: Option<String>) -> Result<Self> {
        let (mut digest, mut sources) = (Sha256::new(), Vec::new());
        for path in paths {
            let mut kept = (path == Path::new("-") || !path.is_dir()).then(Vec::new);
            input.read_in_parts(path, &mut |part| {
                show_notes(&part.notes);
                part.cases.iter().for_each(|case| drop(digested(case.clone(), &dataset, &mut digest)));
                if let Some(kept) = &mut kept {
                    kept.extend(labelled(part));
                }
                ControlFlow::Continue(())
            })?;
            sources.push(kept.map_or_else(|| Source::Folder(path.clone()), Source::Kept));
        }
        Ok(Self { input, dataset, sources, digest: digest.finalize().into() })
    }

    /// Adds the instances to `set`: all of them, or none.
    pub(crate) async fn send(self, client: &mut Client, set: &str) -> Result<v1::ImportInstancesResponse> {
        let (sender, receiver) = mpsc::channel(2);
        let first = v1::ImportInstancesRequest { instance_set: set.to_owned(), ..Default::default() };
        let reading = tokio::task::spawn_blocking(move || self.write_messages(first, &sender));
        let answer = client.import_instances(ReceiverStream::new(receiver)).await;
        // A failed read ends the stream with no `commit`, and says more than the refusal of that.
        if answer.as_ref().is_err_and(|status| status.code() == tonic::Code::InvalidArgument) {
            reading.await??;
        }
        Ok(answer.map_err(refused)?.into_inner())
    }

    /// Ends early, with no error, if the coordinator stops listening.
    fn write_messages(
        self,
        mut message: v1::ImportInstancesRequest,
        sender: &mpsc::Sender<v1::ImportInstancesRequest>,
    ) -> Result<()> {
        let (mut digest, mut jobs) = (Sha256::new(), 0);
        let mut add = |cases: Vec<Labelled>| {
            for (case, (style, tags)) in cases {
                if jobs >= JOBS_PER_MESSAGE {
                    jobs = 0;
                    if sender.blocking_send(std::mem::take(&mut message)).is_err() {
                        return ControlFlow::Break(());
                    }
                }
                jobs += 100 + case.instance.jobs();
                // The style and the tags are not digested: the digest names the set, and a released campaign resumes by that name.
                let time_style = evenload_report::time_style::name(style).to_owned();
                let tags = tags.into_iter().collect();
                message.instances.push(v1::NamedInstance {
                    time_style,
                    tags,
                    ..digested(case, &self.dataset, &mut digest)
                });
            }
            ControlFlow::Continue(())
        };
        for source in self.sources {
            match source {
                Source::Folder(path) => self.input.read_in_parts(&path, &mut |part| add(labelled(part)))?,
                Source::Kept(cases) => _ = add(cases),
            }
        }
        ensure!(
            sender.is_closed() || digest.finalize()[..] == self.digest,
            "the files changed while they were being imported; nothing was stored"
        );
        let _ = sender.blocking_send(v1::ImportInstancesRequest { commit: true, ..message });
        Ok(())
    }
}

fn labelled(input: Input) -> Vec<Labelled> {
    input.cases.into_iter().zip(input.styles.into_iter().zip(input.tags)).collect()
}

fn digested(mut case: Case, dataset: &Option<String>, digest: &mut Sha256) -> v1::NamedInstance {
    case.dataset = case.dataset.or_else(|| dataset.clone());
    let instance = v1::NamedInstance::from(case);
    digest.update(instance.encode_length_delimited_to_vec());
    instance
}

/// What the instances in a file or folder are called, if their user does not say.
pub(crate) fn name_for(path: &Path) -> String {
    if path == Path::new("-") {
        return "stdin".to_owned();
    }
    // `.` and `..` have a name only once resolved.
    let path =
        if path.file_name().is_some() { path.to_owned() } else { path.canonicalize().unwrap_or_default() };
    let name = if path.is_dir() { path.file_name() } else { path.file_stem() };
    name.map_or_else(|| "instances".to_owned(), |name| name.to_string_lossy().into_owned())
}
