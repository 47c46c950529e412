import * as path from "node:path";
import * as vscode from "vscode";
import type { Range } from "./server/protocol";
import { messageOf, withoutLinks } from "./text";

export interface Place {
  uri: string;
  range?: Range;
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** A file's name, and its folder within the workspace, led by the root's name if there are several. */
export function nameOf(uri: string): { name: string; folder: string } {
  const parsed = vscode.Uri.parse(uri);
  const relative = vscode.workspace.asRelativePath(parsed.with({ scheme: "file", fragment: "" }));
  const { base, dir } = path.parse(parsed.scheme === "untitled" ? parsed.path : relative);
  return { name: base, folder: dir };
}

/** Such as `src/net.ts:12`. */
export function describe(uri: string, { start }: Range): string {
  const { name, folder } = nameOf(uri);
  return `${folder && `${folder}/`}${name}:${start.line + 1}`;
}

export async function open({ uri, range }: Place, options: vscode.TextDocumentShowOptions = {}): Promise<void> {
  try {
    const selection = range && toRange(range);
    await vscode.commands.executeCommand("vscode.open", vscode.Uri.parse(uri), { ...options, selection });
  } catch (error) {
    void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
  }
}

/** What a search starts from: the selection, if it lies in one line. */
export function selectedText(): string {
  const editor = vscode.window.activeTextEditor;
  return editor?.selection.isSingleLine ? editor.document.getText(editor.selection) : "";
}

/** Marks matches as the built-in find does. */
export function matchDecoration(): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    // Only high-contrast themes give this a colour, and they give the background none.
    outlineColor: new vscode.ThemeColor("editor.findMatchHighlightBorder"),
    outlineStyle: "dotted",
    outlineWidth: "1px",
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.findMatchForeground"),
    overviewRulerLane: vscode.OverviewRulerLane.Center,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}

export function setContext(key: "nearmiss.picking" | "nearmiss.finding", value: boolean): void {
  void vscode.commands.executeCommand("setContext", key, value);
}
