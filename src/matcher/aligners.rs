//! What needs a span's alignment with its pattern: lazy repeats, edits, replacements, and which pattern matched.

use std::sync::OnceLock;

use super::parse::Counted;
use super::query::Query;
use super::view::View;
use crate::cancel::Cancel;
use crate::engine::{Aligner, Edit, Problem, Span};
use crate::pattern::Pattern;

/// What a query asks to know about a span, beyond its place and cost.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Annotation {
    /// Their offsets count from the start of the span.
    pub edits: Option<Vec<Edit>>,
    pub replacement: Option<String>,
    /// The index among `patterns` and then `and`.
    pub pattern: Option<usize>,
}

/// The required patterns of a query, or none if it needs no alignment.
#[derive(Default)]
pub(super) struct Aligners {
    members: Vec<Member>,
    has_lazy_repeat: bool,
    /// Edits, groups or the pattern are wanted.
    aligns: bool,
}

struct Member {
    pattern: Pattern,
    index: usize,
    problem: Problem,
    /// A bit for each ASCII character that only an edit can explain.
    foreign: u128,
    /// Most patterns of a long list never match.
    aligner: OnceLock<Aligner>,
}

impl Member {
    fn new(Counted { pattern, index, .. }: Counted, problem: &Problem) -> Self {
        let mut foreign = u128::MAX;
        problem
            .tree
            .for_each_set(&mut |set| set.chars().take_while(char::is_ascii).for_each(|c| foreign &= !(1 << c as u8)));
        Self { pattern, index, problem: problem.clone(), foreign, aligner: OnceLock::new() }
    }

    /// Rules out most patterns of a long list without building their aligners. `chars` has a bit for each ASCII
    /// character of the span.
    fn may_explain(&self, chars: u128, span: Span) -> bool {
        let costs = &self.problem.cost_table;
        let has_weights = !costs.weights.substitutions().is_empty() || !self.problem.rewrites().is_empty();
        has_weights || (chars & self.foreign).count_ones() * costs.cheapest_insertion().min(costs.sub) <= span.cost
    }

    fn aligner(&self) -> &Aligner {
        self.aligner.get_or_init(|| Aligner::new(self.problem.clone(), &self.pattern.expr))
    }
}

impl Aligners {
    pub fn new<'a>(query: &Query, patterns: Vec<Counted>, problems: impl Iterator<Item = &'a Problem>) -> Self {
        let has_lazy_repeat = patterns.iter().any(|counted| counted.pattern.expr.has_lazy_repeat());
        let aligns = query.edits
            || query.pattern_index
            || query.template().is_some_and(|template| !template.references().is_empty());
        if !has_lazy_repeat && !aligns {
            return Self::default();
        }
        let member = |(counted, problem)| Member::new(counted, problem);
        Self { members: patterns.into_iter().zip(problems).map(member).collect(), has_lazy_repeat, aligns }
    }

    /// Where the span ends that has the start and the cost of the longest match. Of several patterns' ends, the
    /// last wins.
    #[inline]
    pub fn end_of(&self, record: &str, longest: Span, cancel: &Cancel) -> usize {
        let ends = || self.members.iter().filter_map(|member| member.aligner().end(record, longest, cancel));
        self.has_lazy_repeat.then(|| ends().max()).flatten().unwrap_or(longest.end)
    }

    /// For a span of the view's text. The first pattern that explains it gives its edits and groups.
    pub fn annotate(&self, query: &Query, view: &View<'_>, span: Span, cancel: &Cancel) -> Annotation {
        let bytes = view.text()[span.start..span.end].bytes().take_while(|_| self.members.len() > 1);
        let chars = bytes.filter(u8::is_ascii).fold(0, |all, byte| all | 1 << byte);
        let mut members = self.members.iter().take_while(|_| self.aligns).filter(|it| it.may_explain(chars, span));
        let aligned = members
            .find_map(|it| Some((it.index, &it.pattern.groups[..], it.aligner().align(view.text(), span, cancel)?)));
        let (index, names, alignment) = aligned.unwrap_or_default();
        let whole = view.to_saved(span.start..span.end);
        let in_span = |edit: &Edit| {
            let saved = view.to_saved(edit.start..edit.end);
            let [start, end] = [saved.start, saved.end].map(|at| at.min(whole.end) - whole.start);
            Edit { start, end, ..*edit }
        };
        let group = |index: usize| {
            let range = if index == 0 { whole.clone() } else { view.to_saved(alignment.group(index)?) };
            Some(&view.saved[range])
        };
        Annotation {
            edits: query.edits.then(|| alignment.edits.iter().map(in_span).collect()),
            replacement: query.template().map(|template| template.expand(names, group)),
            pattern: query.pattern_index.then_some(index),
        }
    }

    /// A group that the query's template refers to, and that none of its patterns has.
    pub fn unknown_group(&self, query: &Query) -> Option<String> {
        let is_in = |reference: &str, pattern: &Pattern| match reference.parse::<usize>() {
            Ok(index) => index <= pattern.groups.len(),
            Err(_) => pattern.groups.iter().flatten().any(|name| name == reference),
        };
        let is_known = |reference: &str| self.members.iter().any(|member| is_in(reference, &member.pattern));
        query.template()?.references().into_iter().find(|reference| !is_known(reference))
    }

    pub fn heap_bytes(&self) -> usize {
        /// Covers a part's tree node and NFA state.
        const BYTES_PER_PART: usize = 96;
        self.members.iter().map(|it| size_of::<Member>() + BYTES_PER_PART * it.pattern.expr.size() as usize).sum()
    }
}
