//! A file that has no name until it is whole, so that a kill leaves nothing behind.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use nix::fcntl::{AT_FDCWD, AtFlags};
use nix::sys::signal::{SigSet, SigmaskHow};
use nix::unistd::linkat;

pub struct WholeFile {
    pub file: File,
    path: PathBuf,
}

impl WholeFile {
    /// Of the file at `path`, which is left as it is.
    pub fn of(path: &Path) -> io::Result<Self> {
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        Ok(Self { file: tempfile::tempfile_in(folder)?, path: path.to_owned() })
    }

    /// Puts it in the place of whatever is at its path.
    pub fn publish(mut self) -> io::Result<()> {
        self.file.sync_all()?;
        if self.link(&self.path).is_ok() {
            return Ok(());
        }
        // Only a file with a name can replace another. The name is always the same, so that the next write
        // clears what a `kill -9` in this moment has left. Other signals wait.
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let partial = self.path.with_file_name(format!(".{name}.evenload-partial"));
        let signals = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
        let _ = fs::remove_file(&partial);
        let named = self.link(&partial).or_else(|_| self.copy(&partial));
        let renamed = named.and_then(|()| fs::rename(&partial, &self.path));
        let _ = fs::remove_file(&partial);
        signals.thread_set_mask()?;
        renamed
    }

    fn link(&self, to: &Path) -> nix::Result<()> {
        let open_file = format!("/proc/self/fd/{}", self.file.as_raw_fd());
        linkat(AT_FDCWD, open_file.as_str(), AT_FDCWD, to, AtFlags::AT_SYMLINK_FOLLOW)
    }

    /// For a file system that cannot name an open file, such as NFS.
    fn copy(&mut self, to: &Path) -> io::Result<()> {
        let mut copy = File::create_new(to)?;
        self.file.rewind()?;
        io::copy(&mut self.file, &mut copy)?;
        copy.sync_all()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_that_cannot_be_linked_is_copied_and_clears_an_earlier_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.zip");
        fs::write(folder.path().join(".a.zip.evenload-partial"), "left by a kill").unwrap();
        // A file that has had a name and lost it cannot get another.
        let mut whole =
            WholeFile { file: tempfile::NamedTempFile::new().unwrap().into_file(), path: path.clone() };
        whole.file.write_all(b"whole").unwrap();
        whole.publish().unwrap();
        assert_eq!(fs::read_to_string(path).unwrap(), "whole");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
