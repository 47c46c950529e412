// Patterns of several lines, and how similar their matches are. The webview uses this too.
import type { Options } from "./options";

/** A snippet matches whatever its white space. A line that was copied with its line end is still one line. */
export function isSnippet(pattern: string, { regex, snippet }: Pick<Options, "regex" | "snippet">): boolean {
  return !regex && (snippet || pattern.trim().includes("\n"));
}

/** Whether a regular expression can match a line end by naming one. `[^\n]` names it only to rule it out. */
export function namesLineEnd(regex: string): boolean {
  const parts = regex.match(/\[\^(?:\\[^]|[^\]\\])*\]|\\[^]|\n/g) ?? [];
  return parts.some((part) => part === "\\n" || part === "\n");
}

/** Whether `after` keeps at least half of `before`, rather than being a new pattern. */
export function isEditOf(before: string, after: string): boolean {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  return 2 * (start + end) >= Math.max(before.length, after.length);
}

export function withoutSpace(text: string): string {
  return text.replace(/\p{White_Space}/gu, "");
}

/** In percent of the snippet's characters, rounded down so that only a copy is 100. */
export function similarity(cost: number, snippet: string): number {
  const length = Math.max(Array.from(withoutSpace(snippet)).length, 1);
  return Math.max(Math.floor((100 * (length - cost)) / length), 0);
}
