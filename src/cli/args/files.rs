//! The flags that choose files, and say how to read them.

use std::path::PathBuf;

use clap::{ArgAction, ArgMatches, ValueHint};

use super::values::{ChosenEncoding, parse_encoding, parse_size};
use crate::files::decode::Encoding;

#[derive(Debug, clap::Args)]
pub(crate) struct Files {
    /// Search only files that match this glob, or with a leading ! skip them
    ///
    /// Globs are written as in .gitignore. They do not bring back ignored files, nor hide files named as arguments.
    #[arg(short, long, value_name = "GLOB")]
    pub glob: Vec<String>,

    /// Search only files of this type, such as rust, py or js; see --type-list
    #[arg(short = 't', long = "type", value_name = "TYPE")]
    pub types: Vec<String>,

    /// Skip files of this type
    #[arg(short = 'T', long, value_name = "TYPE", hide_short_help = true)]
    pub type_not: Vec<String>,

    /// Do not respect .gitignore and .ignore files
    #[arg(long, overrides_with = "ignore")]
    pub no_ignore: bool,

    /// Follow symbolic links in folders
    #[arg(short = 'L', long, overrides_with = "no_follow", hide_short_help = true)]
    pub follow: bool,

    /// Search at most this many levels below each folder
    #[arg(long, alias = "maxdepth", value_name = "N", hide_short_help = true)]
    pub max_depth: Option<usize>,

    /// Neither read nor write the cache that --index and the language server keep
    #[arg(long, hide_short_help = true)]
    pub no_cache: bool,

    /// Search inside gzip, bzip2, xz, LZMA, Zstandard, LZ4 and Brotli files
    #[arg(short = 'z', long)]
    pub search_zip: bool,

    /// Search binary files as if they were text
    #[arg(short = 'a', long)]
    pub text: bool,

    /// Read files in this encoding, unless they start with a byte-order mark [default: auto]
    ///
    /// Any name from the WHATWG Encoding Standard, such as utf-8, utf-16le, windows-1251, shift_jis or gbk; also
    /// utf-32le and utf-32be.
    #[arg(short = 'E', long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<ChosenEncoding>,

    /// Use this many threads; with 1, files come in order [default: one per core]
    #[arg(short = 'j', long, value_name = "N", hide_short_help = true)]
    pub threads: Option<usize>,

    /// As --glob, but letter case does not matter
    #[arg(long, value_name = "GLOB", hide_short_help = true)]
    pub iglob: Vec<String>,

    /// Treat each --glob as an --iglob
    #[arg(long, hide_short_help = true)]
    pub glob_case_insensitive: bool,

    /// Add globs to a file type, as in web:*.html, or other types, as in web:include:html,css
    #[arg(long, value_name = "SPEC", hide_short_help = true)]
    pub type_add: Vec<String>,

    /// Drop the built-in globs of a file type
    #[arg(long, value_name = "TYPE", hide_short_help = true)]
    pub type_clear: Vec<String>,

    /// Also respect the rules in this file, where no other rule applies
    ///
    /// They are relative to the current folder. A later file wins over an earlier one.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, hide_short_help = true)]
    pub ignore_file: Vec<PathBuf>,

    /// Once for --no-ignore, twice to add --hidden, three times to add --binary
    #[arg(short, long, action = ArgAction::Count, hide_short_help = true)]
    unrestricted: u8,

    /// Search dot files (the default)
    #[arg(short = '.', long, overrides_with = "no_hidden", hide_short_help = true)]
    pub hidden: bool,

    /// Skip dot files and dot folders
    #[arg(long, hide_short_help = true)]
    pub no_hidden: bool,

    /// Respect ignore files (the default)
    #[arg(long, hide_short_help = true)]
    pub ignore: bool,

    /// Do not respect .ignore files
    #[arg(long, hide_short_help = true)]
    pub no_ignore_dot: bool,

    /// Do not respect any of git's ignore files
    #[arg(long, hide_short_help = true)]
    pub no_ignore_vcs: bool,

    /// Do not respect .git/info/exclude
    #[arg(long, hide_short_help = true)]
    pub no_ignore_exclude: bool,

    /// Do not respect git's global excludes
    #[arg(long, hide_short_help = true)]
    pub no_ignore_global: bool,

    /// Do not respect the ignore files in parent folders
    #[arg(long, hide_short_help = true)]
    pub no_ignore_parent: bool,

    /// Do not respect any --ignore-file
    #[arg(long, hide_short_help = true)]
    pub no_ignore_files: bool,

    /// Respect each --ignore-file (the default)
    #[arg(long, overrides_with = "no_ignore_files", hide_short_help = true)]
    ignore_files: bool,

    /// Respect .gitignore files only in a repository (the default)
    #[arg(long, overrides_with = "no_require_git", hide_short_help = true)]
    require_git: bool,

    /// Do not report an --ignore-file that cannot be read
    #[arg(long, hide_short_help = true)]
    pub no_ignore_messages: bool,

    /// Respect .gitignore files outside a repository too
    #[arg(long, hide_short_help = true)]
    pub no_require_git: bool,

    /// Do not follow symbolic links in folders (the default)
    #[arg(long, hide_short_help = true)]
    pub no_follow: bool,

    /// Skip the files in folders that are larger than this: bytes, or with K, M or G
    #[arg(long, value_name = "SIZE", value_parser = parse_size, hide_short_help = true)]
    pub max_filesize: Option<u64>,

    /// Say which binary files in folders match, as for those that are named
    #[arg(long, hide_short_help = true)]
    pub binary: bool,

    /// Do not report files that cannot be read; the exit status still does
    #[arg(long, hide_short_help = true)]
    pub no_messages: bool,

    /// These have no effect, and are accepted for scripts that were written for ripgrep.
    #[arg(long = "crlf", aliases = ["mmap", "no-mmap"], hide = true)]
    _without_effect: bool,

    /// The same: our caches have fixed sizes.
    #[arg(long = "dfa-size-limit", alias = "regex-size-limit", hide = true, value_parser = parse_size)]
    _size_without_effect: Option<u64>,
}

impl Files {
    /// `None` if each file's is detected.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding.and_then(|chosen| chosen.0)
    }

    /// Sets the flags that `-u` stands for, unless their opposite comes after it.
    pub(super) fn apply_unrestricted(&mut self, matches: &ArgMatches) {
        let is_later = |name| matches.get_flag(name) && matches.index_of(name) > matches.index_of("unrestricted");
        self.no_ignore |= self.unrestricted >= 1 && !is_later("ignore");
        self.no_hidden &= self.unrestricted < 2 || is_later("no_hidden");
        self.binary |= self.unrestricted >= 3;
    }
}
