import { setTimeout as delay } from "node:timers/promises";
import * as vscode from "vscode";
import { describe, selectedLine, toRange } from "./editor";
import type { FileHistory } from "./history";
import { type Item, notice, Picker, PICKER_LIMIT, type Show } from "./pickers/picker";
import type { NameQuery, RankedSymbol, Symbols, Vicinity } from "./server/protocol";
import { isSearchable, type Server } from "./server/server";
import { setting } from "./settings";
import { count, containsSubsequence, escapeIcons } from "./text";

const RETRY_MS = 500;
/** The built-in picker sorts by a score of its own, so the best typo matches would be hard to find among many. */
const BUILT_IN_TYPOS = 10;

const PLACEHOLDER = "Search symbols by name (typos and abbreviations allowed)";

export async function goToSymbol(server: Server, vicinity: Vicinity): Promise<void> {
  await new Picker(server, {
    title: "Go to Symbol",
    placeholder: PLACEHOLDER,
    value: selectedLine(),
    find: (query, show, token) => listSymbols(server, { query, ...vicinity }, show, token),
  }).run();
}

export async function goToSymbolInFile(server: Server): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  await new Picker(server, {
    title: "Go to Symbol in File",
    placeholder: PLACEHOLDER,
    find: (query, show, token) => listSymbolsInFile(server, document, query, show, token),
  }).run();
}

export async function listSymbols(
  server: Server,
  names: NameQuery,
  show: Show,
  token: vscode.CancellationToken,
): Promise<void> {
  for (;;) {
    const { symbols, complete, skipped } = await rank(server, names, token);
    const isAsked = names.query !== "" || names.uri !== undefined;
    const none = complete && isAsked ? [notice("No matching symbols")] : [];
    const skippedNote = skipped && `${count(skipped.length, "file")} skipped`;
    const items = symbols.map((symbol) => toItem(symbol, names));
    show(items.length > 0 ? items : none, complete ? skippedNote : "still indexing");
    if (complete) return;
    await delay(RETRY_MS);
  }
}

export async function listSymbolsInFile(
  server: Server,
  document: vscode.TextDocument | undefined,
  query: string,
  show: Show,
  token: vscode.CancellationToken,
): Promise<void> {
  if (document && isSearchable(document))
    await listSymbols(server, { query, uri: document.uri.toString() }, show, token);
  else show([notice("Open a file to list its symbols")]);
}

/** For the built-in Go to Symbol in Workspace. It hides names that lack the query, so typo matches get it appended. */
export function provideSymbols(server: Server, history: FileHistory): vscode.Disposable {
  return vscode.languages.registerWorkspaceSymbolProvider({
    async provideWorkspaceSymbols(query, token) {
      const mode = setting("workspaceSymbols");
      if (mode === "off") return [];
      const { symbols } = await rank(server, { query, ...history.vicinity() }, token);
      const plain = mode === "all" ? symbols.filter(({ name }) => containsSubsequence(name, query)) : [];
      const typos = symbols.filter(({ name }) => !containsSubsequence(name, query)).slice(0, BUILT_IN_TYPOS);
      return [...plain, ...typos.map((symbol) => ({ ...symbol, name: `${symbol.name} ≈${query}` }))].map(toInformation);
    },
  });
}

async function rank(server: Server, names: NameQuery, token: vscode.CancellationToken): Promise<Symbols> {
  if (names.uri) return server.request("nearmiss/symbols", { ...names, limit: names.query ? PICKER_LIMIT : 0 }, token);
  const ranked = await server.request("nearmiss/symbols", { ...names, limit: PICKER_LIMIT }, token);
  return { ...ranked, symbols: ranked.symbols.filter(({ location }) => server.isIncluded(location.uri)) };
}

/** The protocol counts kinds from 1, and VS Code from 0. */
function kindOf(symbol: RankedSymbol): vscode.SymbolKind {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment
  return symbol.kind - 1;
}

function toItem(symbol: RankedSymbol, { uri }: NameQuery): Item {
  const { name, containerName, location } = symbol;
  const where = uri ? `line ${location.range.start.line + 1}` : describe(location.uri, location.range);
  const kind = (vscode.SymbolKind[kindOf(symbol)] as string | undefined) ?? "Misc";
  return {
    label: name,
    description: containerName ? `${containerName} · ${where}` : where,
    iconPath: new vscode.ThemeIcon(`symbol${kind.replace(/[A-Z]/g, "-$&").toLowerCase()}`),
    labelHighlights: symbol.highlights,
    ariaLabel: `${name}, ${kind}, ${containerName ? `in ${containerName}, ` : ""}${where}`,
    place: location,
    isPreviewed: true,
  };
}

function toInformation(symbol: RankedSymbol): vscode.SymbolInformation {
  const { name, containerName, location } = symbol;
  const place = new vscode.Location(vscode.Uri.parse(location.uri), toRange(location.range));
  return new vscode.SymbolInformation(escapeIcons(name), kindOf(symbol), escapeIcons(containerName ?? ""), place);
}
