import * as vscode from "vscode";
import { Finder } from "./find/finder";
import { TOGGLES } from "./options";
import { goToFile } from "./pickers/files";
import { QueryPicker } from "./pickers/query";
import { searchWorkspace } from "./pickers/workspace";
import { Server } from "./server/server";
import { showStatus } from "./server/status";
import { goToSymbol, provideSymbols } from "./symbols";
import { SearchView } from "./view/view";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const finder = new Finder(server);
  const view = new SearchView(server, vscode.Uri.joinPath(context.extensionUri, "dist"));
  context.subscriptions.push(finder, view, showStatus(server), provideSymbols(server));

  const commands: Record<string, () => unknown> = {
    searchWorkspace: () => searchWorkspace(server),
    searchInSideBar: () => view.focus(),
    findInFile: () => finder.find(),
    findNext: () => finder.step("next"),
    findPrevious: () => finder.step("previous"),
    selectAllMatches: () => finder.selectAll(),
    stopFinding: () => finder.stop(),
    goToSymbol: () => goToSymbol(server),
    goToFile: () => goToFile(server),
    restartServer: () => server.restart(),
    "view.refresh": () => view.refresh(),
    "view.clear": () => view.post({ type: "clear" }),
    "view.collapse": () => view.post({ type: "collapse" }),
    "picker.cycleBudget": () => QueryPicker.current?.cycleBudget(),
  };
  for (const { command, option } of TOGGLES) commands[`picker.${command}`] = () => QueryPicker.current?.toggle(option);
  for (const [name, run] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(`nearmiss.${name}`, run));
  }
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
