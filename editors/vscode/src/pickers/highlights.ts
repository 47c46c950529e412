// Shows why a quick pick's item matched. Nothing here imports `vscode`.
import type { Highlight } from "../server/protocol";
import { escapeIcons } from "../text";

type Ranges = { start: number; end: number }[];

/** What the window draws for an item, beyond the fields of the API. */
export interface Extras {
  highlights: { label: Ranges; description: Ranges };
  ariaLabel?: string;
}

/**
 * The window can highlight any range of an item, but the API drops the field for that. This adds it to the updates
 * that the quick pick sends. It returns `false` in a VS Code that sends them in another way.
 */
export function sendExtras(quickPick: object, extras: () => Extras[]): boolean {
  const sender = quickPick as { update?: unknown };
  if (typeof sender.update !== "function") return false;
  const send = sender.update.bind(quickPick) as (properties: object) => void;
  sender.update = (properties: { items?: object[] }) => {
    const items = properties.items?.map((item, index) => ({ ...item, ...extras()[index] }));
    send(items ? { ...properties, items } : properties);
  };
  // Otherwise, the window replaces the ranges with those of its own matching.
  send({ matchOnLabel: false });
  return true;
}

/** Escapes `text` for an item. The highlights become ranges of the result, or without `hasRanges` «marks» in it. */
export function highlighted(text: string, highlights: Highlight[], hasRanges: boolean): [string, Ranges] {
  const shown = highlights.filter(([start, end]) => start < end && start < text.length);
  const ranges: Ranges = [];
  let [result, done] = ["", 0];
  // The window looks for icons in each part on its own.
  for (const [from, to] of shown) {
    result += escapeIcons(text.slice(done, from));
    const [start, match] = [result.length, escapeIcons(text.slice(from, (done = to)))];
    result += hasRanges ? match : `«${match}»`;
    if (hasRanges) ranges.push({ start, end: result.length });
  }
  return [result + escapeIcons(text.slice(done)), ranges];
}
