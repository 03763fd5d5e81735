//! What the agent is told, and the solvers' files that it may ask for. All of it is JSON on standard input, so
//! no shell reads it and no command line shows it.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWrite};
use tokio::time::timeout;

use super::tunnel::{SILENCE_LIMIT, send_all};
use crate::cargo::{Cargo, digest, write_whole};
use crate::{LaunchError, Mission};

#[derive(Serialize, Deserialize)]
pub(super) struct Briefing {
    pub(super) tag: String,
    pub(super) place: String,
    /// The text of the join file.
    pub(super) join: String,
    pub(super) worker_flags: Vec<String>,
    declarations: Vec<PathBuf>,
    files: Vec<Listed>,
}

/// A file, by its path on the coordinator's machine.
#[derive(Clone, Serialize, Deserialize)]
struct Listed {
    path: PathBuf,
    digest: String,
    size: usize,
    is_program: bool,
}

/// The declarations, and the files that they pin.
pub(super) struct SolverFiles(Vec<(Listed, Vec<u8>)>);

impl SolverFiles {
    pub(super) fn read(mission: &Mission) -> Result<Self, LaunchError> {
        let read = |path: &PathBuf| {
            let Cargo { bytes, digest, is_program } = Cargo::read(path)?;
            Ok((Listed { path: path.clone(), digest, size: bytes.len(), is_program }, bytes))
        };
        mission.declarations.iter().chain(&mission.pinned_files).map(read).collect::<Result<_, _>>().map(Self)
    }
}

/// The launcher's side.
pub(super) async fn give(
    agent: &mut (impl AsyncBufRead + AsyncWrite + Unpin),
    mission: &Mission,
    place: String,
    SolverFiles(files): &SolverFiles,
) -> io::Result<()> {
    let briefing = Briefing {
        tag: mission.tag(),
        place,
        join: mission.join.to_json(),
        worker_flags: mission.worker_flags.clone(),
        declarations: mission.declarations.clone(),
        files: files.iter().map(|(listed, _)| listed.clone()).collect(),
    };
    send(agent, &briefing).await?;
    for index in receive::<Vec<usize>>(agent).await? {
        send_all(agent, &files.get(index).ok_or(io::ErrorKind::InvalidData)?.1).await?;
    }
    Ok(())
}

/// The agent's side. A host that has every file at its own path, as with a shared home, uses those, since more
/// may lie beside them. Otherwise the files are laid out below `cache` as they are below `/`.
pub(super) async fn take(
    launcher: &mut (impl AsyncBufRead + AsyncWrite + Unpin),
    cache: &Path,
) -> io::Result<Briefing> {
    let mut briefing: Briefing = receive(launcher).await?;
    let lacking = |root: &Path| -> Vec<usize> {
        let has = |file: &Listed| {
            fs::read(below(root, &file.path)).is_ok_and(|bytes| digest(&bytes) == file.digest)
        };
        (0..briefing.files.len()).filter(|&index| !has(&briefing.files[index])).collect()
    };
    let root = match lacking("/".as_ref()).is_empty() {
        true => PathBuf::from("/"),
        false => cache.join(format!("solvers-{}", &digest(&serde_json::to_vec(&briefing.files)?)[..16])),
    };
    let wanted = lacking(&root);
    send(launcher, &wanted).await?;
    for file in wanted.into_iter().map(|index| &briefing.files[index]) {
        let (mut bytes, path) = (vec![0; file.size], below(&root, &file.path));
        for part in bytes.chunks_mut(64 << 10) {
            timeout(SILENCE_LIMIT, launcher.read_exact(part)).await??;
        }
        fs::create_dir_all(path.parent().unwrap_or(&root))
            .and_then(|()| write_whole(&path, &bytes, if file.is_program { 0o700 } else { 0o600 }))
            .map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))?;
    }
    let flag = |path: &PathBuf| format!("--solvers={}", below(&root, path).display());
    briefing.worker_flags.extend(briefing.declarations.iter().map(flag));
    Ok(briefing)
}

/// `path` with `root` in the place of `/`, which no `..` leads out of.
fn below(root: &Path, path: &Path) -> PathBuf {
    let mut inner = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => inner.push(name),
            Component::ParentDir => _ = inner.pop(),
            _ => {}
        }
    }
    root.join(inner)
}

async fn send(peer: &mut (impl AsyncWrite + Unpin), message: &impl Serialize) -> io::Result<()> {
    send_all(peer, (serde_json::to_string(message)? + "\n").as_bytes()).await
}

async fn receive<T: DeserializeOwned>(peer: &mut (impl AsyncBufRead + Unpin)) -> io::Result<T> {
    let mut line = String::new();
    timeout(3 * SILENCE_LIMIT, peer.take(16 << 20).read_line(&mut line)).await??;
    serde_json::from_str(&line).map_err(|_| io::ErrorKind::UnexpectedEof.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_path_leads_out_of_the_cache() {
        for (path, placed) in [("/a/b c/x", "/r/a/b c/x"), ("/a/b/../x", "/r/a/x"), ("/a/../../../x", "/r/x")]
        {
            assert_eq!(below("/r".as_ref(), path.as_ref()), Path::new(placed));
        }
    }
}
