//! The reference matcher: a slow, direct statement of the matching rules, which tests compare every engine with. It
//! shares the parser and the cost table with the real matcher, but uses no automaton, prefilter or precomputed
//! table. It leaves out edits, groups and lazy repeats, which are tested against their definitions and a backtracking
//! engine.

mod counted;
mod record;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use self::record::Record;
use super::find::Match;
use super::parse::{Counted, parse};
use super::query::Query;
use super::records::Records;
use crate::engine::Span;
use crate::pattern::{Bounds, Cost, CostTable, Expr, Syntax, UNBOUNDED, word_characters};
use crate::text::marks::is_inside_letter;

fn choose_spans(mut matches: Vec<Span>) -> Vec<Span> {
    matches.sort_by_key(|span| (span.cost, span.start, Reverse(span.end)));
    let mut taken: Vec<Span> = Vec::new();
    for span in matches.into_iter().filter(|span| span.start < span.end) {
        if taken.iter().all(|other| span.end <= other.start || other.end <= span.start) {
            taken.push(span);
        }
    }
    taken.sort_by_key(|span| span.start);
    taken
}

fn tighten(mut span: Span, chars: &[char], matches: &[Span]) -> Span {
    let cost = span.cost;
    let can_drop = |at: usize, start: usize, end: usize| {
        let is_match = |other: &Span| (other.start, other.end) == (start, end) && other.cost <= cost;
        !word_characters().contains(chars[at]) && matches.iter().any(is_match)
    };
    loop {
        let before = span;
        while span.end - span.start > 1 && can_drop(span.start, span.start + 1, span.end) {
            span.start += 1;
        }
        while span.end - span.start > 1 && can_drop(span.end - 1, span.start, span.end - 1) {
            span.end -= 1;
        }
        if span == before {
            return span;
        }
    }
}

fn lines(text: &str) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let end = text[start..].find(['\n', '\r']).map_or(text.len(), |length| start + length);
        lines.push(start..end);
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines
}

/// What [`Matcher::find`](crate::Matcher::find) must return.
pub fn find(query: &Query, text: &str) -> Vec<Match> {
    let cost_table = CostTable::new(query.costs, query.weights.clone());
    let bounds = match query {
        Query { whole_record: true, .. } => Bounds::WholeRecord,
        Query { word: true, .. } => Bounds::Word,
        _ => Bounds::Anywhere,
    };
    let has_budget = query.max_cost.is_some() || query.max_cost_percent.is_some();
    let is_snippet = query.syntax == Syntax::Snippet;
    let budget =
        |literals: u64, is_unbounded: bool| match (query.max_cost, query.max_cost_percent.or(is_snippet.then_some(10)))
        {
            _ if is_unbounded => UNBOUNDED,
            (Some(budget), _) => budget.into(),
            (None, Some(percent)) => (literals * u64::from(percent) / 100).min(254) as Cost,
            (None, None) => cost_table.auto_budget(literals),
        };
    let with_budgets = |list: Vec<Counted>, is_unbounded: bool| -> Vec<(Expr, Cost)> {
        // Without a budget for the whole pattern, those of its groups are the only limit.
        let budget = |it: &Counted| budget(it.literals, is_unbounded || (it.pattern.expr.has_budget() && !has_budget));
        list.iter().map(|it| (it.pattern.expr.clone(), budget(it))).collect()
    };
    let (parsed, is_unbounded) = (parse(query, true, &Default::default()).unwrap(), query.best && !has_budget);
    let required: Vec<_> = parsed.required.into_iter().map(|list| with_budgets(list, is_unbounded)).collect();
    let excluded = with_budgets(parsed.excluded, false);

    let evaluate = |text: &str| -> Option<(Cost, Vec<Span>)> {
        // A CRLF is one character, and every line end reads as LF.
        let chars = text.char_indices().filter(|&(at, c)| !(c == '\n' && text[..at].ends_with('\r')));
        let chars = chars.filter(|(_, c)| !((query.ignore_space || is_snippet) && c.is_whitespace()));
        let bytes = |at: usize, c: char| at..at + if text[at..].starts_with("\r\n") { 2 } else { c.len_utf8() };
        let (places, chars): (Vec<Range<usize>>, Vec<char>) =
            chars.map(|(at, c)| (bytes(at, c), if c == '\r' { '\n' } else { c })).unzip();
        let in_text = |span: &Span| {
            let start = places.get(span.start).map_or(text.len(), |place| place.start);
            Span { start, end: if span.start < span.end { places[span.end - 1].end } else { start }, ..*span }
        };
        let record = |budget| Record { chars: &chars, cost_table: &cost_table, budget };
        let has_rules = query.max_edits != Default::default() || !query.weights.rewrites().is_empty();
        let matches = |(expr, budget): &(Expr, Cost)| match has_rules || expr.has_budget() {
            true => counted::matches(
                &record(*budget),
                expr,
                bounds,
                query.max_edits.into(),
                has_budget || !expr.has_budget(),
            ),
            false => record(*budget).matches(&expr.to_tree(), bounds),
        };
        let matches_of = |list: &[(Expr, Cost)]| -> Vec<Span> { list.iter().flat_map(matches).collect() };

        let mut matches = matches_of(&required[0]);
        let first_cheapest = *matches.iter().min_by_key(|span| (span.cost, span.start))?;
        let mut cost = first_cheapest.cost;
        for more in required[1..].iter().map(|clause| matches_of(clause)) {
            cost += more.iter().map(|span| span.cost).min()?;
            matches.extend(more);
        }
        let mut spans = choose_spans(matches.clone());
        if spans.is_empty() {
            spans.push(first_cheapest);
        }
        if query.tight || !query.spellings.is_empty() || query.replacement.is_some() {
            spans
                .iter_mut()
                .filter(|span| span.cost > 0 || !query.keep_exact)
                .for_each(|span| *span = tighten(*span, &chars, &matches));
        }
        let mut spans = Vec::from_iter(spans.iter().map(in_text));
        if query.min_cost > 0 || !query.spellings.is_empty() || query.replacement.is_some() {
            spans.retain(|span| query.replacement.is_none() || !is_inside_letter(text, span.end));
            let plain = |text: &str| text.replace("\r\n", "\n").replace('\r', "\n");
            let is_spelled =
                |span: &Span| query.spellings.iter().any(|it| plain(it) == plain(&text[span.start..span.end]));
            spans.retain(|span| span.cost >= query.min_cost && (query.spellings.is_empty() || is_spelled(span)));
            cost = spans.iter().map(|span| span.cost).min()?;
        }
        matches_of(&excluded).is_empty().then_some((cost, spans))
    };

    let mut hits = match query.multiline || is_snippet {
        true => hits_across_lines(text, query.invert, is_unbounded, evaluate),
        false => hits_by_record(query, text, evaluate),
    };
    let least = hits.iter().map(|hit| hit.cost).min();
    hits.retain(|hit| !(query.best || query.closest) || Some(hit.cost) == least);
    if is_unbounded {
        hits.iter_mut().for_each(|hit| hit.spans.retain(|span| span.cost <= hit.cost));
    }
    hits
}

fn hits_by_record(query: &Query, text: &str, evaluate: impl Fn(&str) -> Option<(Cost, Vec<Span>)>) -> Vec<Match> {
    let records = match query.delimiter {
        None => lines(text),
        Some(_) => Records::of(query).unwrap().split(text).collect(),
    };
    // Large test texts repeat their records, and evaluating one takes cubic time.
    let mut evaluated = HashMap::new();
    let hit = |record: Range<usize>| {
        let shift = |span: &Span| Span { start: record.start + span.start, end: record.start + span.end, ..*span };
        match (evaluated.entry(&text[record.clone()]).or_insert_with_key(|text| evaluate(text)), query.invert) {
            (Some((cost, spans)), false) => {
                Some(Match::of_spans(record.clone(), *cost, spans.iter().map(shift).collect()))
            }
            (None, true) => Some(Match::of_spans(record, 0, Vec::new())),
            _ => None,
        }
    };
    records.into_iter().filter_map(hit).collect()
}

fn hits_across_lines(
    text: &str,
    is_inverted: bool,
    keeps_only_cheapest: bool,
    evaluate: impl Fn(&str) -> Option<(Cost, Vec<Span>)>,
) -> Vec<Match> {
    let (lines, mut hits) = (lines(text), Vec::<Match>::new());
    let (_, mut spans) = lines.last().and_then(|last| evaluate(&text[..last.end])).unwrap_or_default();
    let least = spans.iter().map(|span| span.cost).min();
    spans.retain(|span| !keeps_only_cheapest || Some(span.cost) == least);
    let line_at = |offset: usize| &lines[lines.partition_point(|line| line.end < offset)];
    for span in spans {
        let (start, end) = (line_at(span.start).start, line_at(span.end).end);
        match hits.last_mut().filter(|hit| start <= hit.record.end) {
            Some(hit) => {
                (hit.record.end, hit.cost) = (end, hit.cost.min(span.cost));
                hit.spans.push(span);
            }
            None => hits.push(Match::of_spans(start..end, span.cost, vec![span])),
        }
    }
    if !is_inverted {
        return hits;
    }
    let is_in_hit =
        |line: &Range<usize>| hits.iter().any(|hit| (hit.record.start..=hit.record.end).contains(&line.start));
    lines.iter().filter(|line| !is_in_hit(line)).map(|line| Match::of_spans(line.clone(), 0, Vec::new())).collect()
}
