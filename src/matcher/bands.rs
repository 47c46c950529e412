//! The one schedule of rising cost bands, for `best` and for ranked search.
//!
//! A search with a low budget is many times faster than one with a high budget, and usually finds
//! all that is needed. So costs are searched band by band, from the cheapest.

use std::ops::RangeInclusive;

use crate::pattern::Cost;

/// The highest cost of each band but the last. Past 8 edits most queries have no prefilter, so each
/// further band is a slow pass over all the text, and there are few.
const CAPS: [Cost; 6] = [0, 1, 2, 4, 8, 32];

/// The bands from 0 to `max`, in order.
pub(crate) fn up_to(max: Cost) -> impl Iterator<Item = RangeInclusive<Cost>> {
    let caps = CAPS.into_iter().take_while(move |&cap| cap < max).chain([max]);
    caps.scan(0, |floor, cap| Some(std::mem::replace(floor, cap.saturating_add(1))..=cap))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_bands_cover_every_cost_once() {
        assert_eq!(Vec::from_iter(super::up_to(0)), [0..=0]);
        assert_eq!(Vec::from_iter(super::up_to(7)), [0..=0, 1..=1, 2..=2, 3..=4, 5..=7]);
    }
}
