// The search options, shared by the pickers and the side bar's webview.
import type { Budget } from "./server/protocol";
import { isSnippet } from "./snippets";

export interface Options {
  matchCase: boolean;
  word: boolean;
  regex: boolean;
  maxCost: Budget;
  weights: string;
  /** The pattern is a snippet even if it has one line. */
  snippet: boolean;
  snippetMaxCost: Budget;
}

export const NO_SNIPPET = { snippet: false, snippetMaxCost: "auto" } as const;

/** What narrows the side bar's search to some files. */
export interface Filters {
  include: string;
  exclude: string;
  types: string;
  openOnly: boolean;
}

export const NO_FILTERS: Filters = { include: "", exclude: "", types: "", openOnly: false };

/** In the order of the built-in search, with its icons and keys. */
export const TOGGLES = [
  { option: "matchCase", title: "Match Case", icon: "case-sensitive", key: "C", command: "toggleCase" },
  { option: "word", title: "Match Whole Word", icon: "whole-word", key: "W", command: "toggleWord" },
  { option: "regex", title: "Use Regular Expression", icon: "regex", key: "R", command: "toggleRegex" },
] as const;

export const BUDGET_KEY = "K";
export const ALL_KEY = "A";
export const SPELLINGS_KEY = "S";
export const PRESERVE_CASE_KEY = "P";
const LAST_BUDGET = 3;
const SNIPPET_BUDGETS: Budget[] = ["auto", "20%", "30%", "0%"];

/** The budget that applies to a pattern. */
export function budgetOf(pattern: string, options: Options): Budget {
  return isSnippet(pattern, options) ? options.snippetMaxCost : options.maxCost;
}

/** The budget button cycles through auto, 0, 1, 2, 3, and for a snippet through shares of its length. */
export function nextBudget(pattern: string, options: Options): Partial<Options> {
  const { maxCost, snippetMaxCost } = options;
  if (isSnippet(pattern, options)) {
    return { snippetMaxCost: SNIPPET_BUDGETS[SNIPPET_BUDGETS.indexOf(snippetMaxCost) + 1] ?? "auto" };
  }
  if (typeof maxCost !== "number") return { maxCost: 0 };
  return { maxCost: maxCost < LAST_BUDGET ? maxCost + 1 : "auto" };
}

export function budgetTitle(pattern: string, options: Options, isMac: boolean): string {
  const name = isSnippet(pattern, options) ? "Differences" : "Typos";
  return withShortcut(`${name} Allowed: ${budgetOf(pattern, options)}`, BUDGET_KEY, isMac);
}

export function shortcut(key: string, isMac: boolean): string {
  return `${isMac ? "⌥⌘" : "Alt+"}${key}`;
}

export function withShortcut(title: string, key: string, isMac: boolean): string {
  return `${title} (${shortcut(key, isMac)})`;
}
