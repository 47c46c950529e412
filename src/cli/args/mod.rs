//! The command-line flags. Their doc comments are the text of `--help` and of the man page.

pub(crate) mod colours;
mod config;
mod files;
pub(crate) mod generate;
pub(crate) mod links;
mod output;
mod replace;
mod values;
pub(crate) mod wildcards;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Styles};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, CommandFactory, FromArgMatches, Parser, ValueHint};

pub(crate) use self::files::Files;
pub(crate) use self::output::Output;
use self::replace::Replace;
use self::values::SortKey;
use self::values::{Artifact, Budget, parse_budget, parse_costs, parse_max_edits};
pub(crate) use self::values::{FileKey, When};
use crate::pattern::{Costs, MaxEdits, Syntax};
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
const ONLY_FOR_TEXT: [&str; 49] = [
    "regexp", "lists", "and", "not", "syntax", "case_sensitive", "word_regexp", "line_regexp", "invert_match",
    "delimiter", "max_cost", "best", "costs", "weights", "engine", "count", "files_with_matches", "only_matching",
    "show_cost", "after_context", "before_context", "context", "explain", "lsp",
    "closest", "all", "tight", "spelling", "min_cost", "sort", "limit", "spellings", "sortr", "list_files",
    "files_without_match", "count_matches", "include_zero", "passthru", "stats", "byte_offset", "search_zip",
    "multiline", "ignore_space", "snippet", "keep_delimiter", "show_edits", "template", "max_edits", "pattern_index",
];
#[rustfmt::skip]
const NOT_FOR_SPELLINGS: [&str; 16] = [
    "invert_match", "count", "files_with_matches", "only_matching", "vimgrep", "max_count", "after_context",
    "before_context", "context", "sort", "sortr", "files_without_match", "count_matches", "passthru", "stats",
    "list_files",
];
/// The flags that conflict with the modes for the cache, beside those that are only for text.
#[rustfmt::skip]
const NOT_FOR_CACHE: [&str; 14] = [
    "symbols", "file_names", "no_cache", "json", "vimgrep", "max_count", "glob", "iglob", "types", "type_not",
    "ignore_file", "max_depth", "max_filesize", "text",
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

    #[command(flatten, next_help_heading = "Replacing")]
    pub replace: Replace,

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
    #[arg(long, help_heading = "Other modes", hide_short_help = true)]
    pub explain: bool,

    /// Print the distinct texts that match, by cost and then likelihood, instead of the lines
    ///
    /// Each comes with its cost, its number of matches, and the most common whole word around it. --limit limits the list.
    #[arg(long, help_heading = "Other modes", conflicts_with_all = NOT_FOR_SPELLINGS)]
    pub spellings: bool,

    /// Print the files that would be searched; every argument is then a path
    #[arg(long = "files", help_heading = "Other modes")]
    pub list_files: bool,

    /// Build or refresh the cache of a large folder; every argument is then a folder
    ///
    /// The cache holds the text index and the symbols, and makes later searches of the folder faster. Files that have changed
    /// since are searched as usual. The language server keeps it too. It is in NEARMISS_CACHE_DIR, or else in the user's cache folder.
    #[arg(long, help_heading = "Other modes", hide_short_help = true, conflicts_with_all = ONLY_FOR_TEXT, conflicts_with_all = NOT_FOR_CACHE)]
    pub index: bool,

    /// Print where the cache is, and what it holds
    #[arg(long, help_heading = "Other modes", hide_short_help = true)]
    #[arg(conflicts_with_all = ONLY_FOR_TEXT, conflicts_with_all = NOT_FOR_CACHE, conflicts_with_all = ["first", "index"])]
    pub cache_info: bool,

    /// Empty the cache
    #[arg(long, help_heading = "Other modes", hide_short_help = true)]
    #[arg(conflicts_with_all = ONLY_FOR_TEXT, conflicts_with_all = NOT_FOR_CACHE, conflicts_with_all = ["first", "index", "cache_info"])]
    pub cache_clear: bool,

    /// Do not read the file of flags that NEARMISS_CONFIG_PATH names
    #[arg(long, help_heading = "Other modes", hide_short_help = true)]
    pub no_config: bool,

    /// Print the file types that -t and -T know
    #[arg(long, help_heading = "Other modes", hide_short_help = true)]
    pub type_list: bool,

    /// Serve the Language Server Protocol on standard input and output
    #[arg(long, visible_alias = "stdio", help_heading = "Other modes")]
    pub lsp: bool,

    /// Some editors pass this to every server that they start.
    #[arg(long = "clientProcessId", hide = true, requires = "lsp")]
    _client_process_id: Option<String>,

    /// Print the man page, or completions for a shell
    #[arg(long, value_name = "KIND", help_heading = "Other modes", hide_short_help = true)]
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
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, hide_short_help = true)]
    pub not: Vec<String>,

    /// The language of the patterns
    #[arg(long, value_name = "NAME", default_value = "regex", overrides_with_all = ["fixed_strings", "snippet"])]
    #[arg(value_parser = PossibleValuesParser::new(Syntax::NAMED.map(|(name, _)| name)).try_map(|name| name.parse::<Syntax>()))]
    pub syntax: Syntax,

    /// Treat patterns as plain text: --syntax literal
    #[arg(short = 'F', long)]
    pub fixed_strings: bool,

    /// Find near copies of a piece of code, whatever its white space: --syntax snippet
    ///
    /// It is -F -U --ignore-space with a budget of 10%. With -f, the whole file is one pattern.
    #[arg(long, overrides_with = "fixed_strings")]
    pub snippet: bool,

    /// Let a match reach across lines; each line end reads as \n
    #[arg(short = 'U', long, overrides_with = "no_multiline")]
    pub multiline: bool,

    /// Undo an earlier -U
    #[arg(long, hide_short_help = true)]
    pub no_multiline: bool,

    /// Search as if the text and the patterns had no white space; with -U or -d, no line ends either
    #[arg(long, hide_short_help = true)]
    pub ignore_space: bool,

    /// Letter case matters only if a pattern has a capital (the default)
    #[arg(short = 'S', long, overrides_with_all = ["ignore_case", "case_sensitive"], hide_short_help = true)]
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
    #[arg(short = 'x', long, hide_short_help = true)]
    pub line_regexp: bool,

    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,

    /// Search records separated by this regex, instead of lines
    ///
    /// It is matched exactly, and is part of no match. '\n\n+' gives paragraphs.
    #[arg(short, long, value_name = "REGEX", allow_hyphen_values = true)]
    pub delimiter: Option<String>,

    /// With -d, the delimiter is the start of its record, and can be matched
    #[arg(long, hide_short_help = true)]
    pub keep_delimiter: bool,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Edits {
    /// The budget: the most that a match may cost. -0 to -9 are short for it [default: auto]
    ///
    /// N is 0 to 254, or auto: no edit for a pattern of under 5 literal characters, one for 5 to 8, and two for more.
    /// A percentage, such as 15%, is that share of the literal characters.
    #[arg(short = 'k', long, value_name = "N", value_parser = parse_budget, allow_negative_numbers = true)]
    pub max_cost: Option<Budget>,

    /// Select only the lines of least cost, however high, unless -k caps it
    #[arg(long)]
    pub best: bool,

    /// What each edit costs, as in ins=1,del=2,sub=1,swap=off
    ///
    /// ins: the text has an extra character. del: it lacks one. sub: it has another. swap: adjacent ones are
    /// swapped. Each costs 1 unless it is named; off forbids it.
    #[arg(long, value_name = "LIST", value_parser = parse_costs, hide_short_help = true)]
    pub costs: Option<Costs>,

    /// The most edits of each kind, as in ins=1,del=0
    ///
    /// The kinds are those of --costs. In a regex, a group can also have its own budget: (?:invoice){e<=2} #\d{6}.
    #[arg(long, value_name = "LIST", value_parser = parse_max_edits, hide_short_help = true)]
    pub max_edits: Option<MaxEdits>,

    /// Costs for single characters: code, keyboard, ocr, accents, iupac or a JSON file
    ///
    /// code: letter case, _ and - are free. keyboard: neighbouring keys are cheaper. ocr: look-alikes are cheaper.
    /// accents: accents are free. iupac: nucleotide codes. A file holds a table such as
    /// {"ins":{"_":0},"del":{"_":0},"sub":{"O0":1}}, where a sub key is the pattern's character, then the text's.
    /// If it is repeated, the tables are merged and the lowest cost for an edit wins.
    #[arg(long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath)]
    pub weights: Vec<PathBuf>,

    /// Force an engine, which changes the speed and never the result [default: auto]
    #[arg(long, value_name = "NAME", long_help = engine_help(), hide_short_help = true)]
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
    #[arg(long, hide_short_help = true)]
    pub tight: bool,

    /// Leave exact matches whole where others are made tight, as -r does with all; for a regex such as .* or \s+
    #[arg(long, hide_short_help = true)]
    pub keep_exact: bool,

    /// Select only the tight matches with exactly this text; see --spellings
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, hide_short_help = true)]
    pub spelling: Vec<String>,

    /// Select only the matches that cost at least this much; 1 gives only the misspellings
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub min_cost: Option<u32>,

    /// Order the lines of all files
    ///
    /// cost: the cheapest first, then by path. path: by path, on one thread. relevance: the cheapest first, then whole
    /// words before fragments, the commoner spelling, definitions before uses, and source before tests and docs.
    /// modified, accessed, created: by that time of the file, the oldest first, on one thread.
    #[arg(long, value_name = "ORDER", overrides_with = "sortr")]
    sort: Option<SortKey>,

    /// As --sort, in reverse
    #[arg(long, value_name = "ORDER", hide_short_help = true)]
    sortr: Option<FileKey>,

    /// Short for --sort path
    #[arg(long, overrides_with_all = ["sort", "sortr"], hide_short_help = true)]
    sort_files: bool,

    /// `closest` comes from the configuration file, so it applies only to a search of files.
    #[arg(skip)]
    pub is_closest_by_default: bool,

    /// Select only the first N lines of that order, over all files; by path unless --sort is given
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
}

impl Choice {
    /// `None` prints each file as soon as it is searched. [`Order::Path`] stands for every order of whole files.
    pub fn order(&self) -> Option<Order> {
        match self.sort {
            Some(SortKey::Hits(order)) => Some(order),
            _ => (self.file_order().is_some() || self.limit().is_some()).then_some(Order::Path),
        }
    }

    /// The key that files are sorted by before they are searched, and whether in reverse.
    pub fn file_order(&self) -> Option<(FileKey, bool)> {
        let forwards = if let Some(SortKey::Files(key)) = self.sort { Some((key, false)) } else { None };
        let forwards = forwards.or(self.sort_files.then_some((FileKey::Path, false)));
        forwards.or(self.sortr.map(|key| (key, true))).filter(|&(key, _)| key != FileKey::None)
    }

    /// As in a request, 0 is no limit.
    pub fn limit(&self) -> Option<u64> {
        self.limit.filter(|&limit| limit > 0)
    }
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
    const MORE: &str = "--help lists all flags. Most of ripgrep's are there too.";
    let header = STYLES.get_header();
    let examples: String = EXAMPLES.iter().map(|(command, what)| format!("  {command:<44}{what}\n")).collect();
    format!("{header}Examples:{header:#}\n{examples}\n{header}Exit status:{header:#} {EXIT_STATUS}\n\n{MORE}")
}

impl Args {
    /// The derived command plus `-0` to `-9`, which have no fields of their own.
    pub fn full_command() -> Command {
        let digit = |name: &'static str| Arg::new(name).short(name.chars().next()).action(ArgAction::Count).hide(true);
        let digits = DIGITS.map(|name| digit(name).overrides_with("max_cost"));
        Self::command().args(digits).after_help(closing_help())
    }

    /// The flags of the configuration file, and then those of the process. `--help` and `--version` come back as
    /// errors too.
    pub fn from_process() -> Result<Self, clap::Error> {
        Self::with_defaults().map(|args| if cfg!(windows) { args.for_windows() } else { args })
    }

    /// Expands the wildcards in paths, and reads a backslash in a glob as a separator.
    fn for_windows(mut self) -> Self {
        let has_pattern =
            !self.list_files && !self.index && self.patterns.regexp.is_empty() && self.patterns.lists.is_empty();
        let first = self.first.take_if(|_| !has_pattern).map(PathBuf::from);
        self.paths = first.into_iter().chain(self.paths).flat_map(wildcards::expand).collect();
        self.files.glob.iter_mut().chain(&mut self.files.iglob).for_each(|glob| *glob = glob.replace('\\', "/"));
        self
    }

    fn with_defaults() -> Result<Self, clap::Error> {
        let given = Vec::from_iter(std::env::args_os());
        let args = Self::from_words(given.iter().cloned())?;
        let mut flags = if args.no_config || args.lsp { Vec::new() } else { config::flags()? };
        if flags.is_empty() {
            return Ok(args);
        }
        let after = |flags: &[config::Flag]| {
            let words = given[..1].iter().chain(flags.iter().flat_map(|flag| &flag.words)).chain(&given[1..]);
            Self::from_words(words.cloned())
        };
        for flag in &flags {
            flag.check(Self::from_words(given[..1].iter().chain(&flag.words).cloned()).map(|alone| alone.first))?;
        }
        let mut all = after(&flags).or_else(|_| {
            // A default such as -C2 must not stand in the way of --symbols.
            flags.retain(|flag| after(std::slice::from_ref(flag)).is_ok());
            after(&flags)
        })?;
        all.choice.is_closest_by_default = !args.choice.closest;
        all.replace.is_explicit = args.replace.is_explicit;
        (all.replace.write, all.replace.diff) = (args.replace.write, args.replace.diff);
        if args.edits.best {
            all.edits.max_cost = args.edits.max_cost;
        }
        Ok(all)
    }

    fn from_words(words: impl Iterator<Item = OsString>) -> Result<Self, clap::Error> {
        let mut command = Self::full_command();
        let matches = command.try_get_matches_from_mut(words)?;
        let given = |(digit, name)| std::iter::repeat_n(digit, matches.get_count(name).into());
        let digits: Vec<u8> = (0..).zip(DIGITS).flat_map(given).collect();
        if digits.len() > 1 {
            let message = "only one of -0 to -9 may be given; for a budget above 9, use -k N";
            return Err(command.error(clap::error::ErrorKind::ArgumentConflict, message));
        }
        let mut args = Self::from_arg_matches(&matches)?;
        args.files.apply_unrestricted(&matches);
        args.edits.max_cost =
            digits.first().map(|&digit| Budget { cost: Some(digit), percent: None }).or(args.edits.max_cost);
        let has_budget = args.edits.max_cost.is_some_and(|budget| budget.cost.or(budget.percent).is_some());
        args.replace.is_explicit = has_budget || !args.choice.spelling.is_empty();
        if args.output.pretty {
            let output = &mut args.output;
            output.color = if output.color == When::Auto { When::Always } else { output.color };
            (output.heading, output.line_number) = (!output.no_heading, !output.no_line_number);
        }
        Ok(args)
    }
}
