//! Finding, reading and matching ignore files.
//!
//! The `ignore` crate matches the lines of one file. Its walker is not used to combine them: it
//! anchors git's global excludes at the working directory rather than at each repository, and it
//! does not tell which files it read, which the server needs in order to notice their changes.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io, iter};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder, Glob};

use crate::files::stamp::Stamp;
use crate::files::verbatim;

/// The entries of a folder that decide what is ignored in it.
const RULE_NAMES: [&str; 4] = [".ignore", ".gitignore", ".git", ".jj"];

pub(crate) fn is_rule_name(name: &OsStr) -> bool {
    RULE_NAMES.iter().any(|known| name == *known)
}

/// The path of git's global excludes, according to git's configuration now.
pub(crate) fn global_excludes_path() -> Option<PathBuf> {
    ignore::gitignore::gitconfig_excludes_path()
}

/// Which ignore files apply. By default they all do.
#[derive(Clone, Debug, Default)]
pub(crate) struct IgnoreOptions {
    /// `.ignore` does not.
    pub no_dot: bool,
    /// None of git's do.
    pub no_vcs: bool,
    /// `info/exclude` does not.
    pub no_exclude: bool,
    /// Git's global excludes do not.
    pub no_global: bool,
    /// Those in the folders above a root do not.
    pub no_parent: bool,
    /// `.gitignore` and the global excludes apply outside a repository too.
    pub no_require_git: bool,
    /// Dot files are skipped, unless a rule with `!` names them.
    pub skips_hidden: bool,
    /// Rules that apply where no other does, the strongest first.
    pub extra: Vec<Gitignore>,
}

impl IgnoreOptions {
    pub fn new(no_ignore: bool) -> Self {
        Self { no_dot: no_ignore, no_vcs: no_ignore, ..Self::default() }
    }

    /// Adds the rules of a file that the user has named, anchored at the real path `folder`. They win over those of
    /// earlier files.
    pub fn add_file(&mut self, path: &Path, folder: &Path) -> io::Result<()> {
        let source = Source { path: path.to_owned(), bytes: Some(fs::read(path)?.into()), ..Source::default() };
        self.extra.insert(0, source.compile(folder));
        Ok(())
    }
}

/// A path that a listing depends on, as it was when it was read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Source {
    pub path: PathBuf,
    /// `None` if there is nothing at the path.
    pub identity: Option<u64>,
    /// It is a symbolic link or has other hard links, so it can change with no event for its path.
    pub is_link: bool,
    /// `None` unless it is a readable regular file.
    bytes: Option<Arc<[u8]>>,
}

impl Source {
    pub fn read(path: PathBuf) -> Self {
        let Ok(own) = fs::symlink_metadata(&path) else { return Self { path, ..Self::default() } };
        let is_link = own.is_symlink() || Stamp::new(&own).is_hard_linked;
        let target = if own.is_symlink() { fs::metadata(&path).ok() } else { Some(own) };
        let bytes = target.as_ref().filter(|it| it.is_file()).and_then(|_| fs::read(&path).ok()).map(Arc::from);
        Self { path, identity: target.map(|it| Stamp::new(&it).identity), is_link, bytes }
    }

    /// Its lines, without those that are not UTF-8.
    fn lines(&self) -> impl Iterator<Item = &str> {
        let bytes = self.bytes.as_deref().unwrap_or_default();
        let lines = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).split(|&byte| byte == b'\n');
        lines.filter_map(|line| str::from_utf8(line.strip_suffix(b"\r").unwrap_or(line)).ok())
    }

    /// Its rules, anchored at `folder`. An invalid line ignores nothing.
    fn compile(&self, folder: &Path) -> Gitignore {
        let mut builder = GitignoreBuilder::new(folder);
        // To git, a line with an unclosed `[` matches nothing.
        builder.allow_unclosed_class(false);
        for line in self.lines() {
            let _ = builder.add_line(Some(self.path.clone()), line);
        }
        builder.build().unwrap_or_else(|_| Gitignore::empty())
    }
}

/// One line of an ignore file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule<'a>(&'a Glob);

impl fmt::Display for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0.original())?;
        self.0.from().map_or(Ok(()), |file| write!(f, " in {}", verbatim::shown(file).display()))
    }
}

/// The ignore rules for the entries of one folder: its own, and those of the folders above it.
#[derive(Clone, Debug, Default)]
pub(super) struct IgnoreRules(Option<Arc<Layer>>);

/// The rules of one folder.
#[derive(Debug)]
struct Layer {
    parent: IgnoreRules,
    /// From `.ignore`.
    general: Option<Gitignore>,
    /// Git's rules, strongest first: `.gitignore`, and at the top of a repository the excludes.
    git: Vec<Gitignore>,
    is_repository_top: bool,
    is_in_repository: bool,
}

impl IgnoreRules {
    /// The rules inside `folder`, a real path to which `self` applies. Every path read is added to
    /// `sources`. `may_have` saves looking for entries that are known to be absent.
    pub fn enter<'a>(
        &self,
        folder: &Path,
        options: &IgnoreOptions,
        may_have: impl Fn(&str) -> bool,
        global_excludes: impl FnOnce() -> Option<&'a Path>,
        sources: &mut Vec<Source>,
    ) -> Self {
        let mut read = |path: PathBuf| {
            let source = Source::read(path);
            sources.push(source.clone());
            source
        };
        let may_have = |name| !(if name == ".ignore" { options.no_dot } else { options.no_vcs }) && may_have(name);
        let [general, gitignore, git, jj] =
            RULE_NAMES.map(|name| may_have(name).then(|| read(folder.join(name))).filter(|it| it.identity.is_some()));
        let is_repository_top = git.is_some() || jj.is_some();
        let is_in_repository = is_repository_top || self.0.as_ref().is_some_and(|layer| layer.is_in_repository);

        let mut git_files = Vec::from_iter(gitignore.filter(|_| is_in_repository || options.no_require_git));
        if let Some(common) =
            git.filter(|_| !options.no_exclude).and_then(|git| common_git_folder(folder, &git, &mut read))
        {
            git_files.push(read(common.join("info/exclude")));
        }
        let is_outermost = options.no_require_git && !options.no_vcs && folder.parent().is_none();
        if (is_repository_top || is_outermost) && !options.no_global {
            git_files.extend(global_excludes().map(|path| read(folder.join(path))));
        }
        if general.is_none() && git_files.is_empty() && !is_repository_top {
            return self.clone();
        }
        let general = general.map(|source| source.compile(folder));
        let git = git_files.iter().map(|source| source.compile(folder)).collect();
        Self(Some(Arc::new(Layer { parent: self.clone(), general, git, is_repository_top, is_in_repository })))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The rule that decides on the entry at a real path. Any `.ignore` wins over git's rules, and those over
    /// `extra`; then an inner folder over an outer one. Git's rules end at the top of the innermost repository.
    pub fn matching<'a>(&'a self, path: &Path, is_folder: bool, extra: &'a [Gitignore]) -> Match<Rule<'a>> {
        let layers = |ends_at_repository: bool| {
            iter::successors(self.0.as_deref(), move |layer| {
                layer.parent.0.as_deref().filter(|_| !(ends_at_repository && layer.is_repository_top))
            })
        };
        let general = layers(false).flat_map(|layer| &layer.general);
        let git = layers(true).flat_map(|layer| &layer.git);
        let mut matches = general.chain(git).chain(extra).map(|rules| rules.matched(path, is_folder));
        matches.find(|found| !found.is_none()).unwrap_or(Match::None).map(Rule)
    }
}

/// The folder that holds `info/exclude`. In a submodule or a linked worktree, `.git` is a file that names another
/// folder, and a worktree's folder in turn names the one that all worktrees share.
fn common_git_folder(top: &Path, git: &Source, read: &mut impl FnMut(PathBuf) -> Source) -> Option<PathBuf> {
    if git.bytes.is_none() {
        return Some(git.path.clone());
    }
    let own = top.join(git.lines().next()?.strip_prefix("gitdir: ")?);
    let common = read(own.join("commondir"));
    Some(own.join(common.lines().next().unwrap_or_default()))
}
