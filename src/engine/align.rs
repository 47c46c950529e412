//! Aligns a pattern with a span that is known to match it. That gives the span's edits and groups, and tells where a
//! lazy repeat ends it.
//!
//! It is Dijkstra's algorithm on pairs of an NFA state and a text offset. Within one cost it searches depth first, in
//! the order of the pattern's preferences, so an exact match gets the groups that a backtracking engine gives it.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::spans::Span;
use crate::cancel::Cancel;
use crate::pattern::{Cost, Expr, LookContext, Nfa, Op};

/// The search for a shortest match first reads this much, and then twice as much each time.
const FIRST_TRY_BYTES: usize = if cfg!(test) { 4 } else { 64 };

/// How a text differs from the pattern at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EditKind {
    /// The text has an extra character.
    Ins,
    /// The text lacks a character of the pattern.
    Del,
    /// The text has another character.
    Sub,
    /// Two neighbours are exchanged.
    Swap,
}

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
    nfa: Nfa,
    is_lazy: bool,
}

impl Aligner {
    /// `problem` is that of `expr`.
    pub fn new(problem: Problem, expr: &Expr) -> Self {
        Self { problem, nfa: Nfa::with_groups(expr), is_lazy: expr.has_lazy_repeat() }
    }

    /// `None` if the span is no match of this pattern at its cost, or on a cancel.
    pub fn align(&self, record: &str, span: Span, cancel: &Cancel) -> Option<Alignment> {
        let mut search = Search::new(self, record, span);
        let mut last = search.run(cancel, |end| end == span.end)?.last_event;
        let mut alignment = Alignment::default();
        while let Some(&(before, event)) = search.events.get(last) {
            match event {
                Event::Edit(kind, state, start, cost) => {
                    alignment.edits.push(self.edit(record, kind, state, start, cost))
                }
                Event::Slot(slot, at) => drop(alignment.slots.entry(slot).or_insert(at)),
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

    fn edit(&self, record: &str, kind: EditKind, state: u32, start: usize, cost: Cost) -> Edit {
        let (mut chars, costs) = (record[start..].chars(), &self.problem.cost_table);
        let expected = match (kind, self.nfa.states[state as usize].op) {
            (EditKind::Del, Op::Read(set)) => costs.expected(&self.nfa.sets[set as usize], None),
            (EditKind::Sub, Op::Read(set)) => costs.expected(&self.nfa.sets[set as usize], chars.clone().next()),
            _ => None,
        };
        let length = match kind {
            EditKind::Del => 0,
            EditKind::Ins | EditKind::Sub => 1,
            EditKind::Swap => 2,
        };
        Edit {
            kind,
            cost,
            start,
            end: start + chars.by_ref().take(length).map(char::len_utf8).sum::<usize>(),
            expected,
        }
    }
}

#[derive(Clone, Copy)]
enum Event {
    /// With the state and the offset at which it is made, and its cost.
    Edit(EditKind, u32, usize, Cost),
    Slot(u32, usize),
}

/// The end of one partial alignment.
#[derive(Clone, Copy)]
struct Thread {
    state: u32,
    at: usize,
    /// It is between two swapped characters. The next position must accept the one before `at`.
    is_mid_swap: bool,
    /// An index into [`Search::events`], or `usize::MAX`.
    last_event: usize,
}

impl Thread {
    fn to(self, state: u32) -> Self {
        Self { state, ..self }
    }
}

struct Search<'a> {
    aligner: &'a Aligner,
    record: &'a str,
    span: Span,
    /// Each with the index of the event before it.
    events: Vec<(usize, Event)>,
    visited: FxHashSet<(u32, usize, bool)>,
    /// By cost: the threads that follow an edit, with that edit.
    queues: BTreeMap<Cost, Vec<(Thread, Option<Event>)>>,
    stack: Vec<Thread>,
}

impl<'a> Search<'a> {
    fn new(aligner: &'a Aligner, record: &'a str, span: Span) -> Self {
        let start = Thread { state: 0, at: span.start, is_mid_swap: false, last_event: usize::MAX };
        let span = Span { cost: span.cost.min(aligner.problem.budget), ..span };
        let (queues, (events, visited, stack)) = (BTreeMap::from([(0, vec![(start, None)])]), Default::default());
        Self { aligner, record, span, events, visited, queues, stack }
    }

    /// Offers the end of each match within the span to `is_wanted`, the cheapest first, until it takes one.
    fn run(&mut self, cancel: &Cancel, mut is_wanted: impl FnMut(usize) -> bool) -> Option<Thread> {
        let Aligner { problem, nfa, .. } = self.aligner;
        while let Some((cost, queue)) = self.queues.pop_first() {
            for (thread, edit) in queue {
                if !self.visited.contains(&(thread.state, thread.at, thread.is_mid_swap)) {
                    let thread = self.after_event(thread, edit);
                    self.stack.push(thread);
                }
                while let Some(thread) = self.stack.pop() {
                    cancel.check().ok()?;
                    if !self.visited.insert((thread.state, thread.at, thread.is_mid_swap)) {
                        continue;
                    }
                    let is_match = nfa.states[thread.state as usize].op == Op::Accept
                        && !thread.is_mid_swap
                        && problem.bounds.allow(LookContext::at(self.record, thread.at).after);
                    if is_match && is_wanted(thread.at) {
                        return Some(thread);
                    }
                    self.step(thread, cost);
                }
            }
        }
        None
    }

    fn after_event(&mut self, thread: Thread, event: Option<Event>) -> Thread {
        let Some(event) = event else { return thread };
        self.events.push((thread.last_event, event));
        Thread { last_event: self.events.len() - 1, ..thread }
    }

    /// Pushes the successors that need no edit, the preferred one last, and queues the others.
    fn step(&mut self, thread: Thread, cost: Cost) {
        let nfa = &self.aligner.nfa;
        let (state, next) = (nfa.states[thread.state as usize], thread.to(thread.state + 1));
        let ahead = self.record[thread.at..self.span.end].chars().next();
        let after_reading = Thread { at: thread.at + ahead.map_or(0, char::len_utf8), is_mid_swap: false, ..next };
        let accepts = |set: u32, c: Option<char>| c.is_some_and(|c| nfa.sets[set as usize].contains(c));
        match state.op {
            Op::Split(target) if state.prefers_target => return self.stack.extend([next, thread.to(target)]),
            Op::Split(target) => return self.stack.extend([thread.to(target), next]),
            Op::Jump(target) => {
                let slot = nfa.slots.get(&thread.state).map(|&slot| Event::Slot(slot, thread.at));
                let thread = self.after_event(thread.to(target), slot);
                return self.stack.push(thread);
            }
            Op::Read(set) if thread.is_mid_swap && accepts(set, self.record[..thread.at].chars().next_back()) => {
                return self.stack.push(after_reading);
            }
            _ if thread.is_mid_swap => return,
            Op::Read(set) if accepts(set, ahead) => self.stack.push(after_reading),
            Op::Assert(look) if LookContext::at(self.record, thread.at).satisfies(look) => self.stack.push(next),
            Op::Enter => self.stack.push(next),
            Op::Read(_) | Op::Assert(_) | Op::Accept => {}
        }
        if !state.in_exact {
            self.queue_edits(thread, after_reading, cost);
        }
    }

    fn queue_edits(&mut self, thread: Thread, after_reading: Thread, so_far: Cost) {
        let Aligner { problem: Problem { cost_table, .. }, nfa, .. } = self.aligner;
        let mut chars = self.record[thread.at..self.span.end].chars();
        let (first, second) = (chars.next(), chars.next());
        let mut queue = |kind, cost: Cost, next: Thread| {
            if so_far + cost <= self.span.cost {
                let edit = Event::Edit(kind, thread.state, thread.at, cost);
                self.queues.entry(so_far + cost).or_default().push((next, Some(edit)));
            }
        };
        if let Op::Read(set) = nfa.states[thread.state as usize].op {
            let set = &nfa.sets[set as usize];
            if second.is_some_and(|c| set.contains(c)) {
                queue(EditKind::Swap, cost_table.swap, Thread { is_mid_swap: true, ..after_reading });
            }
            if let Some(c) = first.filter(|&c| !set.contains(c)) {
                queue(EditKind::Sub, cost_table.substitution(set, c), after_reading);
            }
            queue(EditKind::Del, cost_table.deletion(set), thread.to(thread.state + 1));
        }
        if let Some(c) = first {
            queue(EditKind::Ins, cost_table.insertion(c), after_reading.to(thread.state));
        }
    }
}
