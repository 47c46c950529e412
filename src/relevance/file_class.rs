//! What a file is for, by the conventions for its path.

use std::path::Path;

/// In the order in which people want to see them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FileClass {
    #[default]
    Source,
    Test,
    Example,
    /// Prose, and also translations and other data.
    Doc,
    Vendored,
    Generated,
    Minified,
}

impl FileClass {
    /// By the path below the workspace folder. Where several rules apply, the least wanted class wins.
    pub fn of(path: &Path) -> Self {
        let path = path.to_string_lossy();
        let mut parts = path.rsplit(['/', std::path::MAIN_SEPARATOR]);
        let by_name = Self::of_name(parts.next().unwrap_or_default());
        parts.map(Self::of_folder).fold(by_name, Self::max)
    }

    fn of_folder(name: &str) -> Self {
        match &*name.to_ascii_lowercase() {
            "test" | "tests" | "testing" | "__tests__" | "__mocks__" | "spec" | "specs" | "testdata" | "fixtures"
            | "e2e" | "selftests" | "bench" | "benches" | "benchmarks" => Self::Test,
            "example" | "examples" | "sample" | "samples" | "demo" | "demos" => Self::Example,
            "doc" | "docs" | "documentation" | "man" | "locale" | "locales" => Self::Doc,
            "vendor" | "vendored" | "_vendor" | "third_party" | "third-party" | "thirdparty" | "3rdparty"
            | "node_modules" | "bower_components" | "site-packages" | ".venv" | "venv" | ".yarn" => Self::Vendored,
            "generated" | "__generated__" | "__snapshots__" | "dist" => Self::Generated,
            lower if lower.ends_with(".tests") || lower.ends_with(".test") => Self::Test,
            _ => Self::Source,
        }
    }

    fn of_name(name: &str) -> Self {
        let lower = name.to_ascii_lowercase();
        let (stem, extension) = lower.rsplit_once('.').unwrap_or((&lower, ""));
        let stem_ends = |endings: &[&str]| endings.iter().any(|ending| stem.ends_with(ending));
        // Java and C# name a test `FooTest`. The capital tells it from `Latest`.
        let is_test_class = ["Test", "Tests"].iter().any(|ending| name[..stem.len()].ends_with(ending));
        match extension {
            "js" | "mjs" | "css" if stem_ends(&[".min", "-min", ".bundle"]) => Self::Minified,
            "map" if stem_ends(&[".js", ".css", ".ts"]) => Self::Minified,
            "lock" | "sum" | "snap" => Self::Generated,
            _ if stem_ends(&["-lock", ".pb", "_pb2", ".generated", "_generated", ".gen", "_gen", ".designer"]) => {
                Self::Generated
            }
            "txt" if stem == "cmakelists" => Self::Source,
            "md" | "markdown" | "mdx" | "rst" | "adoc" | "txt" | "rdoc" | "po" | "pot" | "svg" | "csv" | "tsv" => {
                Self::Doc
            }
            "" if matches!(stem, "readme" | "changelog" | "changes" | "news" | "license" | "copying" | "authors") => {
                Self::Doc
            }
            _ if stem.starts_with("test_") || matches!(stem, "test" | "tests" | "conftest") || is_test_class => {
                Self::Test
            }
            _ if stem_ends(&["_test", "_tests", "-test", ".test", "_spec", ".spec", "_unittest"]) => Self::Test,
            _ => Self::Source,
        }
    }
}
