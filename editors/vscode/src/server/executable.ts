import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** The server to run. VS Code hides an untrusted workspace's `serverPath`, as package.json restricts it. */
export function executable(extensionPath: string): string {
  const chosen = vscode.workspace.getConfiguration("nearmiss").get<unknown>("serverPath");
  if (typeof chosen !== "string" || chosen === "") {
    return path.join(extensionPath, "dist", process.platform === "win32" ? "nearmiss.exe" : "nearmiss");
  }
  if (/^~[\\/]/.test(chosen)) return path.join(homedir(), chosen.slice(2));
  if (path.basename(chosen) === chosen) return chosen;

  // A relative path would run a file from the workspace, so it needs trust even if it comes from the user settings.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  return path.resolve(folder?.uri.fsPath ?? extensionPath, chosen);
}
