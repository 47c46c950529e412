//! The `wu-manber` verifier: agrep's algorithm, which keeps a [row](crate::engine::bitparallel::rows)
//! of NFA states, as bits, for each number of errors. It supports regexes, and its time grows with the
//! budget.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Ends, Verifier, VerifierSearcher, Window};
use crate::engine::Declined;
use crate::engine::bitparallel::bits::{Bits, in_words};
use crate::engine::bitparallel::glushkov::Glushkov;
use crate::engine::bitparallel::masks::Masks;
use crate::engine::bitparallel::rows::{Recurrence, Row};
use crate::engine::bitparallel::unit_costs::{Anchors, Run, UnitCosts};
use crate::engine::problem::Problem;
use crate::pattern::{Bounds, Cost, Node};

const MAX_ROWS: usize = 256;

struct WuManber<const N: usize> {
    recurrence: Recurrence<N>,
    masks: Masks<N>,
    anchors: Anchors,
}

pub(crate) fn build(problem: &Problem) -> Result<Arc<dyn Verifier>, Declined> {
    let ((anchors, nodes), mut costs) = (Anchors::split(problem)?, UnitCosts::new(problem)?);
    if costs.del == 0 {
        return Err("deletions are free".to_owned());
    }
    // No match that may start anywhere costs more than deleting the whole pattern.
    if anchors.start == Bounds::Anywhere && !problem.tree.any(&|node| matches!(node, Node::Exact(_))) {
        costs.budget = costs.budget.min(costs.del.saturating_mul(problem.tree.shortest() as usize));
    }
    if costs.budget >= MAX_ROWS {
        return Err(format!("the budget needs more than {MAX_ROWS} rows"));
    }
    let automaton = Glushkov::new(nodes)?;
    in_words!(
        automaton.states.len().div_ceil(64),
        [1, 2, 4, 16],
        WuManber::<N> {
            recurrence: Recurrence::new(&automaton, costs),
            masks: Masks::new(&automaton.sets, 1),
            anchors
        }
    )
}

impl<const N: usize> Verifier for WuManber<N> {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(WuManberSearcher { rows: vec![Row::EMPTY; self.recurrence.costs.budget + 1], tables: self })
    }

    fn ns_per_byte(&self) -> f64 {
        let Recurrence { follow, costs, .. } = &self.recurrence;
        let follows = if costs.swap == UnitCosts::NEVER { 1.0 } else { 2.0 };
        1.0 + (costs.budget + 1) as f64 * (0.6 + 0.8 * N as f64 + 0.4 * follows * follow.tables() as f64)
    }

    fn heap_bytes(&self) -> usize {
        self.recurrence.follow.heap_bytes() + self.masks.heap_bytes()
    }
}

struct WuManberSearcher<const N: usize> {
    tables: Arc<WuManber<N>>,
    rows: Vec<Row<N>>,
}

impl<const N: usize> VerifierSearcher for WuManberSearcher<N> {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        let (tables, rows) = (&*self.tables, &mut self.rows[..]);
        tables.anchors.scan(window, ends, |may_start| {
            rows.fill(Row::EMPTY);
            tables.recurrence.step(rows, Bits::ZERO, Bits::ZERO, may_start);
            State { tables, rows, accepting_last: Bits::ZERO }
        })
    }
}

struct State<'a, const N: usize> {
    tables: &'a WuManber<N>,
    rows: &'a mut [Row<N>],
    accepting_last: Bits<N>,
}

impl<const N: usize> Run for State<'_, N> {
    #[inline(always)]
    fn read(&mut self, c: char, may_start: bool) {
        let accepting = self.tables.masks.of(c);
        self.tables.recurrence.step(self.rows, accepting, self.accepting_last, may_start);
        self.accepting_last = accepting;
    }

    #[inline(always)]
    fn accepted(&self) -> Option<Cost> {
        let Recurrence { last, costs, .. } = &self.tables.recurrence;
        let accepts = |row: &Row<N>| !(row.reached & *last).is_zero();
        // Each row is a superset of those below it.
        self.rows.last().filter(|row| accepts(row))?;
        costs.cost(self.rows.partition_point(|row| !accepts(row)))
    }
}
