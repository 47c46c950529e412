import { setTimeout as delay } from "node:timers/promises";
import * as vscode from "vscode";
import { describe, selectedText, toRange } from "./editor";
import type { FileHistory } from "./history";
import { type Item, notice, Picker, PICKER_LIMIT } from "./pickers/picker";
import type { RankedSymbol, Symbols, Vicinity } from "./server/protocol";
import type { Server } from "./server/server";
import { setting } from "./settings";
import { count, containsSubsequence, escapeIcons } from "./text";

const RETRY_MS = 500;
/** The built-in picker sorts by a score of its own, so the best typo matches would be hard to find among many. */
const BUILT_IN_TYPOS = 10;

export async function goToSymbol(server: Server, vicinity: Vicinity): Promise<void> {
  await new Picker({
    title: "Go to Symbol",
    placeholder: "Search symbols by name (typos and abbreviations allowed)",
    value: selectedText(),
    previews: true,
    async find(query, show, token) {
      for (;;) {
        const { symbols, complete, skipped } = await rank(server, query, vicinity, token);
        const none = complete && query !== "" ? [notice("No matching symbols")] : [];
        const skippedNote = skipped && `${count(skipped.length, "file")} skipped`;
        show(symbols.length > 0 ? symbols.map(toItem) : none, complete ? skippedNote : "still indexing");
        if (complete) return;
        await delay(RETRY_MS);
      }
    },
  }).run();
}

/** For the built-in Go to Symbol in Workspace. It hides names that lack the query, so typo matches get it appended. */
export function provideSymbols(server: Server, history: FileHistory): vscode.Disposable {
  return vscode.languages.registerWorkspaceSymbolProvider({
    async provideWorkspaceSymbols(query, token) {
      const mode = setting("workspaceSymbols");
      if (mode === "off") return [];
      const { symbols } = await rank(server, query, history.vicinity(), token);
      const plain = mode === "all" ? symbols.filter(({ name }) => containsSubsequence(name, query)) : [];
      const typos = symbols.filter(({ name }) => !containsSubsequence(name, query)).slice(0, BUILT_IN_TYPOS);
      return [...plain, ...typos.map((symbol) => ({ ...symbol, name: `${symbol.name} ≈${query}` }))].map(toInformation);
    },
  });
}

async function rank(
  server: Server,
  query: string,
  vicinity: Vicinity,
  token: vscode.CancellationToken,
): Promise<Symbols> {
  const ranked = await server.request("nearmiss/symbols", { query, ...vicinity, limit: PICKER_LIMIT }, token);
  return { ...ranked, symbols: ranked.symbols.filter(({ location }) => server.isIncluded(location.uri)) };
}

/** The protocol counts kinds from 1, and VS Code from 0. */
function kindOf(symbol: RankedSymbol): vscode.SymbolKind {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment
  return symbol.kind - 1;
}

function toItem(symbol: RankedSymbol): Item {
  const { name, containerName, location } = symbol;
  const where = describe(location.uri, location.range);
  const kind = (vscode.SymbolKind[kindOf(symbol)] as string | undefined) ?? "Misc";
  return {
    label: name,
    description: containerName ? `${containerName} · ${where}` : where,
    iconPath: new vscode.ThemeIcon(`symbol${kind.replace(/[A-Z]/g, "-$&").toLowerCase()}`),
    place: location,
  };
}

function toInformation(symbol: RankedSymbol): vscode.SymbolInformation {
  const { name, containerName, location } = symbol;
  const place = new vscode.Location(vscode.Uri.parse(location.uri), toRange(location.range));
  return new vscode.SymbolInformation(escapeIcons(name), kindOf(symbol), escapeIcons(containerName ?? ""), place);
}
