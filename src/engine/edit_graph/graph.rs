//! The graph, and its construction by a search from the start.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::engine::problem::{Problem, Rules};
use crate::pattern::{CharSet, Cost, EditKind, EditLimits, Expr, Look, Marker, Nfa, Op, State};

pub(in crate::engine) struct EditGraph {
    /// The edges of each node, the preferred one first.
    pub edges: Vec<Vec<Edge>>,
    pub sets: Vec<CharSet>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Edge {
    pub to: u32,
    pub label: Label,
    pub cost: Cost,
    pub event: Option<Event>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) enum Label {
    Empty,
    Look(Look),
    /// A character of the set with this index.
    Read(u32),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) enum Event {
    /// The edge of a group. In a swap it lies one character after the edge's offset.
    Slot { slot: u32, is_in_swap: bool },
    /// An edit of the next `length` characters starts.
    Edit { kind: EditKind, length: u8, expected: Option<char> },
}

impl EditGraph {
    pub const START: u32 = 0;
    pub const ACCEPT: u32 = 1;

    /// `problem` is that of `expr`.
    pub fn new(problem: &Problem, expr: &Expr) -> Self {
        let (nfa, rules) = (&Nfa::with_groups(expr), problem.rules.as_deref());
        let caps = rules.map(|rules| rules.caps).unwrap_or_default();
        let start = Config { state: 0, phase: Phase::Between, group: None, caps };
        let graph = Self { edges: Vec::new(), sets: nfa.sets.clone() };
        let configs = vec![start, Config { phase: Phase::Accepted, ..start }];
        let mut builder =
            Builder { problem, rules, nfa, graph, configs, nodes: FxHashMap::from_iter([(start, Self::START)]) };
        let costs = builder.edit_costs();
        while let Some(&config) = builder.configs.get(builder.graph.edges.len()) {
            builder.graph.edges.push(Vec::new());
            builder.add_edges(config, &costs);
        }
        builder.graph
    }
}

/// What a node stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Config {
    state: u32,
    phase: Phase,
    /// What is left of the budget of the group that the state is in.
    group: Option<EditLimits>,
    caps: EditLimits,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// No edit is in progress.
    Between,
    /// A swap has passed a position with this set. The next position is read first.
    Held(u32),
    /// The position with this set is read now, to complete a swap.
    Owed(u32),
    /// So many of the pattern's characters of a rewrite have been passed.
    Passing {
        rewrite: usize,
        count: usize,
    },
    /// So many of its text's characters have been read.
    Reading {
        rewrite: usize,
        count: usize,
    },
    Accepted,
}

/// The characters that one kind of edit may read at the same cost.
struct Choice {
    label: Label,
    cost: Cost,
    expected: Option<char>,
}

struct EditCosts {
    insertions: Vec<Choice>,
    /// By the position's set, as is `deletions`.
    substitutions: Vec<Vec<Choice>>,
    deletions: Vec<Choice>,
    /// For each rewrite, the set of each character of its text.
    texts: Vec<Vec<Label>>,
}

struct Builder<'a> {
    problem: &'a Problem,
    rules: Option<&'a Rules>,
    nfa: &'a Nfa,
    graph: EditGraph,
    /// By node.
    configs: Vec<Config>,
    nodes: FxHashMap<Config, u32>,
}

impl Builder<'_> {
    fn edit_costs(&mut self) -> EditCosts {
        let (table, nfa, rewrites) = (&*self.problem.cost_table, self.nfa, self.problem.rewrites());
        let inserted = table.weights.insertions().keys().copied();
        let substitutions = nfa.sets.iter().map(|set| {
            let weighted =
                table.weights.substitutions().iter().filter(|(_, costs)| costs.keys().any(|&c| set.contains(c)));
            let describe = |c| (table.substitution(set, c), table.expected(set, Some(c)));
            self.choices(&set.negated(), weighted.map(|(&c, _)| c), describe)
        });
        let deletion =
            |set| Choice { label: Label::Empty, cost: table.deletion(set), expected: table.expected(set, None) };
        EditCosts {
            substitutions: substitutions.collect(),
            insertions: self.choices(&CharSet::any(), inserted, |c| (table.insertion(c), None)),
            deletions: nfa.sets.iter().map(deletion).collect(),
            texts: rewrites
                .iter()
                .map(|it| it.text.iter().map(|&c| self.label(CharSet::single(c))).collect())
                .collect(),
        }
    }

    /// Divides `all` by what `describe` says, which is the same for all characters but the `weighted` ones.
    fn choices(
        &mut self,
        all: &CharSet,
        weighted: impl Iterator<Item = char>,
        describe: impl Fn(char) -> (Cost, Option<char>),
    ) -> Vec<Choice> {
        let (weighted, mut groups) =
            (Vec::from_iter(weighted.filter(|&c| all.contains(c))), BTreeMap::<_, Vec<char>>::new());
        weighted.iter().for_each(|&c| groups.entry(describe(c)).or_default().push(c));
        let rest = all.without(&CharSet::from_chars(weighted));
        let rest = rest.chars().next().map(|c| (describe(c), rest.clone()));
        let sets = groups.into_iter().map(|(description, chars)| (description, CharSet::from_chars(chars))).chain(rest);
        let budget = self.problem.budget;
        let within_budget = sets.filter(|&((cost, _), _)| cost <= budget);
        within_budget.map(|((cost, expected), set)| Choice { label: self.label(set), cost, expected }).collect()
    }

    fn label(&mut self, set: CharSet) -> Label {
        self.graph.sets.push(set);
        Label::Read(self.graph.sets.len() as u32 - 1)
    }

    /// Adds an edge to the node that is being visited.
    fn add(&mut self, to: Config, label: Label, cost: Cost, event: Option<Event>) {
        let to = match to.phase {
            Phase::Accepted => EditGraph::ACCEPT,
            _ => *self.nodes.entry(to).or_insert_with(|| {
                self.configs.push(to);
                self.configs.len() as u32 - 1
            }),
        };
        self.graph.edges.last_mut().expect("a node is being visited").push(Edge { to, label, cost, event });
    }

    fn add_edges(&mut self, config: Config, costs: &EditCosts) {
        let State { op, in_exact, prefers_target } = self.nfa.states[config.state as usize];
        let (next, between) =
            (Config { state: config.state + 1, ..config }, Config { phase: Phase::Between, ..config });
        let (marker, rewrites) = (self.nfa.markers.get(&config.state).copied(), self.problem.rewrites());
        match (config.phase, op, marker) {
            (Phase::Accepted, ..) => {}
            (Phase::Owed(set), ..) => self.add(between, Label::Read(set), 0, None),
            (Phase::Reading { rewrite, count }, ..) => {
                let is_last = count + 1 == costs.texts[rewrite].len();
                let to = if is_last {
                    between
                } else {
                    Config { phase: Phase::Reading { rewrite, count: count + 1 }, ..config }
                };
                self.add(to, costs.texts[rewrite][count], 0, None);
            }
            (_, Op::Split(target), _) => {
                let mut both = [next, Config { state: target, ..config }];
                both.rotate_left(prefers_target.into());
                both.into_iter().for_each(|to| self.add(to, Label::Empty, 0, None));
            }
            (_, Op::Jump(state), None) => self.add(Config { state, ..config }, Label::Empty, 0, None),
            (phase, _, Some(Marker::Slot(slot))) => {
                self.add(
                    next,
                    Label::Empty,
                    0,
                    Some(Event::Slot { slot, is_in_swap: matches!(phase, Phase::Held(_)) }),
                );
            }
            (Phase::Held(held), Op::Read(set), _) => {
                self.add(Config { phase: Phase::Owed(held), ..next }, Label::Read(set), 0, None)
            }
            (Phase::Passing { rewrite, count }, Op::Read(set), _) => {
                if self.nfa.sets[set as usize].contains(rewrites[rewrite].pattern[count]) {
                    self.add(Config { phase: self.after_passing(rewrite, count + 1), ..next }, Label::Empty, 0, None);
                }
            }
            (Phase::Held(_) | Phase::Passing { .. }, ..) => {}
            (Phase::Between, ..) => {
                let (to, label) = match (op, marker) {
                    (_, Some(Marker::Limit(limits))) => {
                        (Config { group: Some(limits.normalized()), ..next }, Label::Empty)
                    }
                    (_, Some(_)) => (Config { group: None, ..next }, Label::Empty),
                    (Op::Read(set), _) => (next, Label::Read(set)),
                    (Op::Assert(look), _) => (next, Label::Look(look)),
                    (Op::Accept, _) => (Config { phase: Phase::Accepted, ..config }, Label::Empty),
                    _ => (next, Label::Empty),
                };
                self.add(to, label, 0, None);
                if !in_exact && (config.group.is_some() || self.rules.is_none_or(|rules| rules.edits_rest)) {
                    self.add_edits(config, op, costs);
                }
            }
        }
    }

    fn add_edits(&mut self, config: Config, op: Op, costs: &EditCosts) {
        let (next, rewrites) = (Config { state: config.state + 1, ..config }, self.problem.rewrites());
        let position = if let Op::Read(set) = op { Some(set) } else { None };
        if let Some(set) = position {
            let swap = Choice { label: Label::Empty, cost: self.problem.cost_table.swap, expected: None };
            self.add_edit(Config { phase: Phase::Held(set), ..next }, EditKind::Swap, 2, &swap);
            costs.substitutions[set as usize].iter().for_each(|choice| self.add_edit(next, EditKind::Sub, 1, choice));
            self.add_edit(next, EditKind::Del, 0, &costs.deletions[set as usize]);
        }
        costs.insertions.iter().for_each(|choice| self.add_edit(config, EditKind::Ins, 1, choice));
        for (index, rewrite) in rewrites.iter().enumerate() {
            let expected = rewrite.pattern.first().copied();
            let to = match expected {
                None => Config { phase: self.after_passing(index, 0), ..config },
                Some(c) if position.is_some_and(|set| self.nfa.sets[set as usize].contains(c)) => {
                    Config { phase: self.after_passing(index, 1), ..next }
                }
                Some(_) => continue,
            };
            self.add_edit(
                to,
                rewrite.kind(),
                rewrite.text.len() as u8,
                &Choice { label: Label::Empty, cost: rewrite.cost, expected },
            );
        }
    }

    /// Adds the first edge of an edit, if the budget and the limits allow it.
    fn add_edit(&mut self, to: Config, kind: EditKind, length: u8, &Choice { label, cost, expected }: &Choice) {
        let group = to.group.map_or(Some(None), |group| group.after(kind).map(Some));
        if let (Some(group), Some(caps), true) = (group, to.caps.after(kind), cost <= self.problem.budget) {
            self.add(Config { group, caps, ..to }, label, cost, Some(Event::Edit { kind, length, expected }));
        }
    }

    fn after_passing(&self, rewrite: usize, count: usize) -> Phase {
        match count == self.problem.rewrites()[rewrite].pattern.len() {
            true => Phase::Reading { rewrite, count: 0 },
            false => Phase::Passing { rewrite, count },
        }
    }
}
