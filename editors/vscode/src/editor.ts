import * as path from "node:path";
import * as vscode from "vscode";
import type { Range, Span } from "./server/protocol";

export interface Place {
  uri: string;
  range?: Range;
  /** The matches whose differences a preview marks. */
  spans?: Span[];
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** A file's name, and its folder within the workspace, prefixed with the root's name in a multi-root workspace. */
export function nameOf(uri: string): { name: string; folder: string } {
  const parsed = vscode.Uri.parse(uri);
  const relative = vscode.workspace.asRelativePath(parsed.with({ scheme: "file", fragment: "" }));
  const { base, dir } = path.parse(parsed.scheme === "untitled" ? parsed.path : relative);
  return { name: base, folder: dir };
}

/** For example `src/net.ts`. */
export function pathOf(uri: string): string {
  const { name, folder } = nameOf(uri);
  return `${folder && `${folder}/`}${name}`;
}

/** For example `src/net.ts:12`. */
export function describe(uri: string, { start }: Range): string {
  return `${pathOf(uri)}:${start.line + 1}`;
}

/** The initial pattern of a search for text. */
export function selectedText(): string {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.getText(editor.selection).replaceAll("\r\n", "\n") ?? "";
}

/** The selection, if it is on a single line. */
export function selectedLine(): string {
  return vscode.window.activeTextEditor?.selection.isSingleLine ? selectedText() : "";
}

/** Highlights matches like the built-in Find. */
export function matchDecoration(): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    // Only high-contrast themes define this colour, and they define no background.
    outlineColor: new vscode.ThemeColor("editor.findMatchHighlightBorder"),
    outlineStyle: "dotted",
    outlineWidth: "1px",
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.findMatchForeground"),
    overviewRulerLane: vscode.OverviewRulerLane.Center,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}

export function setContext(key: "inPicker" | "picking" | "finding" | "replacing" | "hasResults", value: boolean): void {
  void vscode.commands.executeCommand("setContext", `nearmiss.${key}`, value);
}
