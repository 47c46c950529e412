//! The command-line flags. Their doc comments are the text of `--help` and of the man page.

pub(crate) mod generate;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Styles};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ColorChoice, Command, CommandFactory, FromArgMatches, Parser, ValueHint};

use self::values::{Artifact, Budget, ChosenEncoding, parse_budget, parse_costs, parse_encoding};
use crate::pattern::{Costs, Syntax};
use crate::relevance::Order;

const USAGE: &str = "\
nearmiss [OPTIONS] PATTERN [PATH]...
       nearmiss [OPTIONS] -e PATTERN... [PATH]...
       nearmiss [OPTIONS] --symbols QUERY [PATH]...
       nearmiss [OPTIONS] --paths QUERY [PATH]...
       nearmiss --lsp";

pub(crate) const EXAMPLES: [(&str, &str); 11] = [
    ("nearmiss recieve", "Find receive, and the like, in this folder"),
    ("nearmiss --spellings recieve", "List the spellings that match, with their counts"),
    ("nearmiss --sort relevance --limit 9 sesion", "Show the nine likeliest lines"),
    ("nearmiss -2 --show-cost 'colou?r map' docs", "Allow two edits, and show what each line cost"),
    ("nearmiss -0 -F 'a.b(c)' -g '*.rs'", "Search Rust files for exactly this text"),
    ("nearmiss --best Tchaikovsky names.txt", "Show the closest lines, however far off"),
    ("nearmiss --weights code userName", "Find user_name and USER_NAME at no cost"),
    ("nearmiss '(?exact:v2)_handler'", "Allow typos only outside v2"),
    (r"nearmiss -d '\n\n+' kernel --and driver", "Find paragraphs with both words"),
    ("nearmiss --symbols Server::strat", "Find where the method start is defined"),
    ("tail -f app.log | nearmiss conection", "Follow a log"),
];

pub(crate) const EXIT_STATUS: &str = "0 if something was found, 1 if nothing was, 2 after an error.";

/// The flags that conflict with `--symbols` and `--paths`.
#[rustfmt::skip]
const ONLY_FOR_TEXT: [&str; 32] = [
    "regexp", "lists", "and", "not", "syntax", "case_sensitive", "word_regexp", "line_regexp", "invert_match",
    "delimiter", "max_cost", "best", "costs", "weights", "engine", "count", "files_with_matches", "only_matching",
    "show_cost", "after_context", "before_context", "context", "explain", "lsp",
    "closest", "all", "tight", "spelling", "min_cost", "sort", "limit", "spellings",
];
#[rustfmt::skip]
const NOT_FOR_SPELLINGS: [&str; 10] = [
    "invert_match", "count", "files_with_matches", "only_matching", "vimgrep", "max_count", "after_context",
    "before_context", "context", "sort",
];
const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

const STYLES: Styles =
    Styles::styled().header(AnsiColor::Green.on_default().bold()).usage(AnsiColor::Green.on_default().bold());

/// Search that forgives typos and never misses.
///
/// nearmiss prints every line that is within a few edits of a regex. An edit is an extra, a missing or a wrong
/// character, or two adjacent characters swapped. It searches the paths given, else piped input, else the current
/// folder, and respects .gitignore and .ignore files.
#[derive(Debug, Parser)]
#[command(name = "nearmiss", version, override_usage = USAGE, styles = STYLES, max_term_width = 100)]
#[command(args_override_self = true)]
pub(crate) struct Args {
    /// A regex in Rust's syntax. No edit is allowed inside (?exact:...)
    #[arg(value_name = "PATTERN")]
    pub first: Option<OsString>,

    /// Files, or folders to search through; - is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,

    #[command(flatten, next_help_heading = "Patterns")]
    pub patterns: Patterns,

    #[command(flatten, next_help_heading = "Edits")]
    pub edits: Edits,

    #[command(flatten, next_help_heading = "Choosing and ordering")]
    pub choice: Choice,

    #[command(flatten, next_help_heading = "Files")]
    pub files: Files,

    #[command(flatten, next_help_heading = "Output")]
    pub output: Output,

    /// Rank the functions, types and other symbols by how well their names match PATTERN
    ///
    /// PATTERN is then a name, not a regex: abbreviated, misspelt or with its words in any order, as in phh or
    /// 'haeder parse' for parseHttpHeader. Server.start also names the container. -m limits the list.
    #[arg(long, help_heading = "Other modes", conflicts_with_all = ONLY_FOR_TEXT)]
    pub symbols: bool,

    /// Rank the files by how well their paths match PATTERN, which is read as for --symbols
    #[arg(long = "paths", help_heading = "Other modes", conflicts_with_all = ONLY_FOR_TEXT, conflicts_with = "symbols")]
    pub file_names: bool,

    /// Print the budget, the filter and the engine, and why, instead of searching
    #[arg(long, help_heading = "Other modes")]
    pub explain: bool,

    /// Print the distinct texts that match, by cost and then likelihood, instead of the lines
    ///
    /// Each comes with its cost, its number of matches, and the most common whole word around it. --limit limits the list.
    #[arg(long, help_heading = "Other modes", conflicts_with_all = NOT_FOR_SPELLINGS)]
    pub spellings: bool,

    /// Print the file types that -t and -T know
    #[arg(long, help_heading = "Other modes")]
    pub type_list: bool,

    /// Serve the Language Server Protocol on standard input and output
    #[arg(long, visible_alias = "stdio", help_heading = "Other modes")]
    pub lsp: bool,

    /// Some editors pass this to every server that they start.
    #[arg(long = "clientProcessId", hide = true, requires = "lsp")]
    _client_process_id: Option<String>,

    /// Print the man page, or completions for a shell
    #[arg(long, value_name = "KIND", help_heading = "Other modes")]
    pub generate: Option<Artifact>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Patterns {
    /// A pattern to search for; may be repeated, and every argument is then a path
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub regexp: Vec<String>,

    /// Read patterns from a file, one per line; - is standard input
    ///
    /// Empty lines are skipped. The file may be in any encoding that nearmiss reads.
    #[arg(short = 'f', long = "file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub lists: Vec<PathBuf>,

    /// The line must also match this pattern
    ///
    /// Each has a budget of its own, and its cost adds to the line's.
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub and: Vec<String>,

    /// The line must not match this pattern
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub not: Vec<String>,

    /// The language of the patterns
    #[arg(long, value_name = "NAME", default_value = "regex", overrides_with = "fixed_strings")]
    #[arg(value_parser = PossibleValuesParser::new(Syntax::NAMED.map(|(name, _)| name)).try_map(|name| name.parse::<Syntax>()))]
    pub syntax: Syntax,

    /// Treat patterns as plain text: --syntax literal
    #[arg(short = 'F', long)]
    pub fixed_strings: bool,

    /// Letter case matters only if a pattern has a capital (the default)
    #[arg(short = 'S', long, overrides_with_all = ["ignore_case", "case_sensitive"])]
    pub smart_case: bool,

    /// Letter case never matters
    #[arg(short, long, overrides_with = "case_sensitive")]
    pub ignore_case: bool,

    /// Letter case always matters
    #[arg(short = 's', long)]
    pub case_sensitive: bool,

    /// Match whole words: no word character may come just before or after a match
    #[arg(short, long)]
    pub word_regexp: bool,

    /// A match must be the whole line
    #[arg(short = 'x', long)]
    pub line_regexp: bool,

    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,

    /// Search records separated by this regex, instead of lines
    ///
    /// It is matched exactly, and is part of no match. '\n\n+' gives paragraphs.
    #[arg(short, long, value_name = "REGEX", allow_hyphen_values = true)]
    pub delimiter: Option<String>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Edits {
    /// The budget: the most that a match may cost. -0 to -9 are short for it [default: auto]
    ///
    /// N is 0 to 254, or auto: no edit for a pattern of under 5 literal characters, one for 5 to 8, and two for more.
    #[arg(short = 'k', long, value_name = "N", value_parser = parse_budget, allow_negative_numbers = true)]
    pub max_cost: Option<Budget>,

    /// Select only the lines of least cost, however high, unless -k caps it
    #[arg(long)]
    pub best: bool,

    /// What each edit costs, as in ins=1,del=2,sub=1,swap=off
    ///
    /// ins: the text has an extra character. del: it lacks one. sub: it has another. swap: adjacent ones are
    /// swapped. Each costs 1 unless it is named; off forbids it.
    #[arg(long, value_name = "LIST", value_parser = parse_costs)]
    pub costs: Option<Costs>,

    /// Costs for single characters: code, keyboard, ocr, accents, iupac or a JSON file
    ///
    /// code: letter case, _ and - are free. keyboard: neighbouring keys are cheaper. ocr: look-alikes are cheaper.
    /// accents: accents are free. iupac: nucleotide codes. A file holds a table such as
    /// {"ins":{"_":0},"del":{"_":0},"sub":{"O0":1}}, where a sub key is the pattern's character, then the text's.
    #[arg(long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath)]
    pub weights: Option<PathBuf>,

    /// Force an engine, which changes the speed and never the result [default: auto]
    #[arg(long, value_name = "NAME", long_help = engine_help())]
    pub engine: Option<String>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Choice {
    /// Select only the lines of least cost within the budget (the default on a terminal)
    ///
    /// So a word that is spelled right finds only itself. It is the default, with --tight, when files are searched on
    /// a terminal without a budget, --json, --vimgrep, -c, -l, -q or -v.
    #[arg(long, overrides_with = "all")]
    pub closest: bool,

    /// Select the lines of every cost within the budget, on a terminal too
    #[arg(long)]
    pub all: bool,

    /// Leave out of a match the punctuation and white space at its ends that it does not need
    #[arg(long)]
    pub tight: bool,

    /// Select only the tight matches with exactly this text; see --spellings
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub spelling: Vec<String>,

    /// Select only the matches that cost at least this much; 1 gives only the misspellings
    #[arg(long, value_name = "N")]
    pub min_cost: Option<u32>,

    /// Order the lines of all files
    ///
    /// cost: the cheapest first, then by path. path: by path, on one thread. relevance: the cheapest first, then whole
    /// words before fragments, the commoner spelling, definitions before uses, and source before tests and docs.
    #[arg(long, value_name = "ORDER")]
    #[arg(value_parser = PossibleValuesParser::new(["cost", "path", "relevance"]).try_map(|name| name.parse::<Order>()))]
    pub sort: Option<Order>,

    /// Select only the first N lines of that order, over all files; by path unless --sort is given
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
}

impl Choice {
    /// `None` prints each file as soon as it is searched.
    pub fn order(&self) -> Option<Order> {
        self.sort.or(self.limit().map(|_| Order::Path))
    }

    /// As in a request, 0 is no limit.
    pub fn limit(&self) -> Option<u64> {
        self.limit.filter(|&limit| limit > 0)
    }
}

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
    #[arg(short = 'T', long, value_name = "TYPE")]
    pub type_not: Vec<String>,

    /// Do not respect .gitignore and .ignore files
    #[arg(long)]
    pub no_ignore: bool,

    /// Search binary files as if they were text
    #[arg(short = 'a', long)]
    pub text: bool,

    /// Read files in this encoding, unless they start with a byte-order mark [default: auto]
    ///
    /// Any name from the WHATWG Encoding Standard, such as utf-8, utf-16le, windows-1251, shift_jis or gbk; also
    /// utf-32le and utf-32be.
    #[arg(short = 'E', long, value_name = "NAME", value_parser = parse_encoding)]
    pub encoding: Option<ChosenEncoding>,

    /// Use this many threads; with 1, files come in order [default: one per core]
    #[arg(short = 'j', long, value_name = "N")]
    pub threads: Option<usize>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Output {
    /// Print each file's number of matching lines
    #[arg(short, long, overrides_with = "files_with_matches")]
    pub count: bool,

    /// Print only the names of the files that match
    #[arg(short = 'l', long)]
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
    #[arg(short = 'A', long, value_name = "N")]
    pub after_context: Option<usize>,

    /// Print this many lines before each match
    #[arg(short = 'B', long, value_name = "N")]
    pub before_context: Option<usize>,

    /// Print this many lines before and after each match
    #[arg(short = 'C', long, value_name = "N")]
    pub context: Option<usize>,

    /// The line between groups of context, and with -d between records
    #[arg(long, value_name = "TEXT", default_value = "--", allow_hyphen_values = true)]
    pub context_separator: String,

    /// Print line numbers (the default on a terminal)
    #[arg(short = 'n', long, overrides_with = "no_line_number")]
    pub line_number: bool,

    /// Print no line numbers
    #[arg(short = 'N', long)]
    pub no_line_number: bool,

    /// Print file names (the default unless one file is searched)
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,

    /// Print no file names
    #[arg(short = 'I', long)]
    pub no_filename: bool,

    /// Print a file's name once, above its lines (the default on a terminal)
    #[arg(long, overrides_with = "no_heading")]
    pub heading: bool,

    /// Print a file's name on each of its lines
    #[arg(long)]
    pub no_heading: bool,

    /// End each file name with a zero byte, for xargs -0
    #[arg(long)]
    pub null: bool,

    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,

    /// Print path:line:column:text for each match
    #[arg(long)]
    pub vimgrep: bool,

    /// Print a JSON object for each matching line
    ///
    /// It has path, line, cost, text and spans. A span has start and end, as byte offsets into text, and cost.
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "vimgrep"])]
    pub json: bool,
}

fn engine_help() -> String {
    let names = Vec::from_iter(crate::engine::names()).join(", ");
    let on_request = Vec::from_iter(crate::engine::on_request_names()).join(", ");
    format!(
        "Force an engine, which changes the speed and never the result\n\nOne of {names}; or PREFILTER+VERIFIER. \
         These run only when named here: {on_request}. For --syntax subsequence: subsequence-scan or subsequence-index."
    )
}

fn closing_help() -> String {
    let header = STYLES.get_header();
    let examples: String = EXAMPLES.iter().map(|(command, what)| format!("  {command:<44}{what}\n")).collect();
    format!("{header}Examples:{header:#}\n{examples}\n{header}Exit status:{header:#} {EXIT_STATUS}")
}

impl Args {
    /// The derived command plus `-0` to `-9`, which have no fields of their own.
    pub fn full_command() -> Command {
        let digit = |name: &'static str| Arg::new(name).short(name.chars().next()).action(ArgAction::Count).hide(true);
        let digits = DIGITS.map(|name| digit(name).overrides_with("max_cost"));
        Self::command().args(digits).after_help(closing_help())
    }

    /// `--help` and `--version` come back as errors too.
    pub fn from_process() -> Result<Self, clap::Error> {
        let mut command = Self::full_command();
        let mut matches = command.try_get_matches_from_mut(std::env::args_os())?;
        let given = |(digit, name)| std::iter::repeat_n(digit, matches.get_count(name).into());
        let digits: Vec<u8> = (0..).zip(DIGITS).flat_map(given).collect();
        if digits.len() > 1 {
            let message = "only one of -0 to -9 may be given; for a budget above 9, use -k N";
            return Err(command.error(clap::error::ErrorKind::ArgumentConflict, message));
        }
        let mut args = Self::from_arg_matches_mut(&mut matches)?;
        args.edits.max_cost = digits.first().map(|&digit| Budget(Some(digit))).or(args.edits.max_cost);
        Ok(args)
    }
}
