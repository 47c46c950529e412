import * as vscode from "vscode";
import { Finder } from "./find/finder";
import { ReplacePicker } from "./find/replace";
import { FileHistory } from "./history";
import { TOGGLES } from "./options";
import { goToFile } from "./pickers/files";
import { Picker } from "./pickers/picker";
import { QueryPicker } from "./pickers/query";
import { searchWorkspace } from "./pickers/workspace";
import { ReplaceDiffs } from "./replace/diff";
import { Replacer } from "./replace/replacer";
import type { Vicinity } from "./server/protocol";
import { Server } from "./server/server";
import { showStatus } from "./server/status";
import { takeOverKeys } from "./settings";
import { goToSymbol, goToSymbolInFile, provideSymbols } from "./symbols";
import type { Target } from "./view/messages";
import { SearchView } from "./view/view";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const history = new FileHistory(context.workspaceState);
  const replacing = { replacer: new Replacer(server), diffs: new ReplaceDiffs(server) };
  const finder = new Finder(server, replacing);
  const view = new SearchView(server, history, context, replacing);
  context.subscriptions.push(
    history,
    finder,
    view,
    replacing.diffs,
    showStatus(server),
    provideSymbols(server, history),
  );
  const pick = (picker: (server: Server, vicinity: Vicinity) => Promise<void>) =>
    history.ignoringPreviews(() => picker(server, history.vicinity()));

  const commands: Record<string, (...args: never[]) => unknown> = {
    searchWorkspace: () => pick(searchWorkspace),
    searchInSideBar: () => view.focus(),
    searchSelection: () => view.focus(),
    replaceInSideBar: () => view.focus({ replacing: true }),
    findSimilar: () => view.findSimilar(),
    findInFolder: (clicked?: vscode.Uri, selected: vscode.Uri[] = []) =>
      view.focusOnFolders(selected.length > 0 || !clicked ? selected : [clicked]),
    findInFile: () => finder.find(),
    replaceInFile: () => finder.replace(),
    findNext: () => finder.step("next"),
    findPrevious: () => finder.step("previous"),
    selectAllMatches: () => finder.selectAll(),
    toggleAllCosts: () => finder.toggleAll(),
    stopFinding: () => finder.stop(),
    goToSymbol: () => pick(goToSymbol),
    goToSymbolInFile: () => pick(goToSymbolInFile),
    goToFile: () => pick(() => goToFile(server, history)),
    takeOverKeys: () => takeOverKeys(true),
    restoreKeys: () => takeOverKeys(false),
    getStarted: () =>
      vscode.commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`),
    restartServer: () => server.restart(),
    "view.refresh": () => view.refresh(),
    "view.clear": () => view.post({ type: "clear" }),
    "view.collapse": () => view.post({ type: "collapse" }),
    "view.next": () => view.step(1),
    "view.previous": () => view.step(-1),
    "view.dismiss": (target: Target) => view.dismiss(target),
    "view.replace": ({ uri, line }: Target) => view.post({ type: "replace", target: { uri, line } }),
    "view.copy": (target: Target) => view.copy(target),
    "view.copyPath": (target: Target) => view.copyPath(target),
    "view.copyAll": () => view.copy(),
    "view.openInEditor": () => view.openInEditor(),
    "results.open": () => view.editors.openAtCursor(),
    "picker.openToSide": () => Picker.newest?.openToSide(),
    "picker.togglePreserveCase": () => ReplacePicker.current?.togglePreserveCase(),
    "picker.cycleBudget": () => QueryPicker.current?.cycleBudget(),
    "picker.toggleAllCosts": () => QueryPicker.current?.toggleAll(),
    "picker.chooseSpellings": () => QueryPicker.current?.chooseSpellings(),
  };
  for (const { command, option } of TOGGLES) commands[`picker.${command}`] = () => QueryPicker.current?.toggle(option);
  for (const [name, run] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(`nearmiss.${name}`, run));
  }
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
