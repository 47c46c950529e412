// The side bar's results as text: for the clipboard, and in an editor. Both follow the built-in search's formats.
import * as vscode from "vscode";
import { open } from "../documents";
import { matchDecoration, type Place } from "../editor";
import { type Hit, target } from "../server/protocol";
import type { Server } from "../server/server";
import { clip, count } from "../text";

const SCHEME = "nearmiss-results";
const TITLE_LENGTH = 30;

interface Listing {
  lines: { text: string; place?: Place }[];
  matches: vscode.Range[];
}

export function filePath(uri: string): string {
  const parsed = vscode.Uri.parse(uri);
  return parsed.scheme === "untitled" ? parsed.path : parsed.fsPath;
}

/** For example `12,5: text`. */
export function lineText(hit: Hit): string {
  const { line, character } = target(hit).start;
  return `${line + 1},${character + 1}: ${hit.preview.text}`;
}

export function filesText(hits: Hit[]): string {
  const file = ([uri, own]: [string, Hit[]]) => [filePath(uri), ...own.map((hit) => `  ${lineText(hit)}`)].join("\n");
  return byFile(hits).map(file).join("\n\n");
}

/** Read-only editors with the results of a search, as they were when it was opened. */
export class ResultEditors implements vscode.TextDocumentContentProvider {
  private readonly listings = new Map<string, Listing>();
  private readonly decoration = matchDecoration();
  private readonly subscriptions = vscode.Disposable.from(
    this.decoration,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
    vscode.window.onDidChangeVisibleTextEditors(() => this.decorate()),
    vscode.workspace.onDidCloseTextDocument(({ uri, isClosed }) => isClosed && this.listings.delete(uri.toString())),
  );

  constructor(private readonly server: Server) {}

  async show(pattern: string, hits: Hit[], isTruncated: boolean): Promise<void> {
    const query = pattern.trim().replace(/\s+/g, " ");
    // A slash would start a new name.
    const path = `Nearmiss: ${clip(query, TITLE_LENGTH).replace(/[\\/]/g, "∕")}`;
    const uri = vscode.Uri.from({ scheme: SCHEME, path, query: String(Date.now()) });
    this.listings.set(uri.toString(), list(query, hits, isTruncated));
    const document = await vscode.workspace.openTextDocument(uri);
    // It gives colours, an outline, and links to the files.
    if ((await vscode.languages.getLanguages()).includes("search-result")) {
      await vscode.languages.setTextDocumentLanguage(document, "search-result");
    }
    await vscode.window.showTextDocument(uri, { preview: false });
    this.decorate();
  }

  async openAtCursor(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const place =
      editor && this.listings.get(editor.document.uri.toString())?.lines[editor.selection.active.line]?.place;
    if (place) await open(this.server, place, { preview: false });
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    const lines = this.listings.get(uri.toString())?.lines.map(({ text }) => text);
    return lines?.join("\n") ?? "These results were not kept when the window closed. Search again to see them.";
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private decorate(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.decoration, this.listings.get(editor.document.uri.toString())?.matches ?? []);
    }
  }
}

function list(query: string, hits: Hit[], isTruncated: boolean): Listing {
  const files = byFile(hits);
  const total = `${count(hits.length, "result")} - ${count(files.length, "file")}${isTruncated ? " (the best only)" : ""}`;
  const lines: Listing["lines"] = [{ text: `# Query: ${query}` }, { text: "" }, { text: total }];
  const matches: vscode.Range[] = [];
  for (const [uri, own] of files) {
    lines.push({ text: "" }, { text: `${heading(uri)}:`, place: { uri } });
    const width = String((own.at(-1)?.range.end.line ?? 0) + 1).length;
    for (const hit of own) {
      let start = 0;
      for (const [index, text] of hit.preview.text.split("\n").entries()) {
        const prefix = `  ${String(hit.range.start.line + index + 1).padStart(width)}: `;
        const column = (offset: number) => prefix.length + Math.min(Math.max(offset - start, 0), text.length);
        const ranges = hit.preview.highlights.map(
          ([a, b]) => new vscode.Range(lines.length, column(a), lines.length, column(b)),
        );
        matches.push(...ranges.filter((range) => !range.isEmpty));
        lines.push({ text: prefix + text, place: { uri, range: target(hit) } });
        start += text.length + 1;
      }
    }
  }
  return { lines, matches };
}

/** As the `search-result` language reads it: `src/net.c`, or `app • src/net.c` among several roots. */
function heading(uri: string): string {
  const parsed = vscode.Uri.parse(uri);
  const root = vscode.workspace.getWorkspaceFolder(parsed);
  const name = root ? vscode.workspace.asRelativePath(parsed, false) : filePath(uri);
  const hasSeveral = (vscode.workspace.workspaceFolders?.length ?? 0) > 1;
  return (root && hasSeveral ? `${root.name} • ${name}` : name).replace(/[\r\n]/g, " ");
}

/** The files in the order of their best hits, each with its hits in text order. */
function byFile(hits: Hit[]): [string, Hit[]][] {
  const files = new Map(hits.map(({ uri }): [string, Hit[]] => [uri, []]));
  for (const hit of hits.toSorted((a, b) => a.range.start.line - b.range.start.line)) files.get(hit.uri)?.push(hit);
  return [...files];
}
