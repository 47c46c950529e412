//! Chooses a text's language, and holds what differs between languages beyond their [table](super::table).

use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::{MAX_NAME, Tag};
use super::readers::keywords;
use super::table::{LANGUAGES, Language, NOT_CODE_EXTENSIONS, Reader};
use super::{c_macros, comments, conditionals};
use crate::symbols::kind::Kind;

/// A larger file whose name does not tell its language is not read to see whether it is code.
pub(crate) const MAX_SCRIPT_BYTES: u64 = 1 << 20;

type Lookup = FxHashMap<&'static str, &'static Language>;

fn lookup(list: fn(&Language) -> &'static str) -> Lookup {
    LANGUAGES.iter().flat_map(|language| list(language).split_whitespace().map(move |key| (key, language))).collect()
}

static BY_ID: LazyLock<Lookup> = LazyLock::new(|| lookup(|language| language.ids));
static BY_EXTENSION: LazyLock<Lookup> = LazyLock::new(|| lookup(|language| language.extensions));
static BY_NAME: LazyLock<Lookup> = LazyLock::new(|| lookup(|language| language.names));
static NOT_CODE: LazyLock<FxHashSet<&str>> = LazyLock::new(|| NOT_CODE_EXTENSIONS.split_whitespace().collect());

impl Language {
    /// [`of_text`](Self::of_text) reads no more than this.
    pub const SAMPLE_BYTES: usize = 32 << 10;
    /// What to tell someone who asks for the symbols of a text that has no language.
    pub const UNKNOWN: &str = "no symbols, because its language is not known";

    pub fn of_path(path: &Path) -> Option<&'static Self> {
        // An interpreter's name says nothing about a file of that name.
        let name =
            path.file_name()?.to_str().filter(|name| !name.starts_with(char::is_lowercase) || *name == "wscript");
        let by_extension = || BY_EXTENSION.get(&*path.extension()?.to_str()?.to_ascii_lowercase());
        name.and_then(|name| BY_NAME.get(name)).or_else(by_extension).copied()
    }

    /// Whether a file for which [`of_path`](Self::of_path) has no answer should be tried with
    /// [`of_text`](Self::of_text).
    pub fn may_be_script(path: &Path) -> bool {
        let is_data = |it: &str| it.starts_with(|c: char| c.is_ascii_digit()) || NOT_CODE.contains(&*it.to_lowercase());
        path.extension().is_none_or(|extension| extension.to_str().is_some_and(|it| !is_data(it)))
    }

    /// By its `#!` line. Otherwise, a text with an unknown extension that looks like code is read by its keywords.
    pub fn of_text(path: &Path, text: &str) -> Option<&'static Self> {
        let text = &text[..text.floor_char_boundary(Self::SAMPLE_BYTES)];
        let is_code = || path.extension().is_some() && Self::may_be_script(path) && keywords::looks_like_code(text);
        Self::of_script(text).or_else(|| Self::of_id("other").filter(|_| is_code()))
    }

    /// A script for an unknown interpreter is read by its keywords.
    fn of_script(text: &str) -> Option<&'static Self> {
        let line = text.strip_prefix("#!")?.lines().next().filter(|line| line.trim_start().starts_with('/'))?;
        let mut programs = line.split_whitespace().filter_map(|word| word.rsplit('/').next());
        let program = programs.find(|&word| word != "env" && !word.starts_with('-') && !word.contains('='))?;
        let without_version = program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        BY_NAME.get(without_version).copied().or_else(|| Self::of_id("other"))
    }

    /// Looks up an editor's language identifier.
    pub fn of_id(id: &str) -> Option<&'static Self> {
        BY_ID.get(id).copied()
    }

    pub(in crate::symbols) fn all() -> impl Iterator<Item = &'static Self> {
        LANGUAGES.iter()
    }

    /// Differs between builds that have other grammars.
    pub fn describe_grammars() -> String {
        let describe = |language: &Self| match &language.reader {
            Reader::Grammar(grammar) => grammar.describe(),
            _ => String::new(),
        };
        Vec::from_iter(Self::all().map(describe)).join(",")
    }

    /// Its index in [`all`](Self::all).
    pub(in crate::symbols) fn number(&self) -> u8 {
        Self::all().take_while(|&other| !std::ptr::eq(other, self)).count() as u8
    }

    pub(in crate::symbols) fn id(&self) -> &'static str {
        self.ids.split_once(' ').map_or(self.ids, |(first, _)| first)
    }

    /// Runs the grammar, which may crash or stall the process: only a worker may call this. `pause` is
    /// called every few microseconds, and may block.
    pub(in crate::symbols) fn tags(&self, source: &str, pause: &dyn Fn()) -> Vec<Tag> {
        let Reader::Grammar(grammar) = &self.reader else { return Vec::new() };
        let simplified = match self.id() {
            "python" => comments::join_runs(source, "#"),
            "javascript" | "typescript" | "typescriptreact" => comments::join_runs(source, "//"),
            "c" | "cpp" => {
                let (simplified, macros) = c_macros::take_out(source);
                return [grammar.tags(source, &simplified, pause), macros].concat();
            }
            "csharp" => return conditionals::tags(source, |text| grammar.tags(source, text, pause)),
            _ => source.into(),
        };
        grammar.tags(source, &simplified, pause)
    }

    /// The substrings of `text` that may start with a name of more than one identifier, such as `Acme.Billing`,
    /// `operator new`, a key in quotes or a test's title.
    /// `None` if such a name can be anywhere.
    pub(in crate::symbols) fn phrases<'a>(&self, text: &'a str) -> Option<impl Iterator<Item = &'a str>> {
        let (keywords, has_titles): (&[&str], _) = match self.id() {
            "rust" | "python" | "go" | "java" | "swift" => (&[], false),
            "c" | "cpp" | "csharp" | "php" => (&["namespace", "operator", "TEST_CASE", "SCENARIO", "define"], false),
            "javascript" | "typescript" | "typescriptreact" | "ruby" | "lua" => (&["namespace", "module"], true),
            _ => return None,
        };
        let find = move |word: &&'static str| memchr::memmem::find_iter(text.as_bytes(), *word);
        let rest = |start: usize| &text[start..text.floor_char_boundary(start + 2 * MAX_NAME)];
        let names = keywords.iter().flat_map(move |word| {
            // `operator` is itself the start of a name.
            find(word).map(move |start| rest(start + if *word == "operator" { 0 } else { word.len() }))
        });
        let phrases = names.filter_map(|rest| rest.trim_start_matches(|c: char| !c.is_alphanumeric()).lines().next());
        let calls = TEST_CALLS.iter().filter(move |_| has_titles).flat_map(find);
        let calls = calls.filter(|&start| !text[..start].ends_with(char::is_alphanumeric));
        let titles = calls.filter_map(move |start| {
            let (call, title) = rest(start).split_once(['"', '\'', '`'])?;
            title.lines().next().filter(|_| call.split_whitespace().count() == 1)
        });
        let keys = ["\":", "':"].iter().filter(move |_| has_titles).flat_map(find);
        let keys = keys.filter_map(|end| text[..end].rsplit(['"', '\'', ' ']).next());
        Some(phrases.chain(titles).chain(keys))
    }

    /// The package that a text of this language declares.
    pub(in crate::symbols) fn package<'a>(&self, text: &'a str) -> Option<&'a str> {
        ["go", "java", "kotlin", "scala", "proto"].contains(&self.id()).then_some(())?;
        let rest = text.lines().find_map(|line| line.strip_prefix("package "))?;
        rest.trim_start().split([' ', ';', '/']).next().filter(|name| name.len() <= MAX_NAME)
    }

    /// Whether one symbol of this kind is often written several times, as clauses, rules or assignments.
    pub(super) fn repeats(&self, kind: Kind) -> bool {
        match self.id() {
            "python" | "javascript" | "typescript" | "typescriptreact" | "lua" => kind == Kind::Field,
            "shellscript" => kind == Kind::Variable,
            "elixir" | "css" | "other" => true,
            _ => false,
        }
    }

    pub(super) fn is_c(&self) -> bool {
        self.ids == "c"
    }

    /// C and C++ share `.h`, so the text decides.
    pub(super) fn for_text(&self, text: &str) -> &Self {
        let starts_line = |word: &str| {
            let mut places = memchr::memmem::find_iter(text.as_bytes(), word);
            places.any(|at| at == 0 || text.as_bytes()[at - 1] == b'\n')
        };
        let is_cpp =
            self.is_c() && ["class ", "namespace ", "template <", "template<", "using "].into_iter().any(starts_line);
        Self::of_id("cpp").filter(|_| is_cpp).unwrap_or(self)
    }
}

/// The functions whose first argument the queries take for a test's title.
const TEST_CALLS: [&str; 5] = ["it", "test", "describe", "context", "suite"];
