import * as vscode from "vscode";
import { load, open } from "../documents";
import { type Place, toRange } from "../editor";
import { Marks } from "../marks";
import type { Server } from "../server/server";

/** Longer than a gap between keystrokes, so that typing opens no files. */
const DELAY_MS = 150;

/** A tab as it was when the user activated it. */
interface UserTab {
  /** `undefined` unless it is a text editor. */
  uri: string | undefined;
  isPreview: boolean;
  visibleRange?: vscode.Range;
  encoding?: string;
}

/** Shows a picker's active item in the editor, and afterwards restores the editor that the user last activated. */
export class Preview {
  /** An outline, because the match may already be highlighted. */
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.rangeHighlightBackground"),
    outlineColor: new vscode.ThemeColor("focusBorder"),
    outlineStyle: "solid",
    outlineWidth: "2px",
    borderRadius: "2px",
  });
  private readonly marks = new Marks();
  private readonly group = vscode.window.tabGroups.activeTabGroup;
  private readonly tabListener = vscode.window.tabGroups.onDidChangeTabs(() => this.trackActiveTab());
  /** The documents whose tabs must stay open. */
  private readonly userUris = new Set(this.group.tabs.map(uriOf));
  private readonly previewedUris = new Set<string | undefined>();
  private readonly initialTab: UserTab = {
    uri: uriOf(this.group.activeTab),
    isPreview: this.group.activeTab?.isPreview ?? false,
    visibleRange: vscode.window.activeTextEditor?.visibleRanges[0],
    encoding: vscode.window.activeTextEditor?.document.encoding,
  };
  private userTab = this.initialTab;
  private activeUri = this.userTab.uri;
  /** The document of the `showTextDocument` call in progress. Any other activation is the user's. */
  private requestedUri: string | undefined;
  /** Whether this class activated the group's active tab. */
  private isCoveringUserTab = false;
  private place: Place | undefined;
  private timer: NodeJS.Timeout | undefined;
  private showing = Promise.resolve();

  constructor(private readonly server: Server) {}

  show(place: Place | undefined): void {
    clearTimeout(this.timer);
    this.place = place;
    // A file that cannot be shown as text has no preview. Picking it shows the error.
    if (place) this.timer = setTimeout(() => void this.load(place).catch(() => undefined), DELAY_MS);
  }

  /** Opens the chosen place, or restores the user's editor, or both. Then closes the tabs that only a preview opened. */
  async end(chosen: Place | undefined, isBeside: boolean): Promise<void> {
    this.show(undefined);
    await this.showing;
    this.decoration.dispose();
    this.marks.dispose();
    try {
      if (!chosen || isBeside) await this.restore();
      const viewColumn = isBeside ? vscode.ViewColumn.Beside : undefined;
      if (chosen) await open(this.server, chosen, { preview: false, viewColumn });
    } finally {
      this.tabListener.dispose();
    }

    if (chosen && !isBeside) this.userUris.add(vscode.Uri.parse(chosen.uri).toString());
    const isLeftOver = (tab: vscode.Tab) =>
      this.previewedUris.has(uriOf(tab)) && !this.userUris.has(uriOf(tab)) && !tab.isDirty;
    await vscode.window.tabGroups.close(this.group.tabs.filter(isLeftOver), true);
  }

  private async load(place: Place): Promise<void> {
    const document = await load(this.server, place.uri);
    this.showing = this.showing.then(() => this.reveal(document, place)).catch(() => undefined);
  }

  private async reveal(document: vscode.TextDocument, place: Place): Promise<void> {
    // While the file loaded, the user may have moved to another item, or closed the picker and opened an editor.
    if (place !== this.place) return;
    this.previewedUris.add(document.uri.toString());
    const editor = await this.activate(document, { preview: true, preserveFocus: true });
    if (!place.range) return;
    const range = toRange(place.range);
    // An outline around each of several lines would hide the differences.
    editor.setDecorations(this.decoration, range.isSingleLine ? [range] : []);
    this.marks.show(editor, place.spans ?? [], range.isSingleLine ? "none" : "faint");
    editor.revealRange(range, vscode.TextEditorRevealType.InCenter);
  }

  /** `showTextDocument` cannot be cancelled, so this repeats if the user activates another tab during the call. */
  private async restore(): Promise<void> {
    const { uri: initialUri, visibleRange: initialRange } = this.initialTab;
    if (initialRange && this.activeUri === initialUri && this.previewedUris.has(initialUri)) {
      const editor = vscode.window.visibleTextEditors.find(({ viewColumn }) => viewColumn === this.group.viewColumn);
      editor?.revealRange(initialRange, vscode.TextEditorRevealType.AtTop);
    }
    for (let restored; this.isCoveringUserTab && restored !== this.userTab;) {
      const { uri, isPreview, visibleRange, encoding } = (restored = this.userTab);
      // A preview replaces another preview tab. Any other tab that is gone was closed by the user.
      if (!uri || (!isPreview && !this.group.tabs.some((tab) => uriOf(tab) === uri))) return;
      const document = await load(this.server, uri, encoding);
      if (restored !== this.userTab) continue;
      // Covering an editor can take its focus away, so an editor that the user has just activated gets it back.
      const preserveFocus = restored === this.initialTab || !this.group.isActive;
      const editor = await this.activate(document, { preview: isPreview, preserveFocus });
      if (visibleRange) editor.revealRange(visibleRange, vscode.TextEditorRevealType.AtTop);
    }
  }

  private async activate(
    document: vscode.TextDocument,
    options: vscode.TextDocumentShowOptions,
  ): Promise<vscode.TextEditor> {
    this.requestedUri = document.uri.toString();
    try {
      return await vscode.window.showTextDocument(document, { ...options, viewColumn: this.group.viewColumn });
    } finally {
      this.requestedUri = undefined;
    }
  }

  private trackActiveTab(): void {
    const tab = this.group.activeTab;
    const uri = uriOf(tab);
    if (!tab || uri === this.activeUri) return;
    this.activeUri = uri;
    this.isCoveringUserTab = uri !== undefined && uri === this.requestedUri;
    if (this.isCoveringUserTab) return;
    this.userTab = { uri, isPreview: tab.isPreview };
    this.userUris.add(uri);
  }
}

function uriOf(tab: vscode.Tab | undefined): string | undefined {
  return tab?.input instanceof vscode.TabInputText ? tab.input.uri.toString() : undefined;
}
