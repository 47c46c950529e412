//! The `exact` prefilter, for problems that allow no edits. It searches for the pattern itself, with
//! memchr for a single string and with regex-automata otherwise.

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;
use regex_automata::{Input, meta};
use regex_syntax::hir::{Class, Hir, Repetition};

use super::{CONCLUSIVE_BYTES, Candidate, Estimate, Prefilter, PrefilterSearcher};
use crate::cancel::Cancel;
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::engine::relax::Relaxation;
use crate::pattern::Node;
use crate::text::lines::{line_end, line_start};

/// The bytes to scan in one call, before extending to the end of the record.
const STRIDE: usize = if cfg!(test) { 100 } else { 128 << 10 };

/// Teddy, the SIMD multi-literal search in regex-automata, stays effective for this many plain strings,
/// but for only [`MAX_OTHER_BRANCHES`] alternatives that have classes or ignore case.
const MAX_STRINGS: usize = 16;
const MAX_OTHER_BRANCHES: usize = 4;

pub(crate) struct Exact {
    finder: Finder,
    /// No match has a line end, so the candidates are lines. Otherwise the one candidate is the whole text.
    lines: bool,
    conclusive: bool,
    /// The pattern has too many alternatives for Teddy to be effective.
    exceeds_teddy: bool,
}

enum Finder {
    Substring(Box<memmem::Finder<'static>>),
    Regex(meta::Regex),
}

impl Exact {
    pub fn new(problems: &[Problem], cancel: &Cancel) -> Result<Self, Declined> {
        let mut trees = Vec::new();
        for problem in problems {
            cancel.check()?;
            match Relaxation::new(problem)? {
                Relaxation { edits: 0, skippable: None, tree, .. } if tree.shortest() > 0 => trees.push(tree),
                Relaxation { edits: 0, skippable: None, .. } => return Err("the empty string matches".to_owned()),
                _ => return Err("the budget allows edits".to_owned()),
            }
        }
        let tree = Node::alt(trees);
        let finder = match substring(&tree) {
            Some(needle) => Finder::Substring(Box::new(memmem::Finder::new(&needle).into_owned())),
            None => {
                let config = meta::Config::new().onepass(false).backtrack(false).dfa(false);
                let regex = meta::Builder::new().configure(config).build_from_hir(&to_hir(&tree));
                Finder::Regex(regex.map_err(|error| error.to_string())?)
            }
        };
        // A relaxation drops assertions, rules, and the exceptions to free substitution.
        let conclusive = problems
            .iter()
            .all(|problem| !problem.looks_around() && problem.rules.is_none() && problem.cost_table.sub > 0);
        let exceeds_teddy =
            matches!(&tree, Node::Alt(branches) if branches.len() > MAX_OTHER_BRANCHES && !are_few_strings(branches));
        let has_line_end =
            |node: &Node| matches!(node, Node::Char { set, .. } if set.contains('\n') || set.contains('\r'));
        Ok(Self { finder, exceeds_teddy, lines: !tree.any(&has_line_end), conclusive })
    }

    /// Whether this prefilter is expected to be the fastest. That holds for a single string, which
    /// takes almost no time to compile, and for a few strings that are too many for the kernel to be
    /// fast.
    pub fn is_preferred(problems: &[Problem]) -> bool {
        let [problem] = problems else { return false };
        match &*problem.tree {
            Node::Alt(branches) => branches.len() > MAX_OTHER_BRANCHES && are_few_strings(branches),
            tree => substring(tree).is_some(),
        }
    }
}

fn are_few_strings(branches: &[Node]) -> bool {
    branches.len() <= MAX_STRINGS && branches.iter().all(|branch| substring(branch).is_some())
}

fn substring(tree: &Node) -> Option<String> {
    match tree {
        Node::Char { set, .. } => set.only().map(String::from),
        Node::Concat(_) | Node::Exact(_) => tree.children().iter().map(substring).collect(),
        _ => None,
    }
}

fn to_hir(node: &Node) -> Hir {
    match node {
        Node::Char { set, .. } => Hir::class(Class::Unicode(set.to_class())),
        Node::Look(look) => Hir::look(*look),
        Node::Concat(nodes) => Hir::concat(nodes.iter().map(to_hir).collect()),
        Node::Alt(nodes) => Hir::alternation(nodes.iter().map(to_hir).collect()),
        Node::Repeat { node, min, max } => {
            Hir::repetition(Repetition { min: *min, max: *max, greedy: true, sub: Box::new(to_hir(node)) })
        }
        Node::Exact(node) => to_hir(node),
    }
}

impl Prefilter for Exact {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(ExactSearcher { exact: self, cache: None })
    }

    fn describe(&self) -> String {
        match self.finder {
            Finder::Substring(_) => "the string itself, with memchr".to_owned(),
            Finder::Regex(_) => "the pattern itself, with regex-automata".to_owned(),
        }
    }

    fn estimate(&self) -> Estimate {
        let scan = match &self.finder {
            Finder::Substring(_) => 0.02,
            Finder::Regex(regex) if regex.is_accelerated() && !self.exceeds_teddy => 0.1,
            Finder::Regex(_) => 1.2,
        };
        Estimate { scan, pass: 0.0 }
    }

    fn is_conclusive(&self) -> bool {
        self.conclusive
    }

    fn heap_bytes(&self) -> usize {
        match &self.finder {
            Finder::Substring(finder) => finder.needle().len(),
            Finder::Regex(regex) => regex.memory_usage(),
        }
    }
}

struct ExactSearcher {
    exact: Arc<Exact>,
    cache: Option<meta::Cache>,
}

impl ExactSearcher {
    /// The end of some match in `range`. No match ends in an earlier line.
    fn first_end(&mut self, text: &[u8], range: Range<usize>) -> Option<usize> {
        match &self.exact.finder {
            Finder::Substring(finder) => Some(range.start + finder.find(&text[range])? + finder.needle().len()),
            Finder::Regex(regex) => {
                let cache = self.cache.get_or_insert_with(|| regex.create_cache());
                Some(regex.search_half_with(cache, &Input::new(text).range(range).earliest(true))?.offset())
            }
        }
    }
}

impl PrefilterSearcher for ExactSearcher {
    /// Its candidates are at least whole lines: listing each match of `a.*b|a` would take quadratic time.
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize {
        let (bytes, lines) = (text.as_bytes(), self.exact.lines);
        let record_end = |at| if lines { line_end(bytes, at) } else { bytes.len() };
        let record_start = |from, at| if lines { line_start(bytes, from, at) } else { from };
        let target = (from + STRIDE).min(bytes.len());
        let (mut at, stop) = (from, record_end(target));
        // regex-automata cannot be cancelled, so a huge record is left to the verifier.
        let is_huge = stop - target > CONCLUSIVE_BYTES && matches!(self.exact.finder, Finder::Regex(_));
        let searched = if is_huge { record_start(from, target) } else { stop };
        while let Some(end) = self.first_end(bytes, at..searched) {
            let start = record_start(at, end);
            at = record_end(end);
            found.push(Candidate::new(start..at));
        }
        found.extend(is_huge.then(|| Candidate::new(searched..stop)));
        stop
    }
}
