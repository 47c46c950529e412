//! The supported languages and their grammars. To add one, add a row to [`LANGUAGES`].

use std::path::Path;

use super::comments;
use super::definition::{MAX_NAME, Tag};
use super::tags::Grammar;

pub(crate) struct Language {
    /// Its language identifiers in editors.
    ids: &'static [&'static str],
    extensions: &'static [&'static str],
    pub(super) reader: Reader,
}

#[allow(clippy::large_enum_variant, reason = "there are only the rows below")]
pub(super) enum Reader {
    Grammar(Grammar),
    Headings,
}

/// Builds a row from language identifiers, file extensions, the grammar, its [queries](super::tags), and the
/// [fallback patterns](super::fallback) for text that does not parse.
macro_rules! row {
    ($ids:expr, $extensions:expr, $grammar:expr, $queries:expr, $fallback:expr) => {
        Language {
            ids: &$ids,
            extensions: &$extensions,
            reader: Reader::Grammar(Grammar::new(|| $grammar.into(), &$queries, &$fallback)),
        }
    };
}

/// Our query comes before the grammar's own, to add missing definitions and to distinguish more kinds.
macro_rules! ours {
    ($name:literal) => {
        include_str!(concat!("queries/", $name, ".scm"))
    };
}

#[rustfmt::skip]
static LANGUAGES: [Language; 14] = {
    use {tree_sitter_c as c, tree_sitter_c_sharp as c_sharp, tree_sitter_cpp as cpp, tree_sitter_go as go};
    use {tree_sitter_java as java, tree_sitter_javascript as js, tree_sitter_lua as lua, tree_sitter_php as php};
    use {tree_sitter_python as python, tree_sitter_ruby as ruby, tree_sitter_rust as rust, tree_sitter_typescript as ts};
    [
        row!(["rust"], ["rs"], rust::LANGUAGE, [ours!("rust"), rust::TAGS_QUERY], [RUST]),
        row!(["python"], ["py", "pyi", "pyw"], python::LANGUAGE, [ours!("python"), python::TAGS_QUERY], [PYTHON]),
        row!(["javascript", "javascriptreact"], ["js", "jsx", "mjs", "cjs"], js::LANGUAGE,
            [ours!("javascript"), js::TAGS_QUERY], [SCRIPT, TYPES, SCRIPT_METHOD]),
        row!(["typescript"], ["ts", "mts", "cts"], ts::LANGUAGE_TYPESCRIPT,
            [ours!("typescript"), ours!("javascript"), js::TAGS_QUERY, ts::TAGS_QUERY], [SCRIPT, TYPES, SCRIPT_METHOD]),
        row!(["typescriptreact"], ["tsx"], ts::LANGUAGE_TSX,
            [ours!("typescript"), ours!("javascript"), js::TAGS_QUERY, ts::TAGS_QUERY], [SCRIPT, TYPES, SCRIPT_METHOD]),
        row!(["go"], ["go"], go::LANGUAGE, [ours!("go"), go::TAGS_QUERY], [GO]),
        // The C and C++ grammars' own queries tag every mention of an enum as a definition.
        row!(["c"], ["c", "h"], c::LANGUAGE, [ours!("c")], [C_TYPES, C_FUNCTION, C_MACRO]),
        row!(["cpp", "cuda-cpp"], ["cc", "cpp", "cxx", "c++", "hh", "hpp", "hxx", "h++", "ipp", "tcc", "cu", "cuh"],
            cpp::LANGUAGE, [ours!("cpp"), ours!("c")], [C_TYPES, C_FUNCTION, C_MACRO]),
        row!(["java"], ["java"], java::LANGUAGE, [ours!("java"), java::TAGS_QUERY], [TYPES, TYPED_METHOD]),
        row!(["csharp", "cs"], ["cs"], c_sharp::LANGUAGE, [ours!("csharp"), c_sharp::TAGS_QUERY], [TYPES, TYPED_METHOD]),
        row!(["ruby"], ["rb", "rake", "gemspec"], ruby::LANGUAGE, [ours!("ruby"), ruby::TAGS_QUERY], [RUBY]),
        row!(["php"], ["php", "phtml"], php::LANGUAGE_PHP, [ours!("php"), php::TAGS_QUERY], [SCRIPT, TYPES]),
        row!(["lua"], ["lua"], lua::LANGUAGE, [ours!("lua"), lua::TAGS_QUERY], [LUA]),
        Language { ids: &["markdown"], extensions: &["md", "markdown", "mdx"], reader: Reader::Headings },
    ]
};

const RUST: &str = concat!(
    r#"[ \t]*(?:(?:pub(?:\([\w: ]+\))?|async|const|unsafe|extern|"C") )*"#,
    r"(?:fn (?<function>~)|struct (?<struct>~)|enum (?<enum>~)|trait (?<interface>~)|const (?<constant>~):)",
);
const PYTHON: &str = r"[ \t]*(?:(?:async )?def (?<function>~)|class (?<class>~))";
const GO: &str =
    r"func (?:\([^)\n]*\) (?<method>~)|(?<function>~))|type (?:(?<struct>~) struct|(?<interface>~) interface)";
const RUBY: &str = r"[ \t]*(?:def (?:self\.)?(?<method>~[?!]?)|class (?<class>~)|module (?<module>~))";
const LUA: &str = r"[ \t]*(?:local )?function (?:~[.:])*(?<function>~)";
const SCRIPT: &str = r"[ \t]*(?:[a-z]+ )*function[ *&]+(?<function>~)";
const SCRIPT_METHOD: &str = r"[ \t]+(?:[a-z]+ )*(?<function>~)\([^()\n]*\)(?:: [^\n{]+)? \{";
const TYPES: &str =
    r"[ \t]*(?:[a-z]+ )*(?:class (?<class>~)|interface (?<interface>~)|enum (?<enum>~)|struct (?<struct>~))";
const TYPED_METHOD: &str =
    r"[ \t]*(?:public|protected|private|internal|static|void) (?:[\w<>\[\],.?]+ )*(?<method>~)\(";
const C_TYPES: &str =
    r"(?:typedef |static )?(?:struct (?<struct>~)|union (?<union>~)|enum (?<enum>~)|class (?<class>~))\s*\{";
const C_FUNCTION: &str =
    r"(?:~[ \t*&]+)*(?:~::)*(?<function>~)\((?:(?:[^;{}()]|\([^;{}()]*\))*\)\s*\{|[\w \t,*&]*\s*\z)";
const C_MACRO: &str = r"[ \t]*#[ \t]*define[ \t]+(?:(?<macro>~)\(|(?<define>~))";

impl Language {
    pub fn of_path(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?;
        LANGUAGES.iter().find(|language| language.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)))
    }

    /// Looks up an editor's language identifier.
    pub fn of_id(id: &str) -> Option<&'static Self> {
        LANGUAGES.iter().find(|language| language.ids.contains(&id))
    }

    pub(in crate::symbols) fn all() -> impl Iterator<Item = &'static Self> {
        LANGUAGES.iter()
    }

    /// Its index in [`all`](Self::all).
    pub(in crate::symbols) fn number(&self) -> u8 {
        Self::all().take_while(|&other| !std::ptr::eq(other, self)).count() as u8
    }

    pub(in crate::symbols) fn id(&self) -> &'static str {
        self.ids[0]
    }

    /// Runs the grammar, which may crash or stall the process: only a worker may call this. `pause` is
    /// called every few microseconds, and may block.
    pub(in crate::symbols) fn tags(&self, source: &str, pause: &dyn Fn()) -> Vec<Tag> {
        let Reader::Grammar(grammar) = &self.reader else { return Vec::new() };
        let simplified = match self.id() {
            "python" => comments::join_runs(source, "#"),
            "javascript" | "typescript" | "typescriptreact" => comments::join_runs(source, "//"),
            _ => source.into(),
        };
        grammar.tags(&simplified, pause)
    }

    /// The substrings of `text` that may contain a name of more than one identifier, such as `Acme.Billing` or
    /// `operator new`. `None` if such a name can be anywhere.
    pub(in crate::symbols) fn phrases<'a>(&self, text: &'a str) -> Option<impl Iterator<Item = &'a str>> {
        let starts =
            ["namespace", "operator"].into_iter().flat_map(|word| memchr::memmem::find_iter(text.as_bytes(), word));
        let phrase = |start: usize| text[start..text.floor_char_boundary(start + MAX_NAME)].split(['{', ';']).next();
        matches!(self.reader, Reader::Grammar(_)).then(|| starts.filter_map(phrase))
    }

    pub(super) fn is_c(&self) -> bool {
        self.ids == ["c"]
    }

    /// C and C++ share `.h`, so the text decides.
    pub(super) fn for_text(&self, text: &str) -> &Self {
        let starts_line = |word: &str| {
            let mut places = memchr::memmem::find_iter(text.as_bytes(), word);
            places.any(|at| at == 0 || text.as_bytes()[at - 1] == b'\n')
        };
        let is_cpp = self.is_c() && ["class ", "namespace ", "template <", "template<"].into_iter().any(starts_line);
        Self::of_id("cpp").filter(|_| is_cpp).unwrap_or(self)
    }
}
