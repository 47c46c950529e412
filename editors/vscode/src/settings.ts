import * as vscode from "vscode";
import type { Excludes } from "./excludes";
import type { Options } from "./options";
import type { Budget, Case, Query, ServerSettings, Vicinity } from "./server/protocol";
import { type Choice, withChoice } from "./spellings/choice";

interface Settings {
  closest: boolean;
  maxCost: Budget;
  case: Case;
  weights: string;
  maxResults: number;
  workspaceSymbols: "all" | "typos" | "off";
  memoryBudget: number | null;
  maxFileSize: number;
  encoding: string;
}

/** package.json gives each a default. The server rejects an invalid value with an error that names it. */
export function setting<K extends keyof Settings>(name: K): Settings[K] {
  return vscode.workspace.getConfiguration("nearmiss").get<unknown>(name) as Settings[K];
}

export function defaultOptions(): Options {
  const matchCase = setting("case") === "sensitive";
  return { matchCase, word: false, regex: false, maxCost: setting("maxCost"), weights: setting("weights") };
}

export function toQuery(pattern: string, options: Options, choice: Choice, vicinity: Vicinity): Query {
  const { matchCase, word, regex, maxCost, weights } = options;
  const relaxed = setting("case") === "insensitive" ? "insensitive" : "smart";
  const query: Query = {
    pattern,
    syntax: regex ? "regex" : "literal",
    case: matchCase ? "sensitive" : relaxed,
    word,
    maxCost,
    weights: weights === "none" ? null : weights,
  };
  return setting("closest") ? withChoice({ ...query, ...vicinity }, choice) : query;
}

export function serverSettings(excludes: Excludes): ServerSettings {
  const bytes = (mebibytes: number | null) => (typeof mebibytes === "number" ? mebibytes * 2 ** 20 : mebibytes);
  return {
    memoryBudget: bytes(setting("memoryBudget")),
    maxFileSize: bytes(setting("maxFileSize")),
    encoding: setting("encoding"),
    exclude: excludes.shared,
    noIgnore: !vscode.workspace.getConfiguration("search").get("useIgnoreFiles", true),
  };
}
