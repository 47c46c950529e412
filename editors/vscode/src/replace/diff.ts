import * as vscode from "vscode";
import { load } from "../documents";
import { nameOf, toRange } from "../editor";
import type { Hit, Range, Search } from "../server/protocol";
import type { Server } from "../server/server";
import { escapeLinks, messageOf } from "../text";
import { edited, editsFor } from "./plan";

const SCHEME = "nearmiss-replace";

/** The hits that a replacement would change now, or `undefined` if there is no replacement. */
export type Source = () => { search: Search; hits: Hit[] } | undefined;

/** Diff editors of a file and what a replacement would make of it. They follow the list that they were opened from. */
export class ReplaceDiffs implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);
  private source: Source | undefined;
  private latest: object | undefined;

  constructor(private readonly server: Server) {}

  async show(source: Source, uri: string, { start }: Range): Promise<void> {
    const opening = (this.latest = {});
    this.source = source;
    const original = vscode.Uri.parse(uri);
    const { name } = nameOf(uri);
    try {
      await this.replaced(uri);
      if (this.latest !== opening) return;
      this.refresh();
      const preview = vscode.Uri.from({ scheme: SCHEME, path: `/${name}`, query: uri });
      const options = { preview: true, preserveFocus: true, selection: toRange({ start, end: start }) };
      await vscode.commands.executeCommand("vscode.diff", original, preview, `${name} (Replace Preview)`, options);
    } catch (error) {
      void vscode.window.showWarningMessage(escapeLinks(`No preview of ${name}: ${messageOf(error)}`));
    }
  }

  refresh(): void {
    for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === SCHEME) this.changed.fire(uri);
  }

  /** While the list catches up with an edit, nothing would be replaced. */
  provideTextDocumentContent({ query: uri }: vscode.Uri): Promise<string> {
    return this.replaced(uri).catch(async () => (await load(this.server, uri)).getText());
  }

  dispose(): void {
    this.registration.dispose();
    this.changed.dispose();
  }

  private async replaced(uri: string): Promise<string> {
    const document = await load(this.server, uri);
    const shown = this.source?.();
    const hits = shown?.hits.filter((hit) => hit.uri === uri) ?? [];
    return edited(document, shown && hits.length > 0 ? await editsFor(this.server, shown.search, document, hits) : []);
  }
}
