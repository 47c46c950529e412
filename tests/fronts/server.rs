//! What the server must answer, for a file and for an open document.

use serde_json::{Value, json};

use crate::case::TestCase;
use crate::client::Folder;

/// A hit's cost, and the line and column of each end of its record and then of its spans, with their costs.
type Summary = Vec<u64>;

pub fn check(case: &TestCase, folder: &Folder) {
    let ends = |ends: [usize; 2]| ends.into_iter().flat_map(|at| <[_; 2]>::from(case.position(at))).map(|it| it as u64);
    let expected = Vec::from_iter(case.by_cost().into_iter().map(|hit| {
        let spans = hit.spans.iter().flat_map(|span| ends([span.start, span.end]).chain([span.cost.into()]));
        Summary::from_iter([hit.cost.into()].into_iter().chain(ends([hit.record.start, hit.record.end])).chain(spans))
    }));
    let with = |more: Value| {
        let mut fields = case.fields.clone();
        fields.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        fields
    };
    let mut client = folder.serve_with(json!({"capabilities": {"general": {"positionEncodings": ["utf-8"]}}}));
    client.wait_until_ready();
    for is_open in [false, true] {
        if is_open {
            client.open(&folder.uri("text"), &case.text);
        }
        for limit in [3, 0] {
            let result = client.search(with(json!({"limit": limit})));
            let count = if limit == 0 { expected.len() } else { expected.len().min(limit) };
            case.assert_same(&format!("limit {limit}, open: {is_open}"), &summaries(&result), &expected[..count]);
            assert_eq!(result["truncated"], count < expected.len(), "seed {}", case.seed);
        }
        let mut by_place = expected.clone();
        by_place.sort_by(|a, b| a[1..].cmp(&b[1..]));
        case.assert_same("by path", &summaries(&client.search(with(json!({"limit": 0, "order": "path"})))), &by_place);
        let mut by_relevance = summaries(&client.search(with(json!({"limit": 0, "order": "relevance"}))));
        assert!(by_relevance.is_sorted_by_key(|hit| hit[0]), "seed {}", case.seed);
        by_relevance.sort();
        case.assert_same("by relevance", &by_relevance, &expected);
        if !case.query.invert {
            let result = client.result("nearmiss/spellings", with(json!({"limit": 0})));
            case.assert_spellings("nearmiss/spellings", result["spellings"].as_array().unwrap());
        }
        if !is_open {
            client.search(with(json!({"limit": 0, "partialResultToken": "hits"})));
            let streamed = Vec::from_iter(client.backlog.drain(..).flat_map(|it| summaries(&it["params"]["value"])));
            case.assert_same("streamed", &streamed, &expected);
        }
    }
    let standing = client.result("nearmiss/watch", with(json!({"uri": folder.uri("text")})));
    case.assert_same("a standing query", &summaries(&standing), &expected);
}

fn summaries(result: &Value) -> Vec<Summary> {
    let number = |value: &Value| value.as_u64().unwrap();
    let ends = |item: &Value| {
        let (start, end) = (&item["range"]["start"], &item["range"]["end"]);
        [&start["line"], &start["character"], &end["line"], &end["character"]].map(number)
    };
    let summary = |hit: &Value| {
        let spans =
            hit["spans"].as_array().unwrap().iter().flat_map(|it| ends(it).into_iter().chain([number(&it["cost"])]));
        [number(&hit["cost"])].into_iter().chain(ends(hit)).chain(spans).collect()
    };
    result["hits"].as_array().unwrap().iter().map(summary).collect()
}
