//! The flags that replace the matches.

/// The flags that would make the files differ from what was printed or asked for.
#[rustfmt::skip]
const NOT_FOR_FILES: [&str; 17] = [
    "json", "vimgrep", "count", "count_matches", "files_with_matches", "files_without_match", "only_matching",
    "passthru", "stats", "max_count", "limit", "search_zip", "spellings", "list_files", "text", "binary", "explain",
];

#[derive(Debug, clap::Args)]
pub(crate) struct Replace {
    /// Print the lines with each match replaced; --diff shows the change, and --write makes it
    ///
    /// In TEMPLATE, $0 is the match, $1 and ${name} are groups, and $$ is a dollar. Matches are tight; see
    /// --keep-exact.
    #[arg(short = 'r', long = "replace", value_name = "TEMPLATE", allow_hyphen_values = true)]
    pub template: Option<String>,

    /// With -r, give each replacement the lower, UPPER or Title case of its match
    #[arg(long, hide_short_help = true)]
    pub preserve_case: bool,

    /// With -r, print a unified diff that patch -p1 applies
    #[arg(long, requires = "template", conflicts_with_all = NOT_FOR_FILES, hide_short_help = true)]
    pub diff: bool,

    /// With -r, rewrite the files
    ///
    /// It needs a budget, such as -0, or --spelling. Without one it writes nothing, and lists the spellings.
    #[arg(long, requires = "template", conflicts_with_all = NOT_FOR_FILES, hide_short_help = true)]
    pub write: bool,

    /// A budget or a spelling is on the command line, and not only in the configuration file.
    #[arg(skip)]
    pub is_explicit: bool,
}
