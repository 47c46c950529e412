//! The targets of `cargo fuzz`; see `tests/fuzz`. Each function panics if the invariant in its comment is violated.

use crate::engine::names as engine_names;
use crate::files::decode::{self, Detected, Encoding, Transcoder};
use crate::lsp::frame::Frames;
use crate::matcher::{Matcher, Query, reference};
use crate::pattern::{Case, Costs, EditCost, Syntax, Weights};

/// Any dialect that has costs.
fn syntax(choice: u8) -> Syntax {
    let all = Syntax::NAMED.into_iter().map(|(_, syntax)| syntax);
    all.filter(|&syntax| syntax != Syntax::Subsequence).cycle().nth(choice.into()).unwrap()
}

/// Any pattern either compiles, or is rejected with an offset inside it.
pub fn dialects(data: &[u8]) {
    let [choice, source @ ..] = data else { return };
    let query = Query { syntax: syntax(*choice), ..Query::new(String::from_utf8_lossy(source)) };
    match Matcher::new(&query) {
        Ok(matcher) => assert!(matcher.explain().starts_with("budget: ")),
        Err(error) => assert!(error.pattern().unwrap().is_char_boundary(error.offset().unwrap()), "{error}"),
    }
}

/// Any table that is accepted gives the reference matcher's results.
pub fn weights(data: &[u8]) {
    if let Ok(weights) = serde_json::from_slice(data) {
        agree(Query { weights, max_cost: Some(2), ..Query::new("ab[c0]+é_a") }, "abcé_a\nbac0_A\nxab_cOea\n");
    }
}

/// Three bytes of options, then a pattern, a zero byte and a text.
pub fn engines(data: &[u8]) {
    let [a, b, c, rest @ ..] = data else { return };
    let rest = String::from_utf8_lossy(rest);
    let Some((pattern, text)) = rest.split_once('\0') else { return };
    let cost = |at: u8| [EditCost::Of(1), EditCost::Of(2), EditCost::Off, EditCost::Of(0)][usize::from(b >> at & 3)];
    let preset = ["code", "keyboard", "accents"].get(usize::from(c >> 5));
    let query = Query {
        syntax: syntax(a >> 3),
        max_cost: Some(a & 7),
        costs: Costs { ins: cost(0), del: cost(2), sub: cost(4), swap: cost(6) },
        weights: preset.map_or_else(Weights::default, |name| Weights::preset(name).unwrap()),
        case: if c & 1 == 0 { Case::Sensitive } else { Case::Insensitive },
        word: c & 2 != 0,
        whole_record: c & 4 != 0,
        invert: c & 8 != 0,
        delimiter: (c & 16 != 0).then(|| ";".to_owned()),
        ..Query::new(pattern)
    };
    // The reference matcher takes cubic time.
    if Matcher::new(&query).is_ok_and(|matcher| matcher.problems().all(|problem| problem.tree.size() < 100)) {
        agree(query, &text[..text.floor_char_boundary(100)]);
    }
}

fn agree(query: Query, text: &str) {
    let want = reference::find(&query, text);
    for engine in engine_names() {
        match Matcher::new(&Query { engine: Some(engine.to_owned()), ..query.clone() }) {
            Ok(matcher) => assert_eq!(matcher.find(text), want, "{engine} on {text:?}: {query:?}"),
            Err(error) => assert_ne!(engine, "auto", "{error}"),
        }
    }
}

/// Reading ends on any stream, and a message with any text survives its frame.
pub fn framing(data: &[u8]) {
    let mut frames = Frames::new(data);
    assert!(std::iter::from_fn(|| frames.next()).take(data.len() + 1).count() <= data.len());

    let message = serde_json::Value::from(String::from_utf8_lossy(data));
    let framed = format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
    assert_eq!(Frames::new(framed.as_bytes()).next(), Some(Ok(message)));
}

/// Any bytes decode; no line is lost; and where they are cut makes no difference.
pub fn decoding(data: &[u8]) {
    let [cut, bytes @ ..] = data else { return };
    let Some(text) = decode::decode(bytes, None) else { return };
    match decode::sniff(bytes, None) {
        Detected::Known { encoding, bom_len } if encoding != Encoding::UTF_8 => {
            let (first, second) = bytes[bom_len..].split_at(usize::from(*cut).min(bytes.len() - bom_len));
            let (mut transcoder, mut streamed) = (Transcoder::new(encoding), String::new());
            transcoder.push(first, false, &mut streamed);
            transcoder.push(second, true, &mut streamed);
            assert_eq!(streamed, text);
        }
        _ => assert_eq!(text.matches('\n').count(), bytecount::count(bytes, b'\n')),
    }
}

#[cfg(test)]
mod tests {
    use crate::matcher::tests::random::seeds;

    /// Keeps the targets working between fuzzing runs.
    #[test]
    fn mutated_samples_pass_every_target() {
        let targets = [
            (super::dialects as fn(&[u8]), &br"2(?exact:a[b-d]){2}|<x(1,2)-{P}>#;\b"[..]),
            (super::weights, br#"{"ins":{"_":0},"del":{"a":1},"sub":{"0O":1,"ab":2}}"#),
            (super::engines, b"\x01\x00\xe0a(b|c)*def\0abcbdef;acdfe\r\nxx"),
            (super::framing, b"Content-Length: 10\r\n\r\n[\"\\ud83d\"]Content-Length: 2\r\n\r\n{}"),
            (super::decoding, b"\x05\xff\xfea\0\n\0=\xd8\0\xdeb\0"),
        ];
        for seed in seeds(200) {
            let mut rng = fastrand::Rng::with_seed(seed);
            for (target, sample) in targets {
                let mut data = sample.to_vec();
                for _ in 0..rng.usize(..4) {
                    data[rng.usize(..sample.len())] =
                        if rng.bool() { rng.u8(..) } else { sample[rng.usize(..sample.len())] };
                }
                target(&data);
            }
        }
    }
}
