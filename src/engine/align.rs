//! Aligns a pattern with a span that is known to match it. That gives the span's edits and groups, and tells where a
//! lazy repeat ends it.
//!
//! It is Dijkstra's algorithm on pairs of a node of the edit graph and a text offset. Within one cost it searches depth first, in
//! the order of the pattern's preferences, so an exact match gets the groups that a backtracking engine gives it.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::edit_graph::{Edge, EditGraph, Event, Label};
use super::problem::Problem;
use super::spans::Span;
use crate::cancel::Cancel;
use crate::pattern::{Cost, EditKind, Expr, LookContext};

/// The search for a shortest match first reads this much, and then twice as much each time.
const FIRST_TRY_BYTES: usize = if cfg!(test) { 4 } else { 64 };

/// One of the edits that explain a span. Their costs add up to the span's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What differs.
    pub kind: EditKind,
    /// It is 0 only if the query makes such an edit free.
    pub cost: u32,
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte. A deletion is empty.
    pub end: usize,
    /// For a deletion or a substitution: a character that the pattern accepts there.
    pub expected: Option<char>,
}

#[derive(Debug, Default)]
pub(crate) struct Alignment {
    /// In text order.
    pub edits: Vec<Edit>,
    /// The last offset of each slot of the NFA that was passed.
    slots: BTreeMap<u32, usize>,
}

impl Alignment {
    pub fn group(&self, index: usize) -> Option<Range<usize>> {
        let slot = u32::try_from(index).ok()?.checked_mul(2)?;
        Some(*self.slots.get(&slot)?..*self.slots.get(&(slot + 1))?)
    }
}

pub(crate) struct Aligner {
    problem: Problem,
    graph: EditGraph,
    is_lazy: bool,
}

impl Aligner {
    /// `problem` is that of `expr`.
    pub fn new(problem: Problem, expr: &Expr) -> Self {
        Self { graph: EditGraph::new(&problem, expr), problem, is_lazy: expr.has_lazy_repeat() }
    }

    /// `None` if the span is no match of this pattern at its cost, or on a cancel.
    pub fn align(&self, record: &str, span: Span, cancel: &Cancel) -> Option<Alignment> {
        let mut search = Search::new(self, record, span);
        let mut last = search.run(cancel, |end| end == span.end)?.last_event;
        let mut alignment = Alignment::default();
        let after =
            |at: usize, chars: u8| at + record[at..].chars().take(chars.into()).map(char::len_utf8).sum::<usize>();
        while let Some(&Passed { before, at, edge }) = search.events.get(last) {
            match edge.event {
                Some(Event::Edit { kind, length, expected }) => {
                    alignment.edits.push(Edit { kind, cost: edge.cost, start: at, end: after(at, length), expected });
                }
                Some(Event::Slot { slot, is_in_swap }) => {
                    alignment.slots.entry(slot).or_insert(after(at, is_in_swap.into()));
                }
                None => {}
            }
            last = before;
        }
        alignment.edits.reverse();
        Some(alignment)
    }

    /// Where this pattern's non-empty match ends that has the start and the cost of `span`, and lies within it.
    pub fn end(&self, record: &str, span: Span, cancel: &Cancel) -> Option<usize> {
        if self.is_lazy && span.cost == 0 {
            return Search::new(self, record, span).run(cancel, |end| end > span.start).map(|thread| thread.at);
        }
        let mut length = if self.is_lazy { FIRST_TRY_BYTES } else { span.end - span.start };
        loop {
            let (end, mut ends) = (record.ceil_char_boundary(span.end.min(span.start + length)), Vec::new());
            Search::new(self, record, Span { end, ..span }).run(cancel, |end| {
                ends.extend((end > span.start).then_some(end));
                false
            });
            let found = if self.is_lazy { ends.into_iter().min() } else { ends.into_iter().max() };
            if found.is_some() || end == span.end {
                return found;
            }
            length *= 2;
        }
    }
}

/// An edge with an event that an alignment has taken at an offset.
#[derive(Clone, Copy)]
struct Passed<'a> {
    /// The index of the one before it.
    before: usize,
    at: usize,
    edge: &'a Edge,
}

/// The end of one partial alignment.
#[derive(Clone, Copy)]
struct Thread {
    node: u32,
    at: usize,
    /// An index into [`Search::events`], or `usize::MAX`.
    last_event: usize,
}

/// A thread, and its last edge if that has an event which is not recorded yet.
type Pending<'a> = (Thread, Option<&'a Edge>);

struct Search<'a> {
    aligner: &'a Aligner,
    record: &'a str,
    span: Span,
    events: Vec<Passed<'a>>,
    /// A bit for each offset, by the node and the number of the word. A span may be megabytes long.
    visited: FxHashMap<(u32, usize), u64>,
    /// By cost: the threads that follow an edit.
    queues: BTreeMap<Cost, Vec<Pending<'a>>>,
    stack: Vec<Pending<'a>>,
}

impl<'a> Search<'a> {
    fn new(aligner: &'a Aligner, record: &'a str, span: Span) -> Self {
        let start = Thread { node: EditGraph::START, at: span.start, last_event: usize::MAX };
        let span = Span { cost: span.cost.min(aligner.problem.budget), ..span };
        let (queues, (events, visited, stack)) = (BTreeMap::from([(0, vec![(start, None)])]), Default::default());
        Self { aligner, record, span, events, visited, queues, stack }
    }

    /// Offers the end of each match within the span to `is_wanted`, the cheapest first, until it takes one.
    fn run(&mut self, cancel: &Cancel, mut is_wanted: impl FnMut(usize) -> bool) -> Option<Thread> {
        while let Some((cost, queue)) = self.queues.pop_first() {
            self.stack.extend(queue.into_iter().rev());
            while let Some((mut thread, passed)) = self.stack.pop() {
                cancel.check().ok()?;
                let (word, bit) =
                    (self.visited.entry((thread.node, thread.at / 64)).or_default(), 1 << (thread.at % 64));
                if std::mem::replace(word, *word | bit) & bit != 0 {
                    continue;
                }
                if let Some(edge) = passed {
                    let has_read = matches!(edge.label, Label::Read(_));
                    let at = self.record.floor_char_boundary(thread.at - usize::from(has_read));
                    let before = std::mem::replace(&mut thread.last_event, self.events.len());
                    self.events.push(Passed { before, at, edge });
                }
                let may_end = || self.aligner.problem.bounds.allow(LookContext::at(self.record, thread.at).after);
                if thread.node == EditGraph::ACCEPT && may_end() && is_wanted(thread.at) {
                    return Some(thread);
                }
                self.step(thread, cost);
            }
        }
        None
    }

    /// Pushes the successors that need no edit, the preferred one last, and queues the others.
    fn step(&mut self, Thread { node, at, last_event }: Thread, cost: Cost) {
        let (graph, first) = (&self.aligner.graph, self.stack.len());
        let ahead = self.record[at..self.span.end].chars().next();
        for edge in graph.edges[node as usize].iter().filter(|edge| cost + edge.cost <= self.span.cost) {
            let length = match edge.label {
                Label::Empty => Some(0),
                Label::Look(look) => LookContext::at(self.record, at).satisfies(look).then_some(0),
                Label::Read(set) => ahead.filter(|&c| graph.sets[set as usize].contains(c)).map(char::len_utf8),
            };
            let Some(length) = length else { continue };
            let pending = (Thread { node: edge.to, at: at + length, last_event }, edge.event.map(|_| edge));
            match edge.event {
                Some(Event::Edit { .. }) => self.queues.entry(cost + edge.cost).or_default().push(pending),
                _ => self.stack.push(pending),
            }
        }
        self.stack[first..].reverse();
    }
}
