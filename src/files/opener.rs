//! Opens the files of a walk. On Linux, opening a file by its name in an open folder spares the look-up of its path.

use std::fs::File;
use std::io;
use std::path::Path;

/// One thread's last folder.
#[derive(Default)]
pub(crate) struct Opener {
    #[cfg(target_os = "linux")]
    folder: Vec<u8>,
    /// It is opened for the folder's second file.
    #[cfg(target_os = "linux")]
    handle: Option<std::os::fd::OwnedFd>,
}

impl Opener {
    /// As [`File::open`].
    pub fn open(&mut self, path: &Path) -> io::Result<File> {
        #[cfg(target_os = "linux")]
        if let Some(file) = self.open_in_folder(path.as_os_str().as_encoded_bytes()) {
            return Ok(file);
        }
        File::open(path).or_else(|_| {
            // The folder may have taken the last descriptor that the process is allowed.
            *self = Self::default();
            File::open(path)
        })
    }

    #[cfg(target_os = "linux")]
    fn open_in_folder(&mut self, path: &[u8]) -> Option<File> {
        use rustix::fs::{Mode, OFlags};
        // Such a path is an error, which must not depend on the order of the files.
        (path.len() < libc::PATH_MAX as usize).then_some(())?;
        let (folder, name) = path.split_at(memchr::memrchr(b'/', path)? + 1);
        if folder != self.folder {
            folder.clone_into(&mut self.folder);
            self.handle = None;
            return None;
        }
        if self.handle.is_none() {
            self.handle = rustix::fs::open(folder, OFlags::PATH | OFlags::CLOEXEC, Mode::empty()).ok();
        }
        let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::LARGEFILE;
        rustix::fs::openat(self.handle.as_ref()?, name, flags, Mode::empty()).ok().map(File::from)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn each_path_opens_its_own_file_or_gives_the_usual_error() {
        let (root, mut opener) = (tempfile::tempdir().unwrap(), Opener::default());
        fs::create_dir_all(root.path().join("a/b")).unwrap();
        ["x", "a/x", "a/y", "a/b/x", "a/b/y"].iter().for_each(|name| fs::write(root.path().join(name), name).unwrap());
        for name in ["a/x", "a/y", "a/none", "a/x", "a/y", "a/b/x", "a/b/y", "x", "none/x", "none/y", "a/x"] {
            let path = root.path().join(name);
            let text = opener.open(&path).and_then(io::read_to_string).map_err(|error| error.kind());
            assert_eq!(text, fs::read_to_string(&path).map_err(|error| error.kind()), "{name}");
        }
    }
}
