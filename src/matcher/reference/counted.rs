//! The matching rules with limits on the number of edits, and with rewrites. It follows every alignment, and counts its
//! edits.

use std::collections::BTreeMap;

use super::record::Record;
use crate::engine::Span;
use crate::pattern::{Bounds, CharSet, Cost, EditKind, EditLimits, Expr, Node};

/// The end of some alignments.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    at: usize,
    unfinished: Unfinished,
    /// The edits of each kind in the current group, and in the whole match.
    in_group: [u32; 4],
    in_all: [u32; 4],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Unfinished {
    #[default]
    Nothing,
    /// The last position has accepted the character after the next.
    Swap,
    /// The index of a rewrite, and how many of its pattern's characters the last positions have accepted.
    Rewrite(usize, usize),
}

type States = BTreeMap<State, Cost>;

/// Where in the pattern the alignments are.
#[derive(Clone, Copy)]
struct Context<'a> {
    record: &'a Record<'a>,
    caps: EditLimits,
    /// `None` where no edit is allowed.
    limits: Option<EditLimits>,
    is_in_exact: bool,
}

/// Every substring that matches within the budget, as character offsets.
pub(super) fn matches(
    record: &Record<'_>,
    expr: &Expr,
    bounds: Bounds,
    caps: EditLimits,
    edits_rest: bool,
) -> Vec<Span> {
    let context = Context { record, caps, limits: edits_rest.then(EditLimits::default), is_in_exact: false };
    let mut least = BTreeMap::new();
    for start in (0..=record.chars.len()).filter(|&start| bounds.allow(record.look_context(start).before)) {
        let states = context.after_expr(expr, States::from([(State { at: start, ..State::default() }, 0)]));
        for (state, cost) in context.at_edge(states) {
            if bounds.allow(record.look_context(state.at).after) {
                offer(&mut least, (start, state.at), cost);
            }
        }
    }
    least.into_iter().map(|((start, end), cost)| Span { start, end, cost }).collect()
}

fn offer<Key: Ord>(least: &mut BTreeMap<Key, Cost>, key: Key, cost: Cost) {
    least.entry(key).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
}

fn union(states: impl IntoIterator<Item = (State, Cost)>) -> States {
    let mut all = States::new();
    states.into_iter().for_each(|(state, cost)| offer(&mut all, state, cost));
    all
}

fn repeated(states: States, min: u32, max: Option<u32>, once: impl Fn(States) -> States) -> States {
    let mut all = (0..min).fold(states, |states, _| once(states));
    for _ in min..max.unwrap_or(u32::MAX) {
        let longer = union(once(all.clone()).into_iter().chain(all.clone()));
        if std::mem::replace(&mut all, longer) == all {
            break;
        }
    }
    all
}

/// The counts with one more edit, if the limits allow that. A kind without a limit is not counted, so that there are
/// finitely many states.
fn counted(mut counts: [u32; 4], kind: EditKind, limits: EditLimits) -> Option<[u32; 4]> {
    let (EditLimits { kinds, total, weighted, factors }, kind) = (limits, kind as usize);
    counts[kind] += u32::from(kinds[kind].is_some() || total.is_some() || (weighted.is_some() && factors[kind] > 0));
    let sum = counts.iter().zip(factors).map(|(count, factor)| count * factor).sum();
    let checks = [(counts[kind], kinds[kind]), (counts.iter().sum(), total), (sum, weighted)];
    checks.iter().all(|&(count, most)| most.is_none_or(|most| count <= most)).then_some(counts)
}

impl Context<'_> {
    fn after_expr(self, expr: &Expr, states: States) -> States {
        match expr {
            Expr::Plain(node) => self.after(node, states),
            Expr::Concat(exprs) => exprs.iter().fold(states, |states, expr| self.after_expr(expr, states)),
            Expr::Alt(exprs) => union(exprs.iter().flat_map(|expr| self.after_expr(expr, states.clone()))),
            Expr::Repeat { expr, min, max, .. } => repeated(states, *min, *max, |states| self.after_expr(expr, states)),
            Expr::Exact(expr) => self.exact().after_expr(expr, self.at_edge(states)),
            Expr::Group { expr, .. } => self.after_expr(expr, states),
            Expr::Limited { limits, expr } => {
                let inside = Self { limits: (!self.is_in_exact).then_some(*limits), ..self };
                let states = inside.at_edge(inside.after_expr(expr, self.at_edge(states)));
                union(states.into_iter().map(|(state, cost)| (State { in_group: [0; 4], ..state }, cost)))
            }
        }
    }

    fn after(self, node: &Node, states: States) -> States {
        match node {
            _ if states.is_empty() => states,
            Node::Char { set, .. } => {
                union(self.with_insertions(states).into_iter().flat_map(|it| self.after_position(set, it)))
            }
            Node::Look(look) => {
                union(self.at_edge(states).into_iter().filter(|it| self.record.look_context(it.0.at).satisfies(*look)))
            }
            Node::Concat(nodes) => nodes.iter().fold(states, |states, node| self.after(node, states)),
            Node::Alt(nodes) => union(nodes.iter().flat_map(|node| self.after(node, states.clone()))),
            Node::Repeat { node, min, max } => repeated(states, *min, *max, |states| self.after(node, states)),
            Node::Exact(node) => self.exact().after(node, self.at_edge(states)),
        }
    }

    fn exact(self) -> Self {
        Self { limits: None, is_in_exact: true, ..self }
    }

    /// At a place that no swap or rewrite may cross.
    fn at_edge(self, mut states: States) -> States {
        states.retain(|state, _| state.unfinished == Unfinished::Nothing);
        self.with_insertions(states)
    }

    fn with_insertions(self, states: States) -> States {
        let Record { chars, cost_table, .. } = self.record;
        let insertions = |(state, cost): (State, Cost)| {
            let rest = Some(&chars[state.at..]).filter(|_| state.unfinished == Unfinished::Nothing).unwrap_or_default();
            let rewrites =
                cost_table.weights.rewrites().iter().filter(|it| it.pattern.is_empty() && rest.starts_with(&it.text));
            let all =
                rewrites.map(|it| (it.text.len(), it.cost)).chain(rest.first().map(|&c| (1, cost_table.insertion(c))));
            all.filter_map(move |(length, more)| {
                self.edited(State { at: state.at + length, ..state }, EditKind::Ins, cost + more)
            })
        };
        repeated(states, 0, None, |states| union(states.into_iter().flat_map(insertions)))
    }

    fn after_position(self, set: &CharSet, (state, cost): (State, Cost)) -> Vec<(State, Cost)> {
        let Record { chars, cost_table, .. } = self.record;
        let accepts = |offset: usize| chars.get(state.at + offset).is_some_and(|&c| set.contains(c));
        let moved = |length: usize| State { at: state.at + length, unfinished: Unfinished::Nothing, ..state };
        let rewriting = |index: usize, count: usize| {
            let rewrite = &cost_table.weights.rewrites()[index];
            match rewrite.pattern.get(count..)? {
                [c] if set.contains(*c) && chars[state.at..].starts_with(&rewrite.text) => {
                    Some(moved(rewrite.text.len()))
                }
                [c, _, ..] if set.contains(*c) => {
                    Some(State { unfinished: Unfinished::Rewrite(index, count + 1), ..state })
                }
                _ => None,
            }
        };
        let mut edits = match state.unfinished {
            Unfinished::Swap => return Vec::from_iter(accepts(0).then(|| (moved(2), cost))),
            Unfinished::Rewrite(index, count) => {
                return Vec::from_iter(rewriting(index, count).map(|state| (state, cost)));
            }
            Unfinished::Nothing => vec![(state, EditKind::Del, cost_table.deletion(set))],
        };
        if let Some(&c) = chars.get(state.at).filter(|_| !accepts(0)) {
            edits.push((moved(1), EditKind::Sub, cost_table.substitution(set, c)));
        }
        if accepts(1) {
            edits.push((State { unfinished: Unfinished::Swap, ..state }, EditKind::Swap, cost_table.swap));
        }
        for (index, rewrite) in cost_table.weights.rewrites().iter().enumerate() {
            edits.extend(rewriting(index, 0).map(|state| (state, EditKind::Sub, rewrite.cost)));
        }
        let edited = edits.into_iter().filter_map(|(state, kind, more)| self.edited(state, kind, cost + more));
        edited.chain(accepts(0).then(|| (moved(1), cost))).collect()
    }

    /// The state with one more edit counted, if that is allowed.
    fn edited(self, state: State, kind: EditKind, cost: Cost) -> Option<(State, Cost)> {
        let (in_group, in_all) =
            (counted(state.in_group, kind, self.limits?)?, counted(state.in_all, kind, self.caps)?);
        (cost <= self.record.budget).then_some((State { in_group, in_all, ..state }, cost))
    }
}
