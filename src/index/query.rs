//! A pattern and its budget as a circuit over the rows of the index.
//!
//! Follow the pattern through every way in which a text can match it. A way is known by the edits
//! that it has spent and the last two symbols of text that it has read. A position that matches
//! adds its symbols, and so completes a trigram, which a block must have for the way to go on in
//! it. A deletion adds nothing and a swap adds two positions the other way round, so both lead to
//! other trigrams that are known just as well. Only an inserted or substituted character is
//! unknown, and spares the three trigrams around it.
//!
//! Each way has a wire: the blocks in which it can have come so far. A trigram is an AND with its
//! row, and ways that meet are an OR. The circuit then runs over many blocks at a step.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::blocks::BlockSet;
use super::segment::{LANE_WORDS, Segment};
use super::trigram::{row, symbol};
use crate::engine::{Problem, Relaxation};
use crate::matcher::Matcher;
use crate::pattern::{CharSet, Node};

/// The value of a wire for as many blocks as the circuit takes at a step.
pub(crate) type Lane = [u64; LANE_WORDS];

/// A position with more symbols than this counts as unknown.
const MAX_SYMBOLS: usize = 4;
/// The rest of a pattern is left out once it has this many gates, or has taken this many steps.
const PATTERN_GATES: usize = 1500;
const PATTERN_STEPS: usize = 10_000;
/// A larger circuit is about as slow as the scan that it would save.
const MAX_GATES: usize = 30_000;

type Wire = u32;
/// The wire that every block passes.
const OPEN: Wire = Wire::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Gate {
    Row(usize),
    And(Wire, Wire),
    Or(Wire, Wire),
}

/// Tells the blocks that may hold a hit.
pub(crate) struct TrigramQuery {
    /// A wire is the index of its gate, which comes after its inputs. The last is the result.
    gates: Vec<Gate>,
}

impl TrigramQuery {
    /// `None` where the index cannot help.
    pub fn new(matcher: &Matcher) -> Option<Self> {
        // Other records reach across blocks.
        if matcher.query().invert || !matcher.records().are_lines() {
            return None;
        }
        let (mut circuit, mut all) = (Circuit::default(), OPEN);
        for problems in matcher.requirements() {
            let any = circuit.any_of(problems).unwrap_or(OPEN);
            all = circuit.and(all, any);
        }
        (all != OPEN).then(|| Self { gates: circuit.leading_to(all) })
    }

    /// Takes out of `blocks` those that cannot hold a hit. `lanes` is scratch space.
    pub fn evaluate(&self, segment: &Segment, blocks: &mut BlockSet, lanes: &mut Vec<Lane>) {
        if segment.words == 0 {
            return;
        }
        lanes.resize(self.gates.len(), Lane::default());
        for (step, words) in blocks.0.chunks_mut(LANE_WORDS).enumerate() {
            if words.iter().all(|&word| word == 0) {
                continue;
            }
            for (wire, gate) in self.gates.iter().enumerate() {
                let input = |wire: Wire| &lanes[wire as usize];
                lanes[wire] = match *gate {
                    Gate::Row(row) => {
                        *segment.rows[row * segment.words + step * LANE_WORDS..].first_chunk().expect("padded")
                    }
                    Gate::And(a, b) => std::array::from_fn(|word| input(a)[word] & input(b)[word]),
                    Gate::Or(a, b) => std::array::from_fn(|word| input(a)[word] | input(b)[word]),
                };
            }
            words.iter_mut().zip(lanes[self.gates.len() - 1]).for_each(|(word, passed)| *word &= passed);
        }
    }
}

/// Gates in the making. No two are alike.
#[derive(Default)]
struct Circuit {
    gates: Vec<Gate>,
    wires: FxHashMap<Gate, Wire>,
}

impl Circuit {
    /// The wire of the blocks where one of the problems can match, unless that is all of them.
    fn any_of<'a>(&mut self, problems: impl Iterator<Item = &'a Problem>) -> Option<Wire> {
        let mut any = None;
        for problem in problems {
            let mut all = OPEN;
            for relaxation in Relaxation::choices(problem).ok().filter(|_| self.gates.len() < MAX_GATES)? {
                let wire = Compiler::trace(self, &relaxation);
                all = self.and(all, wire);
            }
            if all == OPEN {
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
        if b == OPEN || a == b { a } else { self.gate(Gate::And(a, b)) }
    }

    fn or(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = (a.min(b), a.max(b));
        if b == OPEN || a == b { b } else { self.gate(Gate::Or(a, b)) }
    }

    /// Only the gates that `result` depends on. The rows come first, so that the processor waits
    /// for many of them at once.
    fn leading_to(&self, result: Wire) -> Vec<Gate> {
        let mut is_needed = vec![false; self.gates.len()];
        is_needed[result as usize] = true;
        for (wire, gate) in self.gates.iter().enumerate().rev() {
            if let (true, &(Gate::And(a, b) | Gate::Or(a, b))) = (is_needed[wire], gate) {
                (is_needed[a as usize], is_needed[b as usize]) = (true, true);
            }
        }
        let mut needed: Vec<usize> = (0..self.gates.len()).filter(|&wire| is_needed[wire]).collect();
        needed.sort_by_key(|&wire| !matches!(self.gates[wire], Gate::Row(_)));
        let mut renamed = vec![OPEN; self.gates.len()];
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

/// How a text has matched the pattern so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    edits: u32,
    last: [Symbols; 2],
    /// The first position of a swap, which the text has after the next one.
    held: Option<Symbols>,
}

impl State {
    /// It has read something unknown, and so asks the least of what follows.
    fn blank(edits: u32) -> Self {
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
    fn trace(circuit: &mut Circuit, relaxation: &Relaxation) -> Wire {
        let (skippable, last_gate) =
            (relaxation.skippable.as_ref().map(Symbols::of), circuit.gates.len() + PATTERN_GATES);
        let mut compiler = Compiler { circuit, relaxation, skippable, steps: 0, last_gate };
        let ways = compiler.follow(&relaxation.tree, false, States::from([(State::blank(0), OPEN)]));
        let whole = ways.into_iter().filter(|(way, _)| way.held.is_none()).map(|(_, wire)| wire);
        whole.reduce(|a, b| circuit.or(a, b)).unwrap_or(OPEN)
    }

    /// The ways after `node`, given those before it. Nothing is edited where it is `in_exact`.
    fn follow(&mut self, node: &Node, in_exact: bool, ways: States) -> States {
        self.steps += ways.len();
        if self.steps > PATTERN_STEPS || self.circuit.gates.len() > self.last_gate {
            return self.after_anything(ways);
        }
        match node {
            Node::Look(_) => ways,
            Node::Char { set, .. } => {
                let ways = if in_exact { ways } else { self.after_extras(ways) };
                self.after_position(Symbols::of(set), in_exact, ways)
            }
            Node::Exact(inner) => {
                let ways = if in_exact { ways } else { self.after_extras(ways) };
                self.follow(inner, true, ways)
            }
            Node::Concat(nodes) => nodes.iter().fold(ways, |ways, node| self.follow(node, in_exact, ways)),
            Node::Alt(branches) => branches.iter().fold(States::new(), |all, branch| {
                let its_own = self.follow(branch, in_exact, ways.clone());
                self.union(all, its_own)
            }),
            Node::Repeat { node, min, max } => {
                let ways = (0..*min).fold(ways, |ways, _| self.follow(node, in_exact, ways));
                match max.map(|max| max - min) {
                    Some(optional @ 0..=2) => (0..optional).fold(ways, |ways, _| {
                        let once_more = self.follow(node, in_exact, ways.clone());
                        self.union(ways, once_more)
                    }),
                    _ => self.after_anything(ways),
                }
            }
        }
    }

    /// After any text at all. A swap out of it asks no less than a substitution, and as it may be
    /// empty, a swap may also reach right across it.
    fn after_anything(&mut self, ways: States) -> States {
        let mut next: States =
            ways.iter().filter(|(way, _)| way.held.is_some()).map(|(&way, &wire)| (way, wire)).collect();
        for (way, wire) in ways {
            self.add(&mut next, State::blank(way.edits), wire);
        }
        next
    }

    /// After the extra characters that may stand before a position. A second insertion asks no
    /// less than one, and after two skippable characters a third changes nothing.
    fn after_extras(&mut self, mut ways: States) -> States {
        for (way, wire) in ways.clone().into_iter().filter(|(way, _)| way.held.is_none()) {
            if way.edits < self.relaxation.edits {
                self.add(&mut ways, State::blank(way.edits + 1), wire);
            }
            let mut skipping = (way, wire);
            for skippable in [self.skippable; 2].into_iter().flatten() {
                skipping = self.read(skipping, skippable);
                self.add(&mut ways, skipping.0, skipping.1);
            }
        }
        ways
    }

    fn after_position(&mut self, position: Symbols, in_exact: bool, ways: States) -> States {
        let mut next = States::new();
        for (way, wire) in ways {
            let matched = self.read((State { held: None, ..way }, wire), position);
            let (read, passed) = match way.held {
                None => matched,
                Some(_) if in_exact => continue,
                // The relaxation allows skippable characters even between a swapped pair.
                Some(_) if self.skippable.is_some() => (State::blank(way.edits), wire),
                Some(held) => self.read(matched, held),
            };
            self.add(&mut next, read, passed);
            if !in_exact && way.held.is_none() && way.edits < self.relaxation.edits {
                let deleted = State { edits: way.edits + 1, ..way };
                self.add(&mut next, deleted, wire);
                self.add(&mut next, State::blank(deleted.edits), wire);
                if self.relaxation.swaps {
                    self.add(&mut next, State { held: Some(position), ..deleted }, wire);
                }
            }
        }
        next
    }

    /// After one more character of text.
    fn read(&mut self, (way, wire): (State, Wire), next: Symbols) -> (State, Wire) {
        if next == Symbols::UNKNOWN {
            return (State::blank(way.edits), wire);
        }
        let [first, second] = way.last;
        let mut any = None;
        for &a in first.members() {
            for &b in second.members() {
                for &c in next.members() {
                    let row = self.circuit.gate(Gate::Row(row(u32::from_be_bytes([0, a, b, c]))));
                    any = Some(any.map_or(row, |any| self.circuit.or(any, row)));
                }
            }
        }
        (State { last: [second, next], ..way }, self.circuit.and(wire, any.unwrap_or(OPEN)))
    }

    fn add(&mut self, ways: &mut States, way: State, wire: Wire) {
        ways.entry(way).and_modify(|known| *known = self.circuit.or(*known, wire)).or_insert(wire);
    }

    fn union(&mut self, mut ways: States, more: States) -> States {
        more.into_iter().for_each(|(way, wire)| self.add(&mut ways, way, wire));
        ways
    }
}
