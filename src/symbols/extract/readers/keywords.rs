//! Definitions in a language without a grammar, by the keywords and forms that most languages share.

use std::sync::LazyLock;

use regex_automata::meta::Regex;

use crate::symbols::extract::containers;
use crate::symbols::extract::definition::Definition;
use crate::symbols::extract::fallback::Fallback;

/// A name may have hyphens, as in Lisp and PowerShell, and may follow those of its modules.
macro_rules! name {
    ($kind:literal) => {
        concat!(r#"(?:~(?:\.|::?|#))*"?(?<"#, $kind, r">~(?:-\w+)*[?!]?)")
    };
}

/// A line with any modifiers, one of these keywords in any case, and a name.
macro_rules! keyword {
    ($keywords:literal, $kind:literal) => {
        concat!(
            r"[ \t]*(?:(?i:pub|public|private|protected|internal|export|static|async|abstract|final|open|override|virtual",
            r"|local|global|inline|extern|mutable|sealed|partial|shared|pure|recursive|elemental|data|case|enum)[ \t]+)*",
            "(?i:", $keywords, r")[ \t]+", name!($kind)
        )
    };
}

const PATTERNS: [&str; 18] = [
    keyword!("function!?|func|fun|fn|def|defn|sub|subroutine|proc|procedure|method|task|let rec|rpc", "function"),
    keyword!("class|object|contract|actor|entity|@interface|@implementation", "class"),
    keyword!("struct|structure|record|union", "struct"),
    keyword!("interface|trait|protocol|@protocol", "interface"),
    keyword!("enum", "enum"),
    keyword!("module|namespace|package|library|program", "module"),
    keyword!("type|typealias|newtype|data|abstract type", "type"),
    keyword!("macro|template", "macro"),
    keyword!("const|constant|use constant", "constant"),
    // Lisp
    r"\((?:cl-)?def(?:un|n-?|macro|method|generic|ine|ine-syntax|subst|multi)[ \t]+\(?(?<function>[^\s()^]+)",
    r"\(def(?:var|const|constant|custom|parameter|once|record|struct|class|protocol|type)?[ \t]+(?<variable>[^\s()^]+)",
    // R, CoffeeScript, Odin and Nix
    r"(?<function>[A-Za-z_.][\w.]*)[ \t]*(?:(?:<-|=)[ \t]*(?:function\b|(?:\([^()\n]*\) *)?[-=]>)|:: *proc\b)",
    // Signatures in Haskell and Elm, and bindings in ML
    r"(?<function>[a-z_][\w']*) ::? |(?:let|val) (?<variable>[a-z_][\w']+)",
    // Erlang and Prolog
    r"(?<function>[a-z]\w*)\([^\n]*\)[^\n]*(?:->|:-)",
    // Objective-C
    r"[-+] ?\([^()\n]*\) ?(?<method>~)",
    // CMake and Terraform
    r#"(?i:function|macro) ?\( ?(?<function>~)|(?:(?:resource|data) "[\w-]+"|variable|output) "(?<variable>[\w-]+)""#,
    // The family of C, with the brace on the same line or the next
    r"[ \t]*(?:[\w<>\[\].]+[ \t*&]+)+(?<function>[A-Za-z_]\w*)\([^;(){}\n]*\)\s*\{",
    // Shells
    r"[ \t]*(?<function>~)[ \t]*\(\)\s*\{",
];

pub(in crate::symbols::extract) fn read(text: &str) -> Vec<Definition> {
    static KEYWORDS: LazyLock<Fallback> = LazyLock::new(|| Fallback::new(&PATTERNS));
    containers::definitions(text, KEYWORDS.tags(text, &|_| true).collect())
}

/// Whether a line is plainly a definition. Prose can start a line with `class` or `type` too, so here
/// the name must be followed by what only code has.
pub(in crate::symbols::extract) fn looks_like_code(text: &str) -> bool {
    const DEFINITION: &str = concat!(
        r"(?mR-u)^[ \t]*(?:[a-z]+ ){0,3}(?i:function|func|fun|fn|def|sub|subroutine|proc|procedure|method|class|struct",
        r"|record|interface|trait|enum|module|namespace|type|macro|const) [A-Za-z_][\w.:-]*[?!]?",
        r"(?:[(<\[]|[ \t]*(?:[{=]|(?:;|do|is|where)$|\([^()\n]*\)[ \t]*(?:[{=:]|->))|\s+\{| extends \w)",
        r"|^\((?:def\w*|define-\w+) \(?[a-z]",
        r"|^[ \t]*(?:[a-z]+ )?(?:class|struct|interface|trait|enum) [A-Z]\w*:$",
        r"|^[ \t]*(?:[A-Za-z_][\w<>\[\].]*[ \t*&]+){1,4}[A-Za-z_]\w*\([^;(){}\n]*\)(?:[ \t]*\{|\s*\{[ \t]*$)",
    );
    static REGEX: LazyLock<Regex> = LazyLock::new(|| {
        let syntax = regex_automata::util::syntax::Config::new().utf8(false);
        Regex::builder().syntax(syntax).build(DEFINITION).expect("the pattern is tested")
    });
    REGEX.is_match(text)
}
