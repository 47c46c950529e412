//! A random query and text, with the right answer.

use std::collections::BTreeMap;
use std::fmt::Debug;

use nearmiss::{Case, EditCost, Match, Matcher, Query};
use serde_json::{Value, json};

use crate::random::Generator;

pub struct TestCase {
    pub seed: u64,
    pub query: Query,
    /// The same query as the fields of a request.
    pub fields: Value,
    pub text: String,
    pub expected: Vec<Match>,
    pub line_starts: Vec<usize>,
}

impl TestCase {
    /// The text has at least `bytes`. Filler of varying length moves its matches across every boundary.
    pub fn random(seed: u64, bytes: usize, make: fn(&mut Generator) -> Query) -> Self {
        let mut random = Generator::new(seed);
        random.longest_sample = 60;
        let mut query = make(&mut random);
        query.best |= !query.invert && random.chance(25);
        let parts = [(); 3].map(|()| random.text(2) + "\n\n;\n\n");
        let mut text = parts.concat();
        while text.len() < bytes {
            for _ in 0..random.rng.usize(..40) {
                text.extend(["~".repeat(random.rng.usize(30..50)), "\n\n;\n\n".to_owned()]);
            }
            text += &parts[random.rng.usize(..parts.len())];
        }
        text += &random.text(1);
        if random.chance(50) {
            random.choose_among_hits(&mut query, &parts.concat());
        }

        let ends_line = |at: usize| text[..at].ends_with('\n') || !text[at..].starts_with('\n');
        let after_ends = text.match_indices(['\n', '\r']).map(|(at, _)| at + 1).filter(|&at| ends_line(at));
        let line_starts = [0].into_iter().chain(after_ends).collect();
        let (fields, expected) = (fields(&query, random.weights_json), expected(&query, &text));
        Self { seed, query, fields, text, expected, line_starts }
    }

    /// The right hits by cost, and then by position.
    pub fn by_cost(&self) -> Vec<&Match> {
        let mut hits = Vec::from_iter(&self.expected);
        hits.sort_by_key(|hit| hit.cost);
        hits
    }

    /// Checks the `text`, `cost` and `count` of spellings against the reference's tight spans.
    pub fn assert_spellings(&self, front: &str, got: &[Value]) {
        let mut want = BTreeMap::<String, (u32, u64)>::new();
        let hits = expected(&self.query.clone().tight(true), &self.text);
        for span in hits.iter().flat_map(|hit| &hit.spans).filter(|span| span.start < span.end) {
            let text = self.text[span.start..span.end].replace("\r\n", "\n").replace('\r', "\n");
            let (cost, count) = want.entry(text).or_insert((span.cost, 0));
            (*cost, *count) = (span.cost.min(*cost), *count + 1);
        }
        assert!(got.is_sorted_by_key(|it| it["cost"].as_u64()), "{front}, seed {}", self.seed);
        let mut got = Vec::from_iter(got.iter().map(|it| json!([it["text"], it["cost"], it["count"]])));
        got.sort_by(|a, b| a[0].as_str().cmp(&b[0].as_str()));
        self.assert_same(
            front,
            &got,
            &Vec::from_iter(want.iter().map(|(text, (cost, count))| json!([text, cost, count]))),
        );
    }

    /// The line and the byte column of an offset, both from 0.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        (line, offset - self.line_starts[line])
    }

    /// Shows only the first difference, as the lists can be long.
    #[track_caller]
    pub fn assert_same<T: PartialEq + Debug>(&self, front: &str, got: &[T], want: &[T]) {
        if let Some(at) = (0..got.len().max(want.len())).find(|&at| got.get(at) != want.get(at)) {
            panic!(
                "{front}, seed {}, item {at}: {}\n got {:?}\nwant {:?}",
                self.seed,
                self.fields,
                got.get(at),
                want.get(at)
            );
        }
    }
}

/// The reference takes too long on a large text as one record. The general verifier, which the unit tests compare with
/// it, then reads the text whole, with no prefilter and no cut.
fn expected(query: &Query, text: &str) -> Vec<Match> {
    match query.multiline && text.len() > 1000 {
        true => Matcher::new(&query.clone().engine("dp")).unwrap().find(text),
        false => nearmiss::reference::find(query, text),
    }
}

fn fields(query: &Query, weights: Value) -> Value {
    let costs =
        [("ins", query.costs.ins), ("del", query.costs.del), ("sub", query.costs.sub), ("swap", query.costs.swap)];
    let costs = costs.into_iter().filter_map(|(edit, cost)| match cost {
        EditCost::Default => None,
        EditCost::Off => Some((edit, json!("off"))),
        EditCost::Of(cost) => Some((edit, json!(cost))),
    });
    let caps = query.max_edits;
    json!({
        "pattern": query.patterns,
        "and": query.and,
        "not": query.not,
        "maxCost": query.max_cost_percent.map_or(json!(query.max_cost), |percent| json!(format!("{percent}%"))),
        "maxEdits": {"ins": caps.ins, "del": caps.del, "sub": caps.sub, "swap": caps.swap},
        "costs": Value::from_iter(costs),
        "weights": weights,
        "case": match query.case {
            Case::Smart => "smart",
            Case::Insensitive => "insensitive",
            Case::Sensitive => "sensitive",
        },
        "word": query.word,
        "wholeRecord": query.whole_record,
        "best": query.best,
        "closest": query.closest,
        "tight": query.tight,
        "keepExact": query.keep_exact,
        "spellings": query.spellings,
        "minCost": query.min_cost,
        "invert": query.invert,
        "delimiter": query.delimiter,
        "keepDelimiter": query.keep_delimiter,
        "multiline": query.multiline,
        "ignoreSpace": query.ignore_space,
    })
}
