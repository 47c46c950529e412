//! The flags that say what is printed, and how.

use super::colours::ColourSpec;
use super::links::LinkFormat;
use super::values::{When, parse_separator};

#[derive(Debug, clap::Args)]
pub(crate) struct Output {
    /// Print each file's number of matching lines
    #[arg(short, long, overrides_with_all = ["files_with_matches", "files_without_match", "count_matches"])]
    pub count: bool,

    /// Print only the names of the files that match
    #[arg(short = 'l', long, overrides_with_all = ["files_without_match", "count_matches"])]
    pub files_with_matches: bool,

    /// Print nothing, and stop at the first match
    #[arg(short, long)]
    pub quiet: bool,

    /// Print only the matches, each on a line
    #[arg(short, long)]
    pub only_matching: bool,

    /// Print each line's cost before its text
    #[arg(long)]
    pub show_cost: bool,

    /// Stop each file after this many matching lines
    #[arg(short, long, value_name = "N")]
    pub max_count: Option<u64>,

    /// Print this many lines after each match
    #[arg(short = 'A', long, value_name = "N", hide_short_help = true)]
    pub after_context: Option<usize>,

    /// Print this many lines before each match
    #[arg(short = 'B', long, value_name = "N", hide_short_help = true)]
    pub before_context: Option<usize>,

    /// Print this many lines before and after each match
    #[arg(short = 'C', long, value_name = "N")]
    pub context: Option<usize>,

    /// The line between groups of context, and with -d between records
    #[arg(long, value_name = "TEXT", default_value = "--", allow_hyphen_values = true)]
    #[arg(overrides_with = "no_context_separator", hide_short_help = true)]
    pub context_separator: String,

    /// Print line numbers (the default on a terminal)
    #[arg(short = 'n', long, overrides_with = "no_line_number")]
    pub line_number: bool,

    /// Print no line numbers
    #[arg(short = 'N', long, hide_short_help = true)]
    pub no_line_number: bool,

    /// Print the column of each line's first match, and so also its line number
    #[arg(long, overrides_with = "no_column", hide_short_help = true)]
    pub column: bool,

    /// Print file names (the default unless one file is searched)
    #[arg(short = 'H', long, overrides_with = "no_filename", hide_short_help = true)]
    pub with_filename: bool,

    /// Print no file names
    #[arg(short = 'I', long, hide_short_help = true)]
    pub no_filename: bool,

    /// Print a file's name once, above its lines (the default on a terminal)
    #[arg(long, overrides_with = "no_heading", hide_short_help = true)]
    pub heading: bool,

    /// Print a file's name on each of its lines
    #[arg(long, hide_short_help = true)]
    pub no_heading: bool,

    /// End each file name with a zero byte, for xargs -0
    #[arg(long, hide_short_help = true)]
    pub null: bool,

    /// When to use colour
    ///
    /// ansi is always, with exactly the escape sequences of ripgrep, for programs that parse them.
    #[arg(long, value_name = "WHEN", default_value = "auto", hide_short_help = true)]
    pub color: When,

    /// Print path:line:column:text for each match
    #[arg(long)]
    pub vimgrep: bool,

    /// Print a JSON object for each matching line
    ///
    /// It has path, line, cost, text and spans. A span has start and end, as byte offsets into text, and cost.
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "vimgrep", "files_without_match", "count_matches", "stats"])]
    pub json: bool,

    /// With --json, give each span its edits
    ///
    /// Each has kind (ins, del, sub or swap), cost, start and end; del and sub also have expected.
    #[arg(long = "edits", requires = "json", hide_short_help = true)]
    pub show_edits: bool,

    /// With --json, give each span the index of its pattern, from 0
    #[arg(long, requires = "json", hide_short_help = true)]
    pub pattern_index: bool,

    /// Print only the names of the files that do not match
    #[arg(long, overrides_with = "count_matches", conflicts_with = "limit", hide_short_help = true)]
    pub files_without_match: bool,

    /// Print each file's number of matches: -c -o
    #[arg(long, hide_short_help = true)]
    pub count_matches: bool,

    /// With -c or --count-matches, also list the files that do not match
    #[arg(long, conflicts_with = "limit", hide_short_help = true)]
    pub include_zero: bool,

    /// Print no column, even with --vimgrep
    #[arg(long, hide_short_help = true)]
    pub no_column: bool,

    /// Print the offset of each line in the file, in bytes of UTF-8; with -o or --vimgrep, of each match
    #[arg(short, long, hide_short_help = true)]
    pub byte_offset: bool,

    /// Print a note in place of a line of more than N bytes; 0 is no limit
    #[arg(short = 'M', long, value_name = "N", hide_short_help = true)]
    pub max_columns: Option<usize>,

    /// With -M, print the start of a long line
    #[arg(long, hide_short_help = true)]
    pub max_columns_preview: bool,

    /// Leave out the white space at the start of each line
    #[arg(long, hide_short_help = true)]
    pub trim: bool,

    /// Print every line, with those that do not match as context
    #[arg(long, alias = "passthrough", conflicts_with = "limit", overrides_with_all = ["after_context", "before_context", "context"], hide_short_help = true)]
    pub passthru: bool,

    /// The text after each field of a matching line
    #[arg(long, value_name = "TEXT", default_value = ":", allow_hyphen_values = true, hide_short_help = true)]
    pub field_match_separator: String,

    /// The text after each field of a line of context
    #[arg(long, value_name = "TEXT", default_value = "-", allow_hyphen_values = true, hide_short_help = true)]
    pub field_context_separator: String,

    /// Print no line between groups of context
    #[arg(long, hide_short_help = true)]
    pub no_context_separator: bool,

    /// Print the numbers of matches, lines, files and bytes after the results
    #[arg(long, hide_short_help = true)]
    pub stats: bool,

    /// Print lines as soon as they are found, without waiting for the end of their file
    #[arg(long, hide_short_help = true)]
    pub line_buffered: bool,

    /// Print paths with this character between their parts
    #[arg(long, value_name = "CHAR", value_parser = parse_separator, hide_short_help = true)]
    pub path_separator: Option<u8>,

    /// Short for --color always --heading -n
    #[arg(short, long, hide_short_help = true)]
    pub pretty: bool,

    /// Change a colour, as in match:fg:blue, path:style:bold or line:none
    ///
    /// The parts are path, line, column and match. fg and bg take a colour's name, a number up to 255, or R,G,B. style takes bold, intense, italic or underline, or one of those after no.
    #[arg(long, value_name = "SPEC", hide_short_help = true)]
    pub colors: Vec<ColourSpec>,

    /// With colour, make paths into links of this form
    ///
    /// It may hold {path}, {line}, {column} and {host}. The names default, none, file, cursor, grep+, kitty, macvim, textmate, vscode, vscode-insiders and vscodium stand for common forms.
    #[arg(long, value_name = "FORMAT", hide_short_help = true)]
    pub hyperlink_format: Option<LinkFormat>,
}
