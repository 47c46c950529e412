//! The table of languages. To add one, add a row, and a feature for its grammar.

#![cfg_attr(not(feature = "grammars"), allow(dead_code, unused_macros))]

use super::definition::Definition;
use super::readers::{css, data, keywords, markdown, protobuf, sql};
use super::tags::Grammar;

/// Each list is separated by spaces.
pub(crate) struct Language {
    /// Its language identifiers in editors.
    pub(super) ids: &'static str,
    pub(super) extensions: &'static str,
    /// Of files, and of the interpreter in a `#!` line.
    pub(super) names: &'static str,
    pub(super) reader: Reader,
}

#[allow(clippy::large_enum_variant, reason = "there are only the rows of the table")]
pub(super) enum Reader {
    Grammar(Grammar),
    /// A markup file whose scripts are read as TypeScript.
    Scripts,
    Plain(fn(&str) -> Vec<Definition>),
}

/// A reader from a Cargo feature, its grammar, the [queries](super::captures), and the
/// [fallback patterns](super::fallback) for text that does not parse. Without the feature, keywords are looked for.
macro_rules! grammar {
    ($feature:literal, $grammar:expr, $queries:expr, $fallback:expr) => {{
        #[cfg(feature = $feature)]
        let reader = Reader::Grammar(Grammar::new(|| $grammar.into(), &$queries, &$fallback));
        #[cfg(not(feature = $feature))]
        let reader = Reader::Plain(keywords::read);
        reader
    }};
}

/// Our query comes before the grammar's own, to add missing definitions and to distinguish more kinds.
macro_rules! ours {
    ($name:literal) => {
        include_str!(concat!("queries/", $name, ".scm"))
    };
}

const fn row(ids: &'static str, extensions: &'static str, names: &'static str, reader: Reader) -> Language {
    Language { ids, extensions, names, reader }
}

#[rustfmt::skip]
pub(super) static LANGUAGES: [Language; 28] = [
    row("rust", "rs", "rust-script", grammar!("lang-rust", tree_sitter_rust::LANGUAGE,
        [ours!("rust"), tree_sitter_rust::TAGS_QUERY], [RUST])),
    row("python starlark", "py pyi pyw bzl bazel star gyp",
        "python pypy uv SConstruct SConscript wscript Snakefile Tiltfile",
        grammar!("lang-python", tree_sitter_python::LANGUAGE, [ours!("python")], [PYTHON])),
    row("javascript javascriptreact", "js jsx mjs cjs", "node nodejs zx Jakefile",
        grammar!("lang-javascript", tree_sitter_javascript::LANGUAGE,
            [ours!("script"), ours!("javascript"), tree_sitter_javascript::TAGS_QUERY], [SCRIPT, TYPES, SCRIPT_METHOD])),
    row("typescript", "ts mts cts", "deno bun ts-node tsx", grammar!("lang-typescript",
        tree_sitter_typescript::LANGUAGE_TYPESCRIPT, TYPESCRIPT_QUERIES, [SCRIPT, TYPES, SCRIPT_METHOD])),
    row("typescriptreact", "tsx", "", grammar!("lang-typescript",
        tree_sitter_typescript::LANGUAGE_TSX, TYPESCRIPT_QUERIES, [SCRIPT, TYPES, SCRIPT_METHOD])),
    row("go", "go", "", grammar!("lang-go", tree_sitter_go::LANGUAGE, [ours!("go"), tree_sitter_go::TAGS_QUERY], [GO])),
    // The C and C++ grammars' own queries tag every mention of an enum as a definition.
    row("c", "c h", "", grammar!("lang-c", tree_sitter_c::LANGUAGE, [ours!("c")], [C_TYPES, C_FUNCTION, C_TABLE])),
    row("cpp cuda-cpp", "cc cpp cxx c++ hh hpp hxx h++ ipp tcc tpp inl ino ixx cppm cu cuh", "", grammar!("lang-cpp",
        tree_sitter_cpp::LANGUAGE, [ours!("cpp"), ours!("c")], [C_TYPES, C_FUNCTION, C_TABLE])),
    row("java", "java", "java", grammar!("lang-java", tree_sitter_java::LANGUAGE,
        [ours!("java"), tree_sitter_java::TAGS_QUERY], [TYPES, TYPED_METHOD])),
    row("csharp cs", "cs csx", "", grammar!("lang-csharp", tree_sitter_c_sharp::LANGUAGE,
        [ours!("csharp"), tree_sitter_c_sharp::TAGS_QUERY], [TYPES, TYPED_METHOD])),
    row("ruby", "rb rake gemspec ru podspec rbw thor",
        "ruby jruby Rakefile Gemfile Guardfile Vagrantfile Podfile Fastfile Capfile Brewfile Thorfile",
        grammar!("lang-ruby", tree_sitter_ruby::LANGUAGE, [ours!("ruby"), tree_sitter_ruby::TAGS_QUERY], [RUBY])),
    row("php", "php phtml", "php", grammar!("lang-php", tree_sitter_php::LANGUAGE_PHP,
        [ours!("php"), tree_sitter_php::TAGS_QUERY], [SCRIPT, TYPES])),
    row("lua", "lua", "lua luajit", grammar!("lang-lua", tree_sitter_lua::LANGUAGE,
        [ours!("lua"), tree_sitter_lua::TAGS_QUERY], [LUA])),
    row("kotlin", "kt kts", "kotlin",
        grammar!("lang-kotlin", tree_sitter_kotlin_ng::LANGUAGE, [ours!("kotlin")], [KOTLIN, TYPES])),
    row("swift", "swift", "swift", grammar!("lang-swift", tree_sitter_swift::LANGUAGE, [ours!("swift")], [FUNC, TYPES])),
    row("scala", "scala sc sbt mill", "scala scala-cli",
        grammar!("lang-scala", tree_sitter_scala::LANGUAGE, [ours!("scala")], [FUNC, TYPES])),
    row("dart", "dart", "dart", grammar!("lang-dart", tree_sitter_dart::LANGUAGE, [ours!("dart")], [TYPES, DART])),
    row("zig", "zig", "", grammar!("lang-zig", tree_sitter_zig::LANGUAGE, [ours!("zig")], [FUNC])),
    row("elixir", "ex exs", "elixir", grammar!("lang-elixir", tree_sitter_elixir::LANGUAGE, [ours!("elixir")], [ELIXIR])),
    row("shellscript sh bash zsh", "sh bash zsh ksh bats",
        "sh bash zsh ksh dash ash .bashrc .bash_profile .bash_aliases .profile .zshrc .zprofile PKGBUILD",
        grammar!("lang-shell", tree_sitter_bash::LANGUAGE, [ours!("shell")], [SHELL])),
    row("vue svelte astro", "vue svelte astro", "", Reader::Scripts),
    row("markdown", "md markdown mdx", "", Reader::Plain(markdown::headings)),
    row("sql mysql plsql", "sql ddl psql pgsql", "", Reader::Plain(sql::read)),
    row("proto proto3 protobuf", "proto", "", Reader::Plain(protobuf::read)),
    row("css scss less", "css scss less pcss", "", Reader::Plain(css::read)),
    row("yaml dockercompose", "yaml yml", "", Reader::Plain(data::yaml)),
    row("toml", "toml", "Pipfile", Reader::Plain(data::toml)),
    row(OTHER_IDS, OTHER_EXTENSIONS, "Jenkinsfile CMakeLists.txt .vimrc .emacs", Reader::Plain(keywords::read)),
];

const OTHER_IDS: &str = "other perl raku r julia haskell ocaml fsharp erlang clojure lisp scheme racket groovy \
    objective-c objective-cpp objc objcpp nim crystal d vb pascal powershell ps1 fortran ada tcl vim awk solidity \
    gdscript coffeescript elm cmake terraform graphql fish matlab";
const OTHER_EXTENSIONS: &str = "pl pm t raku rakumod r jl hs lhs purs elm ml mli sml fs fsi fsx re res erl hrl gleam \
    clj cljs cljc lisp cl el scm ss rkt fnl janet groovy gradle m mm nim nims cr d v sv svh vhd vhdl vala odin hx as \
    vb vbs bas pas pp dpr ps1 psm1 f f77 f90 f95 f03 f08 for adb ads cob cbl tcl vim awk fish nu csh sol move cairo gd \
    coffee cmake tf hcl nix graphql gql thrift capnp prisma glsl hlsl wgsl vert frag metal pyx pxd mojo luau tl moon \
    cls apex ahk applescript lean idr agda pony wren hack bicep cue jsonnet";

/// Prose, data, markup, assembly, build output and media. A file with any other extension may be code.
pub(super) const NOT_CODE_EXTENSIONS: &str = "txt text rst adoc asciidoc rdoc org pod tex bib texi man rtf po pot log \
    json jsonc json5 jsonl ndjson geojson ipynb csv tsv xml plist ini cfg conf config properties env lock sum mod map \
    dat data pem crt key html htm xhtml svg dts dtsi s asm patch diff orig rej bak swp tmp snap golden out stdout \
    stderr expected o a so dll dylib exe lib obj class jar pyc wasm rlib rmeta bin db sqlite pdf doc docx xls xlsx \
    png jpg jpeg gif webp bmp ico tif tiff mp3 mp4 ogg wav webm ttf otf woff woff2 eot zip gz tgz bz2 xz zst tar";

#[cfg(feature = "lang-typescript")]
const TYPESCRIPT_QUERIES: [&str; 4] =
    [ours!("script"), ours!("typescript"), tree_sitter_javascript::TAGS_QUERY, tree_sitter_typescript::TAGS_QUERY];

const RUST: &str = concat!(
    r#"[ \t]*(?:(?:pub(?:\([\w: ]+\))?|async|const|unsafe|extern|"C") )*"#,
    r"(?:fn (?<function>~)|struct (?<struct>~)|enum (?<enum>~)|trait (?<interface>~)|(?:const|static(?: ref)?) (?<constant>~):)",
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
const C_TABLE: &str = r"(?:[a-z]\w* )+\*?(?<variable>~)(?:\[\w*\])?(?: __\w+)? = \{";
const KOTLIN: &str = r"[ \t]*(?:[a-z]+ )*(?:fun (?:<[^\n(]*> )?(?:[\w<>?, ]+\.)?(?<function>~)\(|object (?<class>~))";
const FUNC: &str = concat!(
    r"[ \t]*(?:[@a-z]\w* )*",
    r"(?:(?:func|def|fn) (?<function>~)|(?:protocol|trait) (?<interface>~)|(?:object|actor) (?<class>~))",
);
const DART: &str = r"[ \t]*(?:[\w<>?,]+ )+(?<function>~)\([^()\n]*\)(?: async)? (?:\{|=>)";
const ELIXIR: &str = r"[ \t]*(?:defp? (?<function>~[?!]?)|defmodule (?<module>[\w.]+))";
const SHELL: &str = r"[ \t]*(?:function (?<function>[\w:-]+))";
