// The replacement as the user types it, and the words for it. Nothing here imports `vscode`.
import type { Hit, Query } from "../server/protocol";
import { clip, count, excerpt } from "../text";

export interface Replacement {
  replacement: string;
  preserveCase: boolean;
}

const ESCAPES: Record<string, string> = { "\\n": "\n", "\\t": "\t", "\\\\": "\\" };
const SPELLING_LENGTH = 60;

/** Only a regular expression has groups and escapes. For any other pattern, the replacement is plain text. */
export function withReplacement<Q extends Query>(query: Q, { replacement, preserveCase }: Replacement): Q {
  // A snippet's match has no white space at either end, so the file keeps its own.
  const text = query.syntax === "snippet" ? replacement.trim() : replacement;
  const template =
    query.syntax === "regex"
      ? text.replace(/\\[nt\\]/g, (escape) => ESCAPES[escape] ?? escape)
      : text.split("$").join("$$");
  return { ...query, replacement: template, preserveCase, keepExact: true };
}

/** A hit's excerpt, with the new text for each of its highlights. */
export function replacedExcerpt(hit: Hit, lead: number): ReturnType<typeof excerpt> & { replacements: string[] } {
  const shown = excerpt(hit, lead);
  const end = (hit.preview.firstSpan ?? 0) + hit.preview.highlights.length;
  // An excerpt drops highlights only from the start.
  const spans = hit.spans.slice(end - shown.highlights.length, end);
  return { ...shown, replacements: spans.map(({ replacement = "" }) => oneLine(replacement)) };
}

/** A line for each distinct text, the most common first, as in `"recieve": 12 matches`. */
export function listSpellings(texts: string[]): string[] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts]
    .sort(([, a], [, b]) => b - a)
    .map(([text, total]) => `${quote(text)}: ${count(total, "match", "matches")}`);
}

export function quote(text: string): string {
  return `"${clip(oneLine(text), SPELLING_LENGTH)}"`;
}

function oneLine(text: string): string {
  return text.replace(/\r?\n/g, "↵");
}
