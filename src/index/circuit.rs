//! Compiles a pattern and its budget to a Boolean circuit over the rows of the index.
//!
//! The compiler follows every alignment of the pattern with a text. A state is the number of edits used and the
//! last two symbols of text read. A matching position appends its symbols and so completes a trigram, which a
//! block must contain for the alignment to continue. A deletion appends nothing and a swap appends two positions
//! in reverse order, so both also give known trigrams. Only an inserted or substituted character is unknown, so
//! the three trigrams that contain it are not required.
//!
//! Each state has a wire: the set of blocks in which it is reachable. A trigram is an AND with its row, and
//! merging states is an OR. The circuit is then evaluated on many blocks at a time.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::segment::{Lane, Segment};
use super::trigram::{row, symbol};
use crate::engine::{Isa, Relaxation, Simd, WithSimd};
use crate::pattern::{CharSet, Node};

/// A position with more symbols than this counts as unknown.
const MAX_SYMBOLS: usize = 4;
/// The rest of a pattern is ignored after this many gates or steps. That bounds the work, at the cost of more
/// candidates.
const PATTERN_GATES: usize = 1500;
const PATTERN_STEPS: usize = 10_000;
/// A larger circuit is about as slow as the scan that it would save.
const MAX_GATES: usize = 30_000;

type Wire = u32;
/// The wire that every block passes.
const ALL_BLOCKS: Wire = Wire::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Gate {
    Row(usize),
    And(Wire, Wire),
    Or(Wire, Wire),
}

/// A circuit that is ready to be evaluated. A wire is the index of its gate, which comes after its inputs.
pub(super) struct Gates(Vec<Gate>);

impl Gates {
    /// Passes the blocks where, for each clause, all relaxations of one of its patterns can match. `None` if that is all of them.
    pub fn new(clauses: &[Vec<Vec<Relaxation>>]) -> Option<Self> {
        let (mut circuit, mut all) = (Circuit::default(), ALL_BLOCKS);
        for clause in clauses {
            let any = circuit.any_of(clause).unwrap_or(ALL_BLOCKS);
            all = circuit.and(all, any);
        }
        (all != ALL_BLOCKS).then(|| Self(circuit.prune(all)))
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|gate| if let Gate::Row(row) = gate { Some(*row) } else { None })
    }

    /// The blocks of one lane of a segment that pass, for [`Segment::lane`]. `wires` is scratch space.
    pub fn evaluate(&self, segment: &Segment, step: usize, reach: u32, wires: &mut Vec<Lane>) -> Lane {
        wires.resize(self.0.len(), Lane::default());
        Isa::fastest().run(Evaluation { gates: &self.0, segment, step, reach, wires });
        wires[self.0.len() - 1]
    }
}

/// It uses no vector type, and is only compiled for each instruction set, so that its loops are vectorized.
struct Evaluation<'a> {
    gates: &'a [Gate],
    segment: &'a Segment,
    step: usize,
    reach: u32,
    wires: &'a mut [Lane],
}

impl WithSimd for Evaluation<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { gates, segment, step, reach, wires } = self;
        for (wire, gate) in gates.iter().enumerate() {
            let input = |wire: Wire| &wires[wire as usize];
            wires[wire] = match *gate {
                Gate::Row(row) => segment.lane(row, step, reach),
                Gate::And(a, b) => std::array::from_fn(|word| input(a)[word] & input(b)[word]),
                Gate::Or(a, b) => std::array::from_fn(|word| input(a)[word] | input(b)[word]),
            };
        }
    }
}

/// A circuit under construction. Identical gates are shared.
#[derive(Default)]
struct Circuit {
    gates: Vec<Gate>,
    wires: FxHashMap<Gate, Wire>,
}

impl Circuit {
    /// The wire of the blocks where one of the patterns can match, unless that is all of them.
    fn any_of(&mut self, patterns: &[Vec<Relaxation>]) -> Option<Wire> {
        let mut any = None;
        for relaxations in patterns {
            let mut all = ALL_BLOCKS;
            for relaxation in Some(relaxations).filter(|_| self.gates.len() < MAX_GATES)? {
                let wire = Compiler::compile(self, relaxation);
                all = self.and(all, wire);
            }
            if all == ALL_BLOCKS {
                return None;
            }
            any = Some(any.map_or(all, |any| self.or(any, all)));
        }
        any
    }

    fn gate(&mut self, gate: Gate) -> Wire {
        *self.wires.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            self.gates.len() as Wire - 1
        })
    }

    fn and(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = (a.min(b), a.max(b));
        if b == ALL_BLOCKS || a == b { a } else { self.gate(Gate::And(a, b)) }
    }

    fn or(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = (a.min(b), a.max(b));
        if b == ALL_BLOCKS || a == b { b } else { self.gate(Gate::Or(a, b)) }
    }

    /// Only the gates that `result` depends on. The rows come first, so that their memory loads overlap.
    fn prune(&self, result: Wire) -> Vec<Gate> {
        let mut is_needed = vec![false; self.gates.len()];
        is_needed[result as usize] = true;
        for (wire, gate) in self.gates.iter().enumerate().rev() {
            if let (true, &(Gate::And(a, b) | Gate::Or(a, b))) = (is_needed[wire], gate) {
                (is_needed[a as usize], is_needed[b as usize]) = (true, true);
            }
        }
        let mut needed: Vec<usize> = (0..self.gates.len()).filter(|&wire| is_needed[wire]).collect();
        needed.sort_by_key(|&wire| !matches!(self.gates[wire], Gate::Row(_)));
        let mut renamed = vec![ALL_BLOCKS; self.gates.len()];
        needed.iter().zip(0..).for_each(|(&old, new)| renamed[old] = new);
        let rename = |&wire: &usize| match self.gates[wire] {
            Gate::And(a, b) => Gate::And(renamed[a as usize], renamed[b as usize]),
            Gate::Or(a, b) => Gate::Or(renamed[a as usize], renamed[b as usize]),
            row => row,
        };
        needed.iter().map(rename).collect()
    }
}

/// The few symbols that a character of text can be; none if it is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Symbols {
    count: u8,
    slots: [u8; MAX_SYMBOLS],
}

impl Symbols {
    const UNKNOWN: Self = Self { count: 0, slots: [0; MAX_SYMBOLS] };

    fn of(set: &CharSet) -> Self {
        let mut symbols = Self::UNKNOWN;
        for symbol in set.chars().map(symbol) {
            if !symbols.members().contains(&symbol) {
                let Some(slot) = symbols.slots.get_mut(usize::from(symbols.count)) else { return Self::UNKNOWN };
                *slot = symbol;
                symbols.count += 1;
            }
        }
        symbols
    }

    fn members(&self) -> &[u8] {
        &self.slots[..self.count.into()]
    }
}

/// The state of one alignment of the pattern with a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    edits: u32,
    last: [Symbols; 2],
    /// The first position of a swap, which the text has after the next one.
    held: Option<Symbols>,
}

impl State {
    /// The state after an unknown character, which puts the fewest constraints on what follows.
    fn unknown(edits: u32) -> Self {
        Self { edits, ..Self::default() }
    }
}

type States = BTreeMap<State, Wire>;

struct Compiler<'a> {
    circuit: &'a mut Circuit,
    relaxation: &'a Relaxation,
    skippable: Option<Symbols>,
    steps: usize,
    last_gate: usize,
}

impl Compiler<'_> {
    /// The wire of the blocks that can hold a match.
    fn compile(circuit: &mut Circuit, relaxation: &Relaxation) -> Wire {
        let (skippable, last_gate) =
            (relaxation.skippable.as_ref().map(Symbols::of), circuit.gates.len() + PATTERN_GATES);
        let mut compiler = Compiler { circuit, relaxation, skippable, steps: 0, last_gate };
        let states = compiler.follow(&relaxation.tree, false, States::from([(State::unknown(0), ALL_BLOCKS)]));
        let whole = states.into_iter().filter(|(state, _)| state.held.is_none()).map(|(_, wire)| wire);
        whole.reduce(|a, b| circuit.or(a, b)).unwrap_or(ALL_BLOCKS)
    }

    /// The states after `node`, given those before it. No edit is allowed while `in_exact`.
    fn follow(&mut self, node: &Node, in_exact: bool, states: States) -> States {
        self.steps += states.len();
        if self.steps > PATTERN_STEPS || self.circuit.gates.len() > self.last_gate {
            return self.after_anything(states);
        }
        match node {
            Node::Look(_) => states,
            Node::Char { set, .. } => {
                let states = if in_exact { states } else { self.after_insertions(states) };
                self.after_position(Symbols::of(set), in_exact, states)
            }
            Node::Exact(inner) => {
                let states = if in_exact { states } else { self.after_insertions(states) };
                self.follow(inner, true, states)
            }
            Node::Concat(nodes) => nodes.iter().fold(states, |states, node| self.follow(node, in_exact, states)),
            Node::Alt(branches) => branches.iter().fold(States::new(), |all, branch| {
                let its_own = self.follow(branch, in_exact, states.clone());
                self.union(all, its_own)
            }),
            Node::Repeat { node, min, max } => {
                let states = (0..*min).fold(states, |states, _| self.follow(node, in_exact, states));
                match max.map(|max| max - min) {
                    Some(optional @ 0..=2) => (0..optional).fold(states, |states, _| {
                        let once_more = self.follow(node, in_exact, states.clone());
                        self.union(states, once_more)
                    }),
                    _ => self.after_anything(states),
                }
            }
        }
    }

    /// The states after arbitrary text. A swap out of it requires at least the trigrams that a substitution
    /// does. As the text may be empty, a swap may also span it.
    fn after_anything(&mut self, states: States) -> States {
        let mut next: States =
            states.iter().filter(|(state, _)| state.held.is_some()).map(|(&state, &wire)| (state, wire)).collect();
        for (state, wire) in states {
            self.add(&mut next, State::unknown(state.edits), wire);
        }
        next
    }

    /// The states after any insertions before a position. A second insertion requires at least the trigrams that
    /// one does, and after two skippable characters a third changes nothing.
    fn after_insertions(&mut self, mut states: States) -> States {
        for (state, wire) in states.clone().into_iter().filter(|(state, _)| state.held.is_none()) {
            if state.edits < self.relaxation.edits {
                self.add(&mut states, State::unknown(state.edits + 1), wire);
            }
            let mut skipping = (state, wire);
            for skippable in [self.skippable; 2].into_iter().flatten() {
                skipping = self.read(skipping, skippable);
                self.add(&mut states, skipping.0, skipping.1);
            }
        }
        states
    }

    fn after_position(&mut self, position: Symbols, in_exact: bool, states: States) -> States {
        let mut next = States::new();
        for (state, wire) in states {
            let matched = self.read((State { held: None, ..state }, wire), position);
            let (read, passed) = match state.held {
                None => matched,
                Some(_) if in_exact => continue,
                // The relaxation allows skippable characters even between a swapped pair.
                Some(_) if self.skippable.is_some() => (State::unknown(state.edits), wire),
                Some(held) => self.read(matched, held),
            };
            self.add(&mut next, read, passed);
            if !in_exact && state.held.is_none() && state.edits < self.relaxation.edits {
                let deleted = State { edits: state.edits + 1, ..state };
                self.add(&mut next, deleted, wire);
                self.add(&mut next, State::unknown(deleted.edits), wire);
                if self.relaxation.swaps {
                    self.add(&mut next, State { held: Some(position), ..deleted }, wire);
                }
            }
        }
        next
    }

    /// After one more character of text.
    fn read(&mut self, (state, wire): (State, Wire), next: Symbols) -> (State, Wire) {
        if next == Symbols::UNKNOWN {
            return (State::unknown(state.edits), wire);
        }
        let [first, second] = state.last;
        let mut any = None;
        for &a in first.members() {
            for &b in second.members() {
                for &c in next.members() {
                    let row = self.circuit.gate(Gate::Row(row(u32::from_be_bytes([0, a, b, c]))));
                    any = Some(any.map_or(row, |any| self.circuit.or(any, row)));
                }
            }
        }
        (State { last: [second, next], ..state }, self.circuit.and(wire, any.unwrap_or(ALL_BLOCKS)))
    }

    fn add(&mut self, states: &mut States, state: State, wire: Wire) {
        states.entry(state).and_modify(|known| *known = self.circuit.or(*known, wire)).or_insert(wire);
    }

    fn union(&mut self, mut states: States, more: States) -> States {
        more.into_iter().for_each(|(state, wire)| self.add(&mut states, state, wire));
        states
    }
}
