import { statSync } from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { nameOf, pathOf } from "../editor";
import type { FileHistory } from "../history";
import type { Highlight, Range, RankedPath } from "../server/protocol";
import type { Server } from "../server/server";
import { listSymbols, listSymbolsInFile } from "../symbols";
import { type Item, notice, Picker, PICKER_LIMIT } from "./picker";
import { splitPosition } from "./position";

/** The prefixes of the built-in Quick Open that it is left to answer. */
const BUILT_IN_PREFIX = /^(?:[>?%:]|(?:debug|edt|ext|task|term|view) )/;
const TO_THE_SIDE = [{ iconPath: new vscode.ThemeIcon("split-horizontal"), tooltip: "Open to the Side" }];

export async function goToFile(server: Server, history: FileHistory): Promise<void> {
  const [vicinity, lastVisited] = [history.vicinity(), history.lastVisited()];
  const document = vscode.window.activeTextEditor?.document;
  const picker: Picker = new Picker(server, {
    title: "Go to File",
    placeholder: "Search files by name (typos allowed; append :line:column, or start with @ or # for symbols)",
    async find(value, show, token) {
      if (value.startsWith("@")) return listSymbolsInFile(server, document, value.slice(1), show, token);
      if (value.startsWith("#")) return listSymbols(server, { ...vicinity, query: value.slice(1) }, show, token);
      if (BUILT_IN_PREFIX.test(value)) {
        await vscode.commands.executeCommand("workbench.action.quickOpen", value);
        return;
      }
      const { name, range } = splitPosition(value);
      if (path.isAbsolute(name) && isFile(name)) {
        show([toItem({ uri: vscode.Uri.file(name).toString(), label: name, highlights: [] }, range)]);
        return;
      }
      const query = name.replace(/^\.[\\/]/, "");
      const focus = query === "" ? { recent: lastVisited } : vicinity;
      const { paths } = await server.request("nearmiss/paths", { query, ...focus, limit: PICKER_LIMIT }, token);
      const included = paths.filter(({ uri }) => server.isIncluded(uri));
      const items = usedFirst(included, query, focus.recent ?? []).map((found) => toItem(found, range));
      show(items.length > 0 || query === "" ? items : [notice("No matching files")]);
    },
  });
  await picker.run();
}

/** The server lets use break only ties. Here, a used file whose name has the query follows only the exact names. */
function usedFirst(paths: RankedPath[], query: string, recent: string[]): RankedPath[] {
  const typed = query.toLowerCase();
  const rank = ({ uri, label }: RankedPath) => {
    const [name, use] = [path.posix.basename(label).toLowerCase(), recent.indexOf(vscode.Uri.parse(uri).toString())];
    if (name === typed) return -1;
    return use >= 0 && name.includes(typed) ? use : recent.length;
  };
  const ranks = new Map(paths.map((found) => [found, rank(found)]));
  return paths.toSorted((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function toItem({ uri, label, highlights }: RankedPath, range: Range | undefined): Item {
  const { name, folder } = nameOf(uri);
  // The server's label may start differently, as it does not know what the user has named a root.
  const from = (start: number, length: number) =>
    highlights.map((ends) => ends.map((end) => Math.min(Math.max(end - start, 0), length)) as Highlight);
  return {
    label: name,
    description: folder,
    labelHighlights: from(label.length - name.length, name.length),
    descriptionHighlights: from(label.length - pathOf(uri).length, folder.length),
    iconPath: vscode.ThemeIcon.File,
    resourceUri: vscode.Uri.parse(uri),
    buttons: TO_THE_SIDE,
    place: { uri, range },
  };
}
