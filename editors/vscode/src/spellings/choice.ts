// Which of the matches within the budget are shown. Nothing here imports `vscode`, so the webview uses it too.
import type { Highlight, Hit, Query } from "../server/protocol";

/** The matches of the lowest cost, those of every cost, or those with one of these spellings. */
export type Choice = "closest" | "all" | string[];

export function withChoice<Q extends Query>(query: Q, choice: Choice): Q {
  const spellings = Array.isArray(choice) ? choice : undefined;
  return { ...query, closest: choice === "closest", tight: true, order: "relevance", spellings };
}

/** `undefined` for a snippet, and for a query that was made with the `closest` setting off. */
export function choiceOf({ closest, tight, spellings }: Query): Choice | undefined {
  if (!tight) return undefined;
  return spellings ?? (closest ? "closest" : "all");
}

export function toggleAll(choice: Choice): Choice {
  return choice === "all" ? "closest" : "all";
}

export function chooseSpellings(texts: string[]): Choice {
  return texts.length > 0 ? texts : "closest";
}

/** The choice once the query has changed. Chosen spellings belong to one query, and "all" to one pattern. */
export function carryOver(choice: Choice, isSamePattern: boolean): Choice {
  return choice === "all" && isSamePattern ? "all" : "closest";
}

/** The server's `closest` selects lines. This drops the more expensive matches within such a line. */
export function shownPart(hit: Hit, query: Query): Hit {
  if (!query.closest) return hit;
  const { text, costs, edits } = hit.preview;
  const highlights = hit.preview.highlights.filter((_, index) => (costs?.[index] ?? 0) <= hit.cost);
  const isShown = ([start, end]: Highlight) => highlights.some(([from, to]) => from <= start && end <= to);
  const firstSpan = hit.spans.slice(0, hit.preview.firstSpan ?? 0).filter((span) => span.cost <= hit.cost).length;
  return {
    ...hit,
    spans: hit.spans.filter((span) => span.cost <= hit.cost),
    preview: { text, highlights, edits: edits?.filter(isShown), firstSpan },
  };
}
