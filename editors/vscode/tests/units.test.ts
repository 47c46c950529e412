import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fromInput, fromSetting, literalPath, toInput } from "../src/globs";
import { highlighted, sendExtras } from "../src/pickers/highlights";
import { splitPosition } from "../src/pickers/position";
import { withReplacement } from "../src/replace/template";
import type { Highlight, Hit, Query } from "../src/server/protocol";
import { isSnippet, namesLineEnd, similarity } from "../src/snippets";
import type { Choice } from "../src/spellings/choice";
import { leftOut, headline, summarize } from "../src/spellings/overview";
import { clip, excerpt, containsSubsequence, escapeIcons, escapeLinks } from "../src/text";

/** The excerpt of a line whose matches are in brackets, in the same notation. */
function excerptOf(line: string, costs: number[], lead: number): string {
  const highlights = [...line.matchAll(/\[.*?\]/gs)].map(({ index, 0: { length } }, before): Highlight => [
    index - 2 * before,
    index - 2 * before + length - 2,
  ]);
  const range = ([start, end]: Highlight) => ({
    start: { line: 0, character: start },
    end: { line: 0, character: end },
  });
  const text = line.replace(/[[\]]/g, "");
  const spans = highlights.map((highlight, index) => ({ range: range(highlight), cost: costs[index] ?? 0 }));
  const hit: Hit = { uri: "", cost: 0, range: range([0, text.length]), spans, preview: { text, highlights } };
  const shown = excerpt(hit, lead);
  return shown.highlights.reduceRight(
    (all, [start, end]) => `${all.slice(0, start)}[${all.slice(start, end)}]${all.slice(end)}`,
    shown.text,
  );
}

test("an excerpt drops the indent, and keeps the best match visible", () => {
  assert.equal(excerptOf("\t  a [b]\tc", [0], 10), "a [b] c");
  assert.equal(excerptOf(" [ a] b", [0], 10), "[ a] b");
  assert.equal(excerptOf("[worse] and then, much later, the [best]", [1, 0], 12), "…later, the [best]");
  assert.equal(excerptOf("unbrokenword[match]", [0], 4), "…word[match]");
  assert.equal(excerptOf("😀😀😀[😀]", [0], 3), "…😀[😀]");
});

test("an excerpt of several lines is one line", () => {
  assert.equal(excerptOf("  a [b\n\t  c\r\n d] e", [0], 10), "a [b c d] e");
});

test("a snippet's excerpt starts near its first difference, and highlights only the differences", () => {
  const text = "if (ready) {\n    stort_ALL();\n}";
  const range = { start: { line: 0, character: 0 }, end: { line: 2, character: 1 } };
  const edits: Highlight[] = [
    [19, 20],
    [23, 24],
    [24, 25],
    [25, 26],
    [28, 28],
  ];
  const preview = { text, highlights: [[0, text.length]] as Highlight[], edits };
  assert.deepEqual(excerpt({ uri: "", cost: 5, range, spans: [{ range, cost: 5 }], preview }, 14, true), {
    text: "…stort_ALL(); }",
    highlights: [
      [3, 4],
      [7, 10],
    ],
    edits: [
      [3, 4],
      [7, 10],
      [12, 12],
    ],
  });
});

test("only a copy is 100% similar", () => {
  assert.deepEqual(
    [0, 1, 100, 2000].map((cost) => similarity(cost, "a 😀\n".repeat(500))),
    [100, 99, 90, 0],
  );
});

test("a pattern crosses lines if it has several, or names a line end", () => {
  const literal = { regex: false, snippet: false };
  assert.deepEqual(
    ["a\nb", "\na\n", "a\\nb"].map((text) => isSnippet(text, literal)),
    [true, false, false],
  );
  const regexes = ["a\\nb", "a\nb", "[ \\n]", "a\\\\n", "[^\\n]*", "\\[^\\n]"];
  assert.deepEqual(regexes.map(namesLineEnd), [true, true, true, false, false, true]);
});

test("a headline names three spellings, and a truncated count is a lower bound", () => {
  const spellings = ["a", "b", "c", "d", "e"].map((text) => ({ text, cost: 1, count: 1000, example: text }));
  const summary = summarize("x", ["a", "b", "c", "d"], undefined, { spellings, truncated: true });
  const overview = { ...summary, isCounting: false };
  assert.equal(headline(overview)?.join(""), "Showing a, b, c and 1 more for x");
  assert.equal(leftOut(overview), "over 1,000 more matches");
});

test("matches may be left out even if all of the first spellings are shown", () => {
  const spellings = [{ text: "a", cost: 0, count: 1, example: "a" }];
  const overview = (choice: Choice, truncated: boolean) => ({
    ...summarize("x", choice, { cost: 0 } as Hit, { spellings, truncated }),
    isCounting: false,
  });
  assert.equal(leftOut(overview("closest", true)), "possibly more matches");
  assert.equal(leftOut(overview("closest", false)), undefined);
  assert.equal(leftOut(overview("all", true)), undefined);
});

test("clipping splits no character", () => {
  assert.equal(clip("abc", 3), "abc");
  assert.equal(clip("a😀bc", 2), "a😀…");
});

test("icons and links are escaped", () => {
  assert.equal(escapeIcons("$(pwd) $(ls -l) $(sync~spin)"), "\\$(pwd) $(ls -l) \\$(sync~spin)");
  assert.doesNotMatch(escapeLinks("[a](command:b)"), /\]\(/);
});

test("an abbreviation is a subsequence of the name, and a typo is not", () => {
  assert.ok(containsSubsequence("receiveMessage", "RMsg"));
  assert.ok(!containsSubsequence("receiveMessage", "recieve"));
});

test("a setting's glob starts at the root", () => {
  assert.deepEqual(fromSetting("**/node_modules"), ["**/node_modules"]);
  assert.deepEqual(fromSetting("{*.log,**/out,./build}/"), ["/*.log", "**/out", "/build"]);
});

test("a setting's glob may have backslashes, or a brace or a bracket without its partner", () => {
  const keys = ["out\\gen\\", "{a,b", "a}{b,{c,d}}", "[x", "[z-a]", "", "/"];
  assert.deepEqual(keys.flatMap(fromSetting), ["/out/gen", "/[{]a,b", "/a[}]b", "/a[}]c", "/a[}]d", "/[[]x"]);
});

const ROOTS = [
  { name: "app", path: "/w/app" },
  { name: "My {lib}", path: "/w/[lib]" },
];

/** Each glob as "base pattern". */
function typed(input: string, roots = ROOTS): string[] {
  return fromInput(input, roots, "/w").map(({ base, pattern }) => (base ? `${base} ${pattern}` : pattern));
}

test("a typed glob matches at any depth", () => {
  assert.deepEqual(typed(" "), []);
  assert.deepEqual(typed("*.{c,h}, src\\a ,,.md"), ["**/*.c", "**/*.h", "**/src/a", "**/*.md"]);
  assert.deepEqual(typed("./src,**/[a,b]"), ["/src", "**/[a,b]"]);
});

test("a typed path starts at a root", () => {
  assert.deepEqual(typed("./app, ./app/src/*.c, ./apple, ."), ["/w/app **", "/w/app /src/*.c", "/apple", "**"]);
  assert.deepEqual(typed("./app, ./", ROOTS.slice(0, 1)), ["/w/app /app", "/w/app **"]);
  assert.deepEqual(typed("/w/[lib]/a, ~/app/b, ../app/c"), ["/w/[lib] /a", "/w/app /b", "/w/app /c"]);
  assert.deepEqual(typed("/w/*/src"), ["/w /*/src", "/w/*/src"]);
});

test("the text for a folder names that folder, whatever its characters", () => {
  for (const roots of [ROOTS, ROOTS.slice(1), [...ROOTS, { name: "app", path: "/other" }]]) {
    for (const folder of ["/w/app", "/w/[lib]", "/w/[lib]/{a,b}/[id]/*?", "/w/app/a b"]) {
      assert.equal(fromInput(toInput(folder, roots), roots, "/").map(literalPath)[0], folder);
    }
  }
});

test("a file's name may be followed by a position", () => {
  const split = (value: string) => {
    const { name, range } = splitPosition(value);
    return range ? `${name} ${range.start.line} ${range.start.character}` : name;
  };
  const values = ["a:3", "a:3:5", "a:3:5:", "a(3, 5)", "a#3", "a:", "a:3:", "a:0", "c:/a"];
  assert.deepEqual(values.map(split), ["a 2 0", "a 2 4", "a 2 4", "a 2 4", "a 2 0", "a", "a 2 0", "a 0 0", "c:/a"]);
});

test("a picker that cannot highlight puts marks around the match", () => {
  assert.equal(
    sendExtras({}, () => []),
    false,
  );
  assert.deepEqual(highlighted("$(a) bird", [[5, 9]], false), ["\\$(a) «bird»", []]);
  assert.deepEqual(highlighted("$(a) bird", [[5, 9]], true), ["\\$(a) bird", [{ start: 6, end: 10 }]]);
});

test("the extension has the server's version", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };
  assert.equal(/^version = "(.*)"/m.exec(readFileSync("../../Cargo.toml", "utf8"))?.[1], version);
});

test("the lock file names no registry", () => {
  assert.doesNotMatch(readFileSync("package-lock.json", "utf8"), /"resolved"/);
});

test("only a snippet's replacement loses the white space at its ends", () => {
  const template = (syntax: "snippet" | "literal") =>
    withReplacement({ pattern: "a", syntax } as Query, { replacement: "  b\n  $c\n", preserveCase: false }).replacement;
  assert.equal(template("snippet"), "b\n  $$c");
  assert.equal(template("literal"), "  b\n  $$c\n");
});
