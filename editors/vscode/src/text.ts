// Text formatting. Nothing here imports `vscode`, so the webview uses it too.
import type { Budget, Highlight, Hit, Preview, Query } from "./server/protocol";
import { target } from "./server/protocol";
import { similarity } from "./snippets";

/** Labels and status items would render `$(name)` as an icon. */
export function escapeIcons(text: string): string {
  return text.replace(/\$\([a-z0-9-]+(?:~[a-z]+)?\)/gi, "\\$&");
}

/** Notifications would make `[text](command:…)` a link, and have no escape for it. */
export function escapeLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
}

type Wording = Pick<Query, "pattern" | "syntax" | "weights">;

/** For example "1 typo allowed". With weights, an edit may cost more or less than 1. */
export function allowance(budget: Budget, { pattern, syntax, weights }: Wording): string {
  if (typeof budget !== "number") return `${syntax === "snippet" ? "differences" : "typos"} allowed: ${budget}`;
  if (syntax === "snippet") return `${similarity(budget, pattern)}% similar${budget > 0 ? " or more" : ""}`;
  if (weights) return `cost up to ${budget}`;
  return `${budget === 0 ? "no typos" : count(budget, "typo")} allowed`;
}

/** `≈1`, nothing for an exact match, or for a snippet `97%`. */
export function costLabel(cost: number, { pattern, syntax }: Wording): string {
  if (syntax === "snippet") return `${similarity(cost, pattern)}%`;
  return cost > 0 ? `≈${cost}` : "";
}

/** What a label stands for. */
export function costInWords(cost: number, { pattern, syntax, weights }: Wording): string {
  if (syntax === "snippet") return `${similarity(cost, pattern)}% similar`;
  if (weights) return `cost ${cost}`;
  return cost === 0 ? "exact" : count(cost, "typo");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * A hit as one line without its indent, with at most `lead` characters before its best match. A snippet's matches
 * all look alike, so its highlights are the differences, and the first of them is kept in view.
 */
export function excerpt(hit: Hit, lead: number, isSnippet = false): Required<Omit<Preview, "costs" | "firstSpan">> {
  const { text, highlights, edits = [] } = hit.preview;
  const [start, end] = bestHighlight(hit) ?? [0, 0];
  const difference = isSnippet ? edits.find(([at]) => start <= at && at <= end) : undefined;
  const best = difference?.[0] ?? start;
  const indent = Math.min(text.length - text.trimStart().length, highlights[0]?.[0] ?? Infinity);
  // Earlier lines would push the best match out of view.
  const line = text.slice(0, best).search(/(?<=\n\s*)(?:\S.*)?$/);
  const first = Math.max(line, indent);
  const cut = best - first > lead ? wordStart(text, best - lead, best) : first;
  const ellipsis = cut > indent ? "…" : "";
  const flatten = (to?: number) =>
    ellipsis +
    text
      .slice(cut, to)
      .replace(/\r?\n\s*/g, " ")
      .replaceAll("\t", " ");
  const hasLines = text.includes("\n");
  const offset = (at: number) => (hasLines ? flatten(at).length : Math.max(at - cut, 0) + ellipsis.length);
  const move = (ranges: Highlight[]) =>
    ranges.filter(([from, to]) => to > cut || from === cut).map(([from, to]): Highlight => [offset(from), offset(to)]);
  const differences = merged(edits);
  const shown = isSnippet ? differences.filter(([from, to]) => from < to) : highlights;
  return { text: flatten(), highlights: move(shown), edits: move(differences) };
}

/** Joins the ranges that touch. */
function merged(ranges: Highlight[]): Highlight[] {
  const joined: Highlight[] = [];
  for (const [start, end] of ranges) {
    const last = joined.at(-1);
    if (last && start <= last[1]) last[1] = end;
    else joined.push([start, end]);
  }
  return joined;
}

/** The parts of `highlights` outside `edits`. Both are in text order. */
export function withoutEdits(highlights: Highlight[], edits: Highlight[]): Highlight[] {
  return highlights.flatMap(([start, end]) => {
    const inside = edits.filter(([from, to]) => start <= from && from < to && to <= end);
    const bounds = [start, ...inside.flat(), end];
    return [...inside, end].map((_, index): Highlight => [bounds[2 * index] ?? end, bounds[2 * index + 1] ?? end]);
  });
}

/** The text of a hit's best match. */
export function matchedText(hit: Hit): string {
  return hit.preview.text.slice(...(bestHighlight(hit) ?? [0, 0]));
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, wholeCharacter(text, length))}…` : text;
}

/** Whether `text` has the characters of `query` in order, as VS Code's own quick picks require. */
export function containsSubsequence(text: string, query: string): boolean {
  const lower = text.toLowerCase();
  let next = 0;
  for (const character of query.toLowerCase()) {
    next = lower.indexOf(character, next) + 1;
    if (next === 0) return false;
  }
  return true;
}

function bestHighlight(hit: Hit): Highlight | undefined {
  const { highlights } = hit.preview;
  const { start, end } = target(hit);
  if (highlights.length === hit.spans.length)
    return highlights[hit.spans.findIndex((span) => span.range.start === start)];
  // A long line's preview is clipped around the best span, so it may lack other spans.
  return highlights.find(([from, to]) => to - from === end.character - start.character) ?? highlights[0];
}

function wordStart(text: string, from: number, limit: number): number {
  const gap = /\W\b/.exec(text.slice(from - 1, limit + 1));
  return gap ? from + gap.index : wholeCharacter(text, from);
}

function wholeCharacter(text: string, offset: number): number {
  return /[\udc00-\udfff]/.test(text.charAt(offset)) ? offset + 1 : offset;
}
