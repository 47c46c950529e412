//! Takes the macros out of C and C++ before the text is parsed: their definitions, and those that stand for attributes.
//!
//! A `#define` is quicker to read here, and the grammars fail on one inside an enum or an initializer.
//!
//! The grammars expand no macro, so they take `API` in `class API Widget` or `GUARDED_BY` in `int count GUARDED_BY(mu)`
//! for the name. A word is blanked only if it is spelled like a macro, and stands where a name or a type cannot.

use super::definition::{Role, Tag};
use super::tokens::{Syntax, Token, blanked, group_length, range_in, tokens};
use crate::symbols::kind::Kind;

const SYNTAX: Syntax = Syntax { line_comment: "//", has_directives: true, has_hyphens: false };
/// Bounds the search for the end of a macro's arguments.
const MAX_ARGUMENT_TOKENS: usize = 64;

/// Attributes that can stand anywhere in a declaration, and are spelled like many names.
const KERNEL_ATTRIBUTES: [&str; 28] = [
    "__acquires",
    "__aligned",
    "__always_inline",
    "__bitwise",
    "__cacheline_aligned",
    "__cold",
    "__exit",
    "__force",
    "__init",
    "__initconst",
    "__initdata",
    "__iomem",
    "__maybe_unused",
    "__must_check",
    "__net_exit",
    "__net_init",
    "__packed",
    "__percpu",
    "__printf",
    "__randomize_layout",
    "__rcu",
    "__releases",
    "__sched",
    "__user",
    "__visible",
    "__weak",
    "____cacheline_aligned",
    "____cacheline_aligned_in_smp",
];

/// What a declaration has so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    Nothing,
    /// Only words like `static` and `const`.
    Qualifiers,
    /// `struct` or the like, which a tag follows.
    Keyword,
    Type,
    Name,
    /// A `}`, which may end a type or a function.
    Brace,
    /// It is no declaration, or is past its `=`.
    Expression,
}

/// What else a declaration has had.
#[derive(Default)]
struct Context {
    has_template: bool,
    has_angle: bool,
    has_parameters: bool,
}

/// The text with its macros blanked out, and a tag for each that it defines.
pub(super) fn take_out(source: &str) -> (String, Vec<Tag>) {
    let (directives, tokens): (Vec<_>, Vec<_>) = tokens(source, SYNTAX).partition(Token::is_directive);
    let tags = Vec::from_iter(directives.iter().filter_map(|directive| definition(source, directive)));
    let mut ranges = Vec::from_iter(tags.iter().map(|tag| tag.extent.clone()));
    let (mut at, mut seen, mut context) = (0, Seen::Nothing, Context::default());
    while let Some(token) = tokens.get(at) {
        if seen != Seen::Expression && is_macro(token.text) {
            let arguments = &tokens[at + 1..tokens.len().min(at + MAX_ARGUMENT_TOKENS)];
            let has_arguments = arguments.first().is_some_and(|it| it.text == "(");
            let length = if has_arguments { group_length(arguments) } else { Some(0) };
            let is_blanked = |&length: &usize| {
                let rest = &tokens[at + 1 + length..];
                // In `Lock() ACQUIRES() {` and `Lock(A a) ACQUIRES(a) : b(a) {`, the function has its parameters already.
                let is_last = length == 2 || (length > 0 && rest.first().is_some_and(|it| it.text == ":"));
                (context.has_parameters && seen == Seen::Name && is_last)
                    || is_attribute(token, &arguments[..length], seen, rest)
            };
            if let Some(length) = length.filter(is_blanked) {
                let end = at + 1 + length;
                ranges.push(token.start..tokens[end - 1].range().end);
                at = end;
                continue;
            }
        }
        (at, seen) = (at + 1, context.read(seen, token, tokens.get(at + 1)));
    }
    ranges.sort_by_key(|range| range.start);
    // A directive may lie within a macro's arguments.
    ranges.dedup_by(|inner, outer| inner.start < outer.end);
    (blanked(source, ranges), tags)
}

fn definition(source: &str, directive: &Token<'_>) -> Option<Tag> {
    let rest = directive.text[1..].trim_ascii_start().strip_prefix("define")?;
    let name = tokens(rest, SYNTAX).find(|token| token.text != "\\").filter(|name| name.is_name() && name.start > 0)?;
    Some(Tag {
        name: range_in(source, name.text),
        extent: directive.range(),
        container: None,
        kind: if rest[name.range().end..].starts_with('(') { Kind::Macro } else { Kind::Define },
        role: Role::Definition,
        precedence: 0,
        is_broken: false,
    })
}

impl Context {
    /// Notes a token, and gives what the declaration has after it.
    fn read(&mut self, seen: Seen, token: &Token<'_>, next: Option<&Token<'_>>) -> Seen {
        let is_plain = |it: &Token<'_>| it.is_name() && !it.text.starts_with("__") && !is_macro(it.text);
        match token.text {
            ";" | "{" | "}" => *self = Self::default(),
            "template" => self.has_template = true,
            "<" => self.has_angle = true,
            // The end of `std::set<int>`, and not of `template <class T>`.
            ">" if self.has_angle && !self.has_template && seen != Seen::Expression && next.is_some_and(is_plain) => {
                return Seen::Type;
            }
            "decltype" | "typeof" | "alignas" | "_Alignas" | "_Atomic" => {}
            word => {
                self.has_parameters |= next.is_some_and(|it| it.text == "(") && is_plain(token) && !is_primitive(word)
            }
        }
        seen.and(token)
    }
}

impl Seen {
    fn and(self, token: &Token<'_>) -> Self {
        match (self, token.text) {
            (_, ";" | "{") => Self::Nothing,
            (_, "}") => Self::Brace,
            (Self::Expression, _) | (_, "=" | "return" | "case" | "else" | "new" | "throw" | "using") => {
                Self::Expression
            }
            (_, "struct" | "class" | "union" | "enum") => Self::Keyword,
            (Self::Nothing | Self::Brace, word) if is_qualifier(word) => Self::Qualifiers,
            (_, word) if is_qualifier(word) => self,
            (_, word) if is_primitive(word) => Self::Type,
            (Self::Type | Self::Name, _) if token.is_name() => Self::Name,
            (_, "*" | "&") => Self::Type,
            (_, ")" | "]") => Self::Name,
            _ if token.is_name() => Self::Type,
            (_, ":") => Self::Nothing,
            _ => Self::Qualifiers,
        }
    }
}

/// `arguments` include their brackets, and `rest` has the tokens after them.
fn is_attribute(token: &Token<'_>, arguments: &[Token<'_>], seen: Seen, rest: &[Token<'_>]) -> bool {
    let text = |index: usize| rest.get(index).map_or("", |token| token.text);
    let is_name = |index: usize| rest.get(index).is_some_and(Token::is_name);
    if are_parameters(arguments) {
        return false;
    }
    if KERNEL_ATTRIBUTES.contains(&token.text) {
        // Elsewhere it may be a name, like `__init` in `int __init;`.
        return seen != Seen::Type || !matches!(text(0), ";" | "," | ")" | "=" | "{");
    }
    // C++'s library reserves all of its names, so such a word is an attribute only after a whole declarator.
    let is_reserved = token.text.starts_with("__") && token.text.contains(char::is_lowercase);
    match seen {
        // `class API Widget {`
        Seen::Keyword => {
            is_name(0) && text(0) != "final" && matches!(text(1), "{" | ":" | "final") && !is_initialized(rest)
        }
        // `int count GUARDED_BY(mu);`
        Seen::Name if matches!(text(0), "=" | ",") => is_reserved || !arguments.is_empty(),
        Seen::Name => matches!(text(0), ";" | "{" | "const" | "override") || is_macro(text(0)),
        _ if is_reserved => false,
        // `int WINAPI main(`
        Seen::Type => arguments.is_empty() && (text(0) == "*" || (is_name(0) && !is_macro(text(0)) && text(1) == "(")),
        Seen::Brace if !token.starts_line => false,
        Seen::Expression => false,
        // `Q_OBJECT` on a line of its own, and `API Status open(`: a whole declaration follows.
        Seen::Nothing | Seen::Qualifiers | Seen::Brace => {
            let next = rest.iter().take_while(|token| is_qualifier(token.text)).count();
            let is_alone =
                token.starts_line && seen != Seen::Qualifiers && rest.first().is_some_and(|it| it.starts_line);
            // In `__IO uint32_t CR1;` the name is in capitals too, unlike in `BOOL done UNUSED;`.
            let has_type = token.text.starts_with("__") || (seen != Seen::Qualifiers && text(next).ends_with("_t"));
            let has_name =
                (is_name(next + 1) && (has_type || !is_macro(text(next + 1)))) || matches!(text(next + 1), "*" | "&");
            // A return type can be alone on its line too.
            let is_no_type = next > 0 || matches!(text(1), "<" | ":") || (!arguments.is_empty() && is_macro(text(0)));
            is_primitive(text(next))
                || starts_declaration(text(next))
                || (is_name(next) && has_name)
                || (is_alone && is_name(0) && (is_no_type || text(0).starts_with("TEST")))
        }
    }
}

/// Whether the tokens start with a variable and its values, as `origin{0, 0}` does, and not with a type and its body.
fn is_initialized(tokens: &[Token<'_>]) -> bool {
    let [name, brace, inside @ ..] = tokens else { return false };
    let is_value = |it: &Token<'_>| it.text.starts_with(|c: char| c.is_ascii_digit() || "\"'.-&{".contains(c));
    let end = inside.iter().take(MAX_ARGUMENT_TOKENS).find(|it| matches!(it.text, ";" | "{" | "}"));
    // `struct RECT r{};` and `struct API Empty {};` differ only in style.
    let has_style = name.text.starts_with(char::is_lowercase) && name.range().end == brace.start;
    brace.text == "{" && (inside.first().is_some_and(is_value) || (has_style && end.is_some_and(|it| it.text == "}")))
}

/// Whether the brackets may belong to a function, which must keep its name.
fn are_parameters(brackets: &[Token<'_>]) -> bool {
    let is_parameter = |[first, second]: &[Token<'_>; 2]| {
        (first.is_name() && (second.is_name() || matches!(second.text, "*" | "&" | "<"))) || is_primitive(first.text)
    };
    brackets.len() == 2 || brackets.array_windows().any(is_parameter)
}

/// In capitals, or reserved for the implementation. The grammars know a few of those.
fn is_macro(word: &str) -> bool {
    match word.as_bytes() {
        [b'_', b'_', .., last] => !last.is_ascii_digit() && !word.ends_with("__") && !word.ends_with("_t"),
        [b'A'..=b'Z' | b'_', _, _, ..] => !word.bytes().any(|byte| byte.is_ascii_lowercase()),
        _ => false,
    }
}

fn is_qualifier(word: &str) -> bool {
    matches!(
        word,
        "const"
            | "static"
            | "extern"
            | "inline"
            | "volatile"
            | "typedef"
            | "constexpr"
            | "virtual"
            | "mutable"
            | "explicit"
            | "friend"
            | "register"
            | "typename"
            | "override"
            | "noexcept"
            | "thread_local"
            | "operator"
            | "public"
            | "protected"
            | "private"
            | "__inline__"
            | "__extension__"
    )
}

fn is_primitive(word: &str) -> bool {
    matches!(word, "void" | "int" | "char" | "long" | "short" | "unsigned" | "signed" | "float" | "double" | "bool")
}

fn starts_declaration(word: &str) -> bool {
    matches!(word, "struct" | "class" | "union" | "enum" | "namespace" | "template" | "using")
}
