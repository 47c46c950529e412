// Finds out why a search has no results, by repeating it with one restriction lifted at a time.
import { setTimeout as delay } from "node:timers/promises";
import * as vscode from "vscode";
import { describe } from "./editor";
import { NO_FILTERS } from "./options";
import type { Budget, FileSelection, Hit, Search } from "./server/protocol";
import type { Server } from "./server/server";
import { looseCase } from "./settings";
import { shorten } from "./spellings/overview";
import { costInWords, count, matchedText } from "./text";
import type { Reason } from "./view/messages";

/** Longer than a gap between keystrokes, so that typing starts none of these searches. */
const DELAY_MS = 300;
/** Ignored files have no index, and there may be any number of them. */
const IGNORED_TIMEOUT_MS = 10_000;
const EXTRA_TYPOS = 2;
const WIDER_SHARE = "20%";

/** Calls `report` with all the reasons so far whenever it finds one. `budget` is the one that the server used. */
export async function findReasons(
  server: Server,
  search: Search,
  budget: number,
  report: (reasons: Reason[]) => void,
  token: vscode.CancellationToken,
): Promise<void> {
  const reasons: Reason[] = [];
  const add = (reason: Reason | undefined) => {
    if (reason && !token.isCancellationRequested) report([...reasons, reason]);
    if (reason) reasons.push(reason);
  };
  const find = (change: Partial<Search>) => closestHit(server, { ...search, ...change }, token);
  await delay(DELAY_MS);

  const { include, exclude, types, excludeTypes, scope } = search;
  const isFiltered = typeof scope === "object" || [include, exclude, types, excludeTypes].some((list) => list?.length);
  const unfiltered: FileSelection = {
    include: [],
    exclude: [],
    types: [],
    excludeTypes: [],
    scope: scope === "all" ? scope : undefined,
  };
  if (isFiltered) {
    const hit = await find(unfiltered);
    add(hit && { text: `The filters hide a match in ${where(hit)}.`, action: "Clear the filters", change: NO_FILTERS });
  }
  if (search.word || search.case === "sensitive") {
    const hit = await find({ word: false, case: looseCase() });
    const names = [search.case === "sensitive" && "Match Case", search.word && "Match Whole Word"].filter(Boolean);
    const [action, change] = [`Turn off ${names.join(" and ")}`, { word: false, matchCase: false }];
    add(hit && { text: `The options hide a match in ${where(hit)}.`, action, change });
  }
  const wider = widerBudget(search, budget);
  if (wider !== undefined) {
    add(nearest(await find({ maxCost: wider }), search, false));
    if (isFiltered && reasons.length === 0) add(nearest(await find({ ...unfiltered, maxCost: wider }), search, true));
  }
  if (!scope) add(await amongIgnored(server, search, token));
  else if (scope !== "all" && "uri" in scope) {
    add(await amongIgnored(server, { ...search, include: [{ baseUri: scope.uri, pattern: "**" }] }, token));
  }
}

function widerBudget({ syntax, maxCost, pattern }: Search, budget: number): Budget | undefined {
  if (syntax === "snippet") return maxCost === "auto" || maxCost === "0%" ? WIDER_SHARE : undefined;
  // With more than a third of its characters wrong, a pattern matches by chance.
  const wider = Math.min(budget + EXTRA_TYPOS, Math.floor(pattern.length / 3), 254);
  return wider > budget ? wider : undefined;
}

function nearest(hit: Hit | undefined, search: Search, isFilteredOut: boolean): Reason | undefined {
  if (!hit) return undefined;
  const [what, allowed, change] =
    search.syntax === "snippet"
      ? [costInWords(hit.cost, search), `${WIDER_SHARE} differences`, { snippetMaxCost: WIDER_SHARE } as const]
      : [`“${shorten(matchedText(hit))}”`, count(hit.cost, "typo"), { maxCost: hit.cost }];
  return {
    text: `The nearest match is ${what} in ${where(hit)}.`,
    action: `Allow ${allowed}${isFilteredOut ? ", and clear the filters" : ""}`,
    change: { ...change, ...(isFilteredOut && NO_FILTERS) },
  };
}

async function amongIgnored(
  server: Server,
  search: Search,
  token: vscode.CancellationToken,
): Promise<Reason | undefined> {
  const remedy = { action: "Search ignored files", change: { ignored: true } };
  const limited = new vscode.CancellationTokenSource();
  const timer = setTimeout(() => limited.cancel(), IGNORED_TIMEOUT_MS);
  const listener = token.onCancellationRequested(() => limited.cancel());
  try {
    const hit = await closestHit(server, { ...search, scope: "all" }, limited.token);
    if (!hit) return undefined;
    const { excludedBy } = await server.request("nearmiss/file", { uri: hit.uri }, token);
    const [, rule, file] = /^(`.*`) in (.*)$/.exec(excludedBy ?? "") ?? [];
    const cause = rule && file ? `${rule} in ${vscode.workspace.asRelativePath(file)}` : "an exclude setting";
    return { text: `A match in ${where(hit)} is hidden by ${cause}.`, ...remedy };
  } catch (error) {
    if (!limited.token.isCancellationRequested) throw error;
    return { text: "Ignored and excluded files were not searched.", ...remedy };
  } finally {
    clearTimeout(timer);
    listener.dispose();
  }
}

async function closestHit(server: Server, search: Search, token: vscode.CancellationToken): Promise<Hit | undefined> {
  if (token.isCancellationRequested) return undefined;
  let best: Hit | undefined;
  // Some hits may be filtered out by the extension, so one is not enough.
  await server.search({ ...search, closest: true, tight: true, limit: 20 }, (hits) => (best ??= hits[0]), token);
  return best;
}

function where(hit: Hit): string {
  return describe(hit.uri, hit.range);
}
