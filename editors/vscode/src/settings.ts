import * as vscode from "vscode";
import type { Excludes } from "./excludes";
import { NO_SNIPPET, type Options } from "./options";
import type { Budget, Case, Query, ServerSettings, Vicinity } from "./server/protocol";
import { isSnippet, namesLineEnd } from "./snippets";
import { type Choice, withChoice } from "./spellings/choice";

interface Settings {
  closest: boolean;
  maxCost: Budget;
  case: Case;
  weights: string;
  maxResults: number;
  workspaceSymbols: "all" | "typos" | "off";
  memoryBudget: number | null;
  cache: boolean;
  maxFileSize: number;
  encoding: string;
}

/** package.json gives each a default. The server rejects an invalid value with an error that names it. */
export function setting<K extends keyof Settings>(name: K): Settings[K] {
  return vscode.workspace.getConfiguration("nearmiss").get<unknown>(name) as Settings[K];
}

export function defaultOptions(): Options {
  const matchCase = setting("case") === "sensitive";
  return {
    matchCase,
    word: false,
    regex: false,
    maxCost: setting("maxCost"),
    weights: setting("weights"),
    ...NO_SNIPPET,
  };
}

/** The case rule while Match Case is off. */
export function looseCase(): Case {
  return setting("case") === "insensitive" ? "insensitive" : "smart";
}

export function toQuery(pattern: string, options: Options, choice: Choice, vicinity: Vicinity): Query {
  const { matchCase, word, regex, maxCost, weights } = options;
  const query: Query = {
    pattern: regex ? pattern : pattern.replace(/^\s*\n|\r?\n\s*$/g, "") || pattern,
    syntax: regex ? "regex" : "literal",
    case: matchCase ? "sensitive" : looseCase(),
    word,
    maxCost,
    weights: weights === "none" ? null : weights,
    multiline: regex && namesLineEnd(pattern),
    edits: true,
  };
  if (isSnippet(pattern, options)) {
    // All costs are shown, or the code that the snippet was taken from would hide its near copies.
    const order = setting("closest") ? ({ ...vicinity, order: "relevance" } as const) : {};
    return {
      ...query,
      syntax: "snippet",
      multiline: undefined,
      word: false,
      maxCost: options.snippetMaxCost,
      ...order,
    };
  }
  return setting("closest") ? withChoice({ ...query, ...vicinity }, choice) : query;
}

export function serverSettings(excludes: Excludes): ServerSettings {
  const bytes = (mebibytes: number | null) => (typeof mebibytes === "number" ? mebibytes * 2 ** 20 : mebibytes);
  const search = vscode.workspace.getConfiguration("search");
  return {
    memoryBudget: bytes(setting("memoryBudget")),
    cache: setting("cache"),
    maxFileSize: bytes(setting("maxFileSize")),
    encoding: setting("encoding"),
    exclude: excludes.shared,
    // As the built-in search runs ripgrep.
    noIgnore: !search.get("useIgnoreFiles", true),
    noIgnoreParent: !search.get("useParentIgnoreFiles", false),
    noIgnoreGlobal: !search.get("useGlobalIgnoreFiles", false),
    noRequireGit: true,
    followSymlinks: search.get("followSymlinks", true),
  };
}

/** Changes the user's setting, and the workspace's if that would overrule it. */
export async function takeOverKeys(isOn: boolean): Promise<void> {
  const settings = vscode.workspace.getConfiguration("nearmiss");
  await settings.update("takeOverKeys", isOn || undefined, vscode.ConfigurationTarget.Global);
  if (settings.inspect("takeOverKeys")?.workspaceValue === !isOn) {
    await settings.update("takeOverKeys", isOn, vscode.ConfigurationTarget.Workspace);
  }
}
