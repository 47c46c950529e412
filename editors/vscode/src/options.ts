// The search options, shared by the pickers and the side bar's webview.
import type { Budget } from "./server/protocol";

export interface Options {
  matchCase: boolean;
  word: boolean;
  regex: boolean;
  maxCost: Budget;
  weights: string;
}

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
const LAST_BUDGET = 3;

/** The budget button cycles through auto, 0, 1, 2, 3. */
export function nextBudget(budget: Budget): Budget {
  if (budget === "auto") return 0;
  return budget < LAST_BUDGET ? budget + 1 : "auto";
}

export function budgetTitle(budget: Budget, isMac: boolean): string {
  return withShortcut(`Typos Allowed: ${budget}`, BUDGET_KEY, isMac);
}

export function shortcut(key: string, isMac: boolean): string {
  return `${isMac ? "⌥⌘" : "Alt+"}${key}`;
}

export function withShortcut(title: string, key: string, isMac: boolean): string {
  return `${title} (${shortcut(key, isMac)})`;
}
