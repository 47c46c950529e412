//! The server's edit, `--write`, and `patch` on `--diff` must all give the text that the library's replacements do.

use std::fs::{self, File};
use std::process::Command;

use nearmiss::Matcher;
use serde_json::{Value, json};

use crate::case::TestCase;
use crate::client::Folder;
use crate::command::flags;

/// Gives the number of replacements.
pub fn check(mut case: TestCase) -> usize {
    let template = ["<$0>", "", "é$$", "$0$0"][(case.seed / 2) as usize % 4];
    let budget = case.query.max_cost.filter(|_| case.query.max_cost_percent.is_none()).unwrap_or(1);
    (case.query.max_cost_percent, case.fields["maxCost"], case.fields["invert"]) = (None, json!(budget), json!(false));
    let hits = Matcher::new(&case.query.clone().invert(false).max_cost(budget).replacement(template))
        .unwrap()
        .find(&case.text);
    let (mut want, mut count) = (case.text.clone(), 0);
    for (span, replacement) in hits.iter().flat_map(|hit| hit.spans.iter().zip(&hit.replacements)).rev() {
        want.replace_range(span.start..span.end, replacement);
        count += 1;
    }

    let (folder, scratch) = (Folder::with(&[("text", &case.text)]), tempfile::tempdir().unwrap());
    let mut client = folder.serve_with(json!({"capabilities": {"general": {"positionEncodings": ["utf-8"]}}}));
    let mut fields = case.fields.clone();
    (fields["replacement"], fields["limit"]) = (json!(template), json!(1));
    for is_open in [false, true] {
        if is_open {
            client.open(&folder.uri("text"), &case.text);
        }
        let result = client.result("nearmiss/replace", fields.clone());
        let changes = &result["edit"]["documentChanges"][0];
        assert_eq!((&result["count"], &result["skipped"]), (&json!(count), &json!([])), "seed {}", case.seed);
        assert_eq!(changes["textDocument"]["version"].is_number(), is_open && count > 0);
        assert_eq!(applied(&case, &changes["edits"]), want, "the server, seed {}", case.seed);
    }

    let (path, diff) = (folder.path("text"), scratch.path().join("diff"));
    let run = |mode: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        command
            .args(flags(&case.fields, scratch.path()))
            .args(["--tight", "-r", template, mode, "text"])
            .current_dir(folder.path(""));
        let output = command.stdout(File::create(&diff).unwrap()).output().unwrap();
        assert_eq!(output.status.code(), Some((count == 0).into()), "{output:?}");
    };
    // Windows has no `patch`.
    #[cfg(unix)]
    {
        run("--diff");
        let patch =
            Command::new("patch").args(["-p1", "--fuzz=0", "-i"]).arg(&diff).current_dir(folder.path("")).output();
        let patch = patch.expect("the patch command is installed");
        assert!(patch.status.success() && !String::from_utf8_lossy(&patch.stdout).contains("offset"), "{patch:?}");
        assert_eq!(fs::read_to_string(&path).unwrap(), want, "--diff, seed {}", case.seed);
        fs::write(&path, &case.text).unwrap();
    }
    run("--write");
    assert_eq!(fs::read_to_string(&path).unwrap(), want, "--write, seed {}", case.seed);
    count
}

fn applied(case: &TestCase, edits: &Value) -> String {
    let offset = |position: &Value| {
        let [line, column] = ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
        case.line_starts[line] + column
    };
    let mut text = case.text.clone();
    for edit in edits.as_array().into_iter().flatten().rev() {
        text.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
    }
    text
}
