//! What each output mode of the command must print.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use nearmiss::{Match, Span};
use serde_json::{Value, json};

use crate::case::TestCase;

pub fn check(case: &TestCase, path: &Path) {
    let scratch = tempfile::tempdir().unwrap();
    let (flags, hits) = (flags(&case.fields, scratch.path()), &case.expected);
    let run_with_status = |mode: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        command.args(&flags).args(mode.split_whitespace()).stdin(Stdio::piped());
        let output = scratch.path().join("output");
        let mut child = command
            .args((!mode.ends_with(" -")).then_some(path))
            .stdout(File::create(&output).unwrap())
            .spawn()
            .unwrap();
        // It does not read its input if it is given a file.
        let _ = child.stdin.take().unwrap().write_all(case.text.as_bytes());
        let status = child.wait().unwrap().code();
        (status, Vec::from_iter(fs::read_to_string(output).unwrap().lines().map(str::to_owned)))
    };
    let run = |mode: &str| {
        let (status, lines) = run_with_status(mode);
        assert_eq!(status, Some(hits.is_empty().into()), "{mode}, seed {}: {flags:?}", case.seed);
        lines
    };
    let expect = |mode: &str, want: Vec<String>| case.assert_same(mode, &run(mode), &want);
    let if_any = |line: String| Vec::from_iter((!hits.is_empty()).then_some(line));

    let objects = |mode: &str| {
        let objects =
            run(&format!("--json {mode}")).into_iter().map(|line| serde_json::from_str::<Value>(&line).unwrap());
        let hits = objects.filter(|it| it["context"] != true);
        Vec::from_iter(hits.map(|it| json!([it["line"], it["cost"], it["text"], it["spans"]])))
    };
    let in_order = Vec::from_iter(hits.iter().map(|hit| object(case, hit)));
    let by_cost = Vec::from_iter(case.by_cost().into_iter().map(|hit| object(case, hit)));
    for mode in ["-j1", "-j3", "-", "-C1", "--sort path"] {
        case.assert_same(mode, &objects(mode), &in_order);
    }
    let three = ..hits.len().min(3);
    case.assert_same("--limit 3", &objects("--limit 3"), &in_order[three]);
    case.assert_same("--sort cost", &objects("--sort cost -C1"), &by_cost);
    case.assert_same("--sort cost --limit 3", &objects("--sort cost --limit 3"), &by_cost[three]);
    let mut by_relevance = objects("--sort relevance");
    assert!(by_relevance.is_sorted_by_key(|it| it[1].as_u64()), "seed {}", case.seed);
    let sorted = |objects: &mut Vec<Value>| objects.sort_by_cached_key(Value::to_string);
    let mut all = in_order.clone();
    [&mut by_relevance, &mut all].into_iter().for_each(sorted);
    case.assert_same("--sort relevance", &by_relevance, &all);
    expect("-c --sort cost --limit 3", if_any(three.end.to_string()));
    if !case.query.invert {
        let lines = run_with_status("--spellings --json").1;
        case.assert_spellings(
            "--spellings",
            &Vec::from_iter(lines.iter().map(|line| serde_json::from_str(line).unwrap())),
        );
    }
    expect("-q", Vec::new());
    expect("-l", if_any(path.display().to_string()));
    expect("-c", if_any(hits.len().to_string()));
    expect("-c -", if_any(hits.len().to_string()));
    if !case.query.invert {
        expect("-c -o", if_any(hits.iter().map(|hit| hit.spans.len()).sum::<usize>().to_string()));
    }
    if case.query.multiline {
        let lines = |hit: &Match| case.position(hit.record.start).0 + 1..=case.position(hit.record.end).0 + 1;
        let numbers = run("--passthru -n").into_iter().filter_map(|line| line.split_once(':')?.0.parse().ok());
        case.assert_same("-U -n", &Vec::from_iter(numbers), &Vec::from_iter(hits.iter().flat_map(lines)));
    }
    if case.query.delimiter.is_some() || case.query.multiline {
        return;
    }

    let (text, line) =
        (|hit: &Match| &case.text[hit.record.clone()], |hit: &Match| case.position(hit.record.start).0 + 1);
    let each_hit = |format: &dyn Fn(&Match) -> String| Vec::from_iter(hits.iter().map(format));
    expect("", each_hit(&|hit| text(hit).to_owned()));
    expect("-m 2", hits.iter().take(2).map(|hit| text(hit).to_owned()).collect());
    expect("-n --show-cost", each_hit(&|hit| format!("{}:{}:{}", line(hit), hit.cost, text(hit))));
    if case.query.invert {
        return;
    }
    let spans = || hits.iter().flat_map(|hit| hit.spans.iter().map(move |span| (hit, span)));
    let matched = |(_, span): (_, &Span)| format!("{}:{}", span.cost, &case.text[span.start..span.end]);
    expect("-o --show-cost", spans().filter(|(_, span)| span.start < span.end).map(matched).collect());
    // In a file with an LF, an editor takes a lone CR for a character.
    let line_end = if case.text.contains('\n') { '\n' } else { '\r' };
    let line_starts = Vec::from_iter([0].into_iter().chain(case.text.match_indices(line_end).map(|(at, _)| at + 1)));
    let position = |offset: usize| {
        let line = line_starts.partition_point(|&start| start <= offset);
        format!("{line}:{}", offset - line_starts[line - 1] + 1)
    };
    let place = |(hit, span): (&Match, &Span)| format!("{}:{}", position(span.start), text(hit));
    let first = |hit: &Match| format!("{}:{}:{}", position(hit.spans[0].start), hit.record.start, text(hit));
    expect("--column -b", each_hit(&first));
    expect("--count-matches", if_any(spans().count().to_string()));
    let numbered = run("--passthru -n");
    let is_hit = |shown: &&String| shown.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(':');
    let hit_lines = Vec::from_iter(numbered.iter().filter(is_hit).cloned());
    case.assert_same("--passthru", &hit_lines, &each_hit(&|hit| format!("{}:{}", line(hit), text(hit))));
    assert_eq!(numbered.len(), case.text.replace("\r\n", "\n").split_terminator(['\n', '\r']).count());
    expect("--vimgrep -I", spans().map(place).collect());
    expect("--color always", each_hit(&|hit| coloured(&case.text, hit)));
}

fn object(case: &TestCase, hit: &Match) -> Value {
    let text_to = |end: usize| match &case.text[hit.record.start..end] {
        text if case.query.multiline => text.replace("\r\n", "\n").replace('\r', "\n"),
        text => text.to_owned(),
    };
    let span = |it: &Span| json!({"start": text_to(it.start).len(), "end": text_to(it.end).len(), "cost": it.cost});
    json!([
        case.position(hit.record.start).0 + 1,
        hit.cost,
        text_to(hit.record.end),
        Value::from_iter(hit.spans.iter().map(span))
    ])
}

fn coloured(text: &str, hit: &Match) -> String {
    let (mut line, mut done) = (String::new(), hit.record.start);
    for span in hit.spans.iter().filter(|span| span.start < span.end) {
        line.extend([&text[done..span.start], "\x1B[1;31m", &text[span.start..span.end], "\x1B[0m"]);
        done = span.end;
    }
    line + &text[done..hit.record.end]
}

/// The flags that mean the same as a request's fields.
pub fn flags(fields: &Value, scratch: &Path) -> Vec<String> {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let mut flags = Vec::new();
    for (field, value) in fields.as_object().unwrap() {
        let flag = match field.as_str() {
            "pattern" => "regexp",
            "maxCost" => "max-cost",
            "keepDelimiter" => "keep-delimiter",
            "ignoreSpace" => "ignore-space",
            "maxEdits" => "max-edits",
            "keepExact" => "keep-exact",
            "minCost" => "min-cost",
            "spellings" => "spelling",
            "word" => "word-regexp",
            "wholeRecord" => "line-regexp",
            "invert" => "invert-match",
            "case" if value == "smart" => "smart-case",
            "case" if value == "sensitive" => "case-sensitive",
            "case" => "ignore-case",
            same => same,
        };
        match value {
            Value::Null | Value::Bool(false) => {}
            _ if value == true || field == "case" => flags.push(format!("--{flag}")),
            Value::Array(items) => flags.extend(items.iter().map(|item| format!("--{flag}={}", plain(item)))),
            Value::Object(costs) if field != "weights" => {
                let costs = Vec::from_iter(
                    costs.iter().filter(|(_, it)| !it.is_null()).map(|(edit, cost)| format!("{edit}={}", plain(cost))),
                );
                flags.push(format!("--{flag}={}", costs.join(",")));
            }
            Value::Object(_) => {
                fs::write(scratch.join("weights.json"), value.to_string()).unwrap();
                flags.push(format!("--weights={}", scratch.join("weights.json").display()));
            }
            _ => flags.push(format!("--{flag}={}", plain(value))),
        }
    }
    flags
}
