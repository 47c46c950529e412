//! A scratch folder to run the binary in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// `args` is split at spaces. The user's own git and colour settings are excluded.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        command.args(args.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env("HOME", self.0.path()).env("USERPROFILE", self.0.path()).env("TERM", "xterm");
        for name in [
            "XDG_CONFIG_HOME",
            "NO_COLOR",
            "CLICOLOR",
            "CLICOLOR_FORCE",
            "NEARMISS_CONFIG_PATH",
            "NEARMISS_CACHE_DIR",
            "XDG_CACHE_HOME",
            "LC_ALL",
            "LC_CTYPE",
            "LANG",
        ] {
            command.env_remove(name);
        }
        command
    }

    pub fn run(&self, args: &str) -> Run {
        self.command(args).output().unwrap().into()
    }

    pub fn pipe(&self, input: impl AsRef<[u8]>, args: &str) -> Run {
        let mut command = self.command(args);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        std::thread::scope(|scope| {
            // It may end before it has read all.
            scope.spawn(move || drop(stdin.write_all(input)));
            child.wait_with_output().unwrap().into()
        })
    }

    /// The output of a run that finds a match and reports no error.
    #[track_caller]
    pub fn found(&self, args: &str) -> String {
        self.run(args).found()
    }

    /// The names that `-l` lists, sorted.
    #[track_caller]
    pub fn listed(&self, args: &str) -> Vec<String> {
        let mut names = Vec::from_iter(self.found(&format!("-l {args}")).lines().map(|name| name.replace('\\', "/")));
        names.sort();
        names
    }
}

impl Run {
    #[track_caller]
    pub fn found(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""));
        self.out
    }

    #[track_caller]
    pub fn finds_nothing(self) {
        assert_eq!((self.status, self.out.as_str(), self.err.as_str()), (1, "", ""));
    }

    #[track_caller]
    pub fn fails_with(self, words: &str) {
        assert!(self.status == 2 && self.err.contains(words), "{self:?} should fail with {words:?}");
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

/// `text` with each `/` as the separator that this system prints.
pub fn native(text: &str) -> String {
    text.replace('/', std::path::MAIN_SEPARATOR_STR)
}

/// What a search of piped text prints.
#[track_caller]
pub fn search(text: &str, args: &str) -> String {
    Folder::with(&[]).pipe(text, args).found()
}
