//! Finds the least cost over all inputs, for `--best`, by searching them once for each band of rising cost.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use super::context::ChunkResult;
use crate::cancel::Cancel;
use crate::matcher::{Matcher, bands};
use crate::pattern::Cost;

/// Above this cost, a pass is fast only if its cap is near the least cost. The best hit in a sample gives such a cap.
const HIGH_COST: Cost = 8;
const SAMPLE_BYTES: u64 = 200 << 10;

/// `None` if nothing matches at any cost. `search` runs a matcher over all inputs and passes on each
/// result, until the token is cancelled.
pub(crate) fn least_cost(
    matcher: &Matcher,
    search: impl Fn(Matcher, Cancel, &(dyn Fn(&ChunkResult) + Sync)),
) -> Option<Cost> {
    // The earlier passes have found nothing below `floor`.
    let pass = |floor: Cost, cap: Cost, most_bytes: u64| {
        let (least, bytes, cancel) = (AtomicU32::new(Cost::MAX), AtomicU64::new(0), Cancel::default());
        search(matcher.capped(cap, &cancel), cancel.clone(), &|result| {
            let cost = result.least_cost.unwrap_or(Cost::MAX);
            least.fetch_min(cost, Relaxed);
            if cost <= floor || bytes.fetch_add(result.end.offset, Relaxed) + result.end.offset >= most_bytes {
                cancel.cancel();
            }
        });
        Some(least.into_inner()).filter(|&least| least < Cost::MAX)
    };
    // Finding spans at a high cap is slow, and a multiline sample may be a whole file.
    let can_sample = !matcher.query().is_multiline() && !matcher.query().filters_spans();
    bands::up_to(matcher.max_record_cost()).find_map(|band| {
        let (floor, cap) = band.into_inner();
        match (can_sample && floor > HIGH_COST).then(|| pass(floor, cap, SAMPLE_BYTES)).flatten() {
            Some(sampled) if sampled <= floor => Some(sampled),
            Some(sampled) => pass(floor, sampled - 1, u64::MAX).or(Some(sampled)),
            None => pass(floor, cap, u64::MAX),
        }
    })
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;
    use crate::engine::Detail;
    use crate::files::read::Chunk;
    use crate::grep::context::OutputNeeds;
    use crate::matcher::Query;

    /// The least cost of a pattern of 40 letters, and the cap of each pass. Each chunk has a line with so many
    /// of them wrong.
    fn least_and_caps(query: Query, wrong_by_chunk: &[usize]) -> (Option<Cost>, Vec<Cost>) {
        let query = Query { patterns: vec!["ab".repeat(20)], best: true, ..query };
        let caps = RefCell::new(Vec::new());
        let least = least_cost(&Matcher::new(&query).unwrap(), |matcher, cancel, receive| {
            caps.borrow_mut().push(matcher.max_record_cost());
            for &wrong in wrong_by_chunk.iter().take_while(|_| !cancel.is_cancelled()) {
                let (text, mut searcher) = (&"ab".repeat(20)[wrong..], matcher.record_searcher(cancel.clone()));
                let (chunk, needs) = (Chunk { text, is_last: false }, OutputNeeds::counts(Detail::Cost));
                let mut result = ChunkResult::of(chunk, &mut searcher, matcher.records(), needs);
                result.end.offset = SAMPLE_BYTES;
                receive(&result);
            }
        });
        (least, caps.into_inner())
    }

    #[test]
    fn the_least_cost_is_found_inside_or_after_the_sample() {
        for wrong in [&[9, 20][..], &[20, 9], &[12, 13], &[13, 12], &[35, 30], &[20, 20], &[38, 34, 36]] {
            let least = wrong.iter().min().map(|&least| least as Cost);
            assert_eq!(least_and_caps(Query::default(), wrong).0, least, "{wrong:?}");
        }
    }

    #[test]
    fn a_sample_lowers_the_cap_of_its_band_unless_spans_are_needed() {
        assert_eq!(least_and_caps(Query::default(), &[20, 14]), (Some(14), vec![0, 1, 2, 4, 8, 32, 19]));
        for query in [Query { multiline: true, ..Query::default() }, Query { min_cost: 1, ..Query::default() }] {
            assert_eq!(least_and_caps(query, &[20, 14]), (Some(14), vec![0, 1, 2, 4, 8, 32]));
        }
    }
}
