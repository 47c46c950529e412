import * as vscode from "vscode";
import { open, type Place, toRange } from "../editor";

/** Longer than a gap between keystrokes, so that typing opens no files. */
const DELAY_MS = 150;

/** Shows a picker's active item in the editor, and afterwards leaves the editors as they were. */
export class Preview {
  /** A frame, as the match may be coloured already. */
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.rangeHighlightBackground"),
    outlineColor: new vscode.ThemeColor("focusBorder"),
    outlineStyle: "solid",
    outlineWidth: "2px",
    borderRadius: "2px",
  });
  private readonly origin = vscode.window.activeTextEditor;
  private readonly originTop = this.origin?.visibleRanges[0];
  private readonly group = vscode.window.tabGroups.activeTabGroup;
  private readonly originIsPreview = this.group.activeTab?.isPreview;
  private readonly openBefore = new Set(this.group.tabs.map(uriOf));
  private readonly shown = new Set<string | undefined>();
  private timer: NodeJS.Timeout | undefined;
  private showing = Promise.resolve();

  show(place: Place | undefined): void {
    clearTimeout(this.timer);
    if (!place) return;
    this.timer = setTimeout(() => {
      // A file that cannot be shown as text has no preview. Picking it tells why.
      this.showing = this.showing.then(() => this.reveal(place)).catch(() => undefined);
    }, DELAY_MS);
  }

  /** Opens the chosen place, or else returns to the editor that the picker began in. */
  async end(chosen: Place | undefined): Promise<void> {
    clearTimeout(this.timer);
    await this.showing;
    this.decoration.dispose();
    await (chosen ? open(chosen, { preview: false }) : this.restore());

    if (chosen) this.shown.delete(vscode.Uri.parse(chosen.uri).toString());
    const isLeftOver = (tab: vscode.Tab) =>
      this.shown.has(uriOf(tab)) && !this.openBefore.has(uriOf(tab)) && !tab.isDirty;
    await vscode.window.tabGroups.close(this.group.tabs.filter(isLeftOver), true);
  }

  private async reveal({ uri, range }: Place): Promise<void> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    this.shown.add(document.uri.toString());
    const { viewColumn } = this.group;
    const editor = await vscode.window.showTextDocument(document, { viewColumn, preview: true, preserveFocus: true });
    if (!range) return;
    editor.setDecorations(this.decoration, [toRange(range)]);
    editor.revealRange(toRange(range), vscode.TextEditorRevealType.InCenter);
  }

  private async restore(): Promise<void> {
    // If the user has clicked on another editor, that one stays.
    if (!this.origin || !this.shown.has(vscode.window.activeTextEditor?.document.uri.toString() ?? "")) return;
    const { viewColumn } = this.group;
    const options = { viewColumn, preview: this.originIsPreview, preserveFocus: true };
    const editor = await vscode.window.showTextDocument(this.origin.document.uri, options);
    if (this.originTop) editor.revealRange(this.originTop, vscode.TextEditorRevealType.AtTop);
  }
}

function uriOf(tab: vscode.Tab): string | undefined {
  return tab.input instanceof vscode.TabInputText ? tab.input.uri.toString() : undefined;
}
