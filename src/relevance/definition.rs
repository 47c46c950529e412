//! What a line does with a name, guessed from the words next to it.
//!
//! Parsing would be more exact, but it takes a thousand times as long and knows fewer languages. A
//! wrong guess only moves a hit among those of its cost.

use std::ops::Range;

use super::edges::is_word_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It defines a type or a module.
    Type,
    /// It defines a function or a macro.
    Function,
    /// It defines a constant or a variable.
    Value,
    Use,
    Import,
    Comment,
}

/// No more than this is read on each side of the name.
const MAX_CONTEXT: usize = 200;
const BLANKS: [char; 2] = [' ', '\t'];

/// The role of the identifier at `name` in a record.
pub(super) fn role(record: &str, name: &Range<usize>) -> Role {
    let before = &record[record.ceil_char_boundary(name.start.saturating_sub(MAX_CONTEXT))..name.start];
    let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let after = &record[name.end..record.floor_char_boundary(name.end + MAX_CONTEXT)];
    let after = after.split(['\n', '\r']).next().unwrap_or_default().trim();
    let line = Line {
        head: before.trim(),
        is_indented: before.starts_with(BLANKS),
        follows_space: before.ends_with(BLANKS),
        after,
    };
    if line.is_comment() {
        return Role::Comment;
    }
    if line.is_import() {
        return Role::Import;
    }
    line.by_keyword().or_else(|| line.by_shape()).unwrap_or(Role::Use)
}

/// A line without the name, and without the white space around either part.
struct Line<'a> {
    head: &'a str,
    is_indented: bool,
    follows_space: bool,
    after: &'a str,
}

impl Line<'_> {
    fn is_comment(&self) -> bool {
        let head = self.head;
        ["//", "/*", "* ", "# ", "-- ", "<!--", "\"\"\""].iter().any(|mark| head.starts_with(mark))
            || matches!(head, "*" | "#" | "--")
    }

    fn is_import(&self) -> bool {
        let head = self.head.strip_prefix("pub ").unwrap_or(self.head);
        matches!(head.split([' ', '{']).next(), Some("import" | "from" | "use" | "#include" | "require"))
    }

    /// For a name that follows a keyword, with only modifiers before that.
    fn by_keyword(&self) -> Option<Role> {
        // A Go method has its receiver in between.
        if self.head.starts_with("func (") && self.head.ends_with(')') && self.after.starts_with(['(', '[']) {
            return Some(Role::Function);
        }
        // Ruby and Lua qualify the name: `def self.name`, `function M.name`.
        let is_path = |word: &str| word.chars().all(|c| is_word_char(c) || matches!(c, '.' | ':'));
        let is_qualifier = |word: &&str| {
            !self.follows_space && word.ends_with(['.', ':']) && is_path(word) && self.head.ends_with(word)
        };
        let mut words = self.head.split_ascii_whitespace().rev().skip_while(is_qualifier);
        let role = match words.next()?.trim_end_matches('*') {
            _ if self.after.starts_with('.') || self.after.starts_with("::") => return None,
            "struct" | "union" | "enum" if !self.opens_body() => return None,
            "class" if self.after == ";" => return None,
            "class" | "struct" | "union" | "enum" | "interface" | "trait" | "record" | "protocol" | "object"
            | "module" | "namespace" | "mod" | "defmodule" | "typealias" | "message" | "@interface" => Role::Type,
            "type" | "using" if !matches!(self.after, "" | "," | ";") => Role::Type,
            "def" | "defp" | "fn" | "fun" | "func" | "function" | "sub" | "#define" | "macro_rules!" => Role::Function,
            "const" | "static" | "let" | "var" | "val" | "local" | "mut" if self.after.starts_with(['=', ':']) => {
                Role::Value
            }
            _ => return None,
        };
        words.all(is_modifier).then_some(role)
    }

    /// In C, `struct name` also starts every use of the type. `struct Name;` is whole in Rust.
    fn opens_body(&self) -> bool {
        let is_unit = self.after == ";" && self.head.starts_with("pub");
        let has_parents = ["implements ", "where "].iter().any(|word| self.after.starts_with(word));
        self.after.is_empty() || self.after.starts_with(['{', '<', '(', ':']) || is_unit || has_parents
    }

    /// For the languages whose definitions have no keyword.
    fn by_shape(&self) -> Option<Role> {
        let Self { head, is_indented, after, .. } = *self;
        let is_typedef = after == ";" && (head.starts_with("typedef ") || (head == "}" && !is_indented));
        // Inside Go's `type ( ... )`.
        let is_grouped_type = head.is_empty() && ["struct {", "interface {"].iter().any(|it| after.starts_with(it));
        if is_typedef || is_grouped_type {
            return Some(Role::Type);
        }
        if after.starts_with('(') && !after.ends_with(';') && self.is_signature() {
            return Some(Role::Function);
        }
        let is_assignment = after.starts_with('=') && !after.starts_with("==");
        (head.is_empty() && !is_indented && is_assignment).then_some(Role::Value)
    }

    /// Whether the words before `name(` are modifiers and a return type, rather than part of a statement.
    fn is_signature(&self) -> bool {
        const STATEMENTS: [&str; 14] = [
            "return", "if", "else", "elif", "while", "for", "switch", "match", "case", "new", "throw", "await", "with",
            "assert",
        ];
        let is_type_char = |c: char| is_word_char(c) || " \t*&<>[],:?".contains(c);
        let first_word = self.head.split(|c| !is_word_char(c)).next().unwrap_or_default();
        let opens_body = self.after.ends_with('{') && !self.after.contains("=>") && !self.after.contains("func");
        let is_declared = !self.head.is_empty() && (!self.is_indented || is_modifier(first_word));
        (opens_body && self.after.contains(')') || is_declared)
            && self.head.chars().all(is_type_char)
            && !self.head.ends_with(',')
            && !STATEMENTS.contains(&first_word)
    }
}

fn is_modifier(word: &str) -> bool {
    #[rustfmt::skip]
    const MODIFIERS: [&str; 30] = [
        "pub", "public", "private", "protected", "internal", "export", "default", "declare", "abstract", "final",
        "sealed", "static", "async", "const", "unsafe", "extern", "\"C\"", "typedef", "local", "data", "open",
        "partial", "override", "virtual", "inline", "enum", "case", "let", "readonly", "suspend",
    ];
    MODIFIERS.contains(&word) || word.starts_with("pub(") || word.starts_with('@')
}
