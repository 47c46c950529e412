// Text formatting. Nothing here imports `vscode`, so the webview uses it too.
import type { Budget, Highlight, Hit, Preview, Query } from "./server/protocol";
import { target } from "./server/protocol";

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

/** For example "1 typo allowed". With weights, an edit may cost more or less than 1. */
export function allowance(budget: Budget, { weights }: Pick<Query, "weights">): string {
  if (budget === "auto") return "typos allowed: auto";
  if (weights) return `cost up to ${budget}`;
  return `${budget === 0 ? "no typos" : count(budget, "typo")} allowed`;
}

/** What `≈1` stands for. */
export function costInWords(cost: number, { weights }: Pick<Query, "weights">): string {
  if (weights) return `cost ${cost}`;
  return cost === 0 ? "exact" : count(cost, "typo");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A hit's line without its indent, and with at most `lead` characters before its best match. */
export function excerpt(hit: Hit, lead: number): Preview {
  const { text, highlights } = hit.preview;
  const best = bestHighlight(hit)?.[0] ?? 0;
  const indent = Math.min(text.length - text.trimStart().length, highlights[0]?.[0] ?? Infinity);
  const cut = best - indent > lead ? wordStart(text, best - lead, best) : indent;
  const ellipsis = cut > indent ? "…" : "";
  const move = (offset: number) => Math.max(offset - cut, 0) + ellipsis.length;
  return {
    text: ellipsis + text.slice(cut).replaceAll("\t", " "),
    highlights: highlights.filter(([, end]) => end > cut).map(([start, end]) => [move(start), move(end)]),
  };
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
