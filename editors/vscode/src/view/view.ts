import * as vscode from "vscode";
import { isTarget } from "../dismissed";
import { open } from "../documents";
import { selectedLine, selectedText } from "../editor";
import { toInput } from "../globs";
import type { FileHistory } from "../history";
import type { Replacing } from "../replace/replacer";
import type { Range } from "../server/protocol";
import { isSearchable, type Server } from "../server/server";
import { defaultOptions } from "../settings";
import { count, escapeLinks, messageOf } from "../text";
import { chooseTypes } from "./file-types";
import { roots } from "./filters";
import { iconThemeFolders, loadFileIcons, PLAIN_ICONS } from "./icons";
import { filePath, filesText, lineText, ResultEditors } from "./listing";
import type { Form, FromWebview, Opening, Target, ToWebview } from "./messages";
import { page } from "./page";
import { LiveSearch } from "./search";

const VIEW = "nearmiss.view";
const HISTORY_KEY = "inputHistory.v1";
const SHOW_OPTIONS: Record<Opening, vscode.TextDocumentShowOptions> = {
  preview: { preview: true, preserveFocus: true },
  step: { preview: true },
  focus: { preview: false },
  beside: { preview: false, viewColumn: vscode.ViewColumn.Beside },
};

/** The search view in the side bar. The webview's code is in src/webview. */
export class SearchView implements vscode.WebviewViewProvider {
  readonly editors: ResultEditors;
  private readonly search: LiveSearch;
  private readonly subscriptions: vscode.Disposable;
  private readonly assets: vscode.Uri;
  /** Set once its webview is ready for messages. */
  private view: vscode.WebviewView | undefined;
  private pendingFocus: ToWebview | undefined;

  constructor(
    private readonly server: Server,
    history: FileHistory,
    private readonly context: vscode.ExtensionContext,
    private readonly replacing: Replacing,
  ) {
    this.assets = vscode.Uri.joinPath(context.extensionUri, "dist");
    this.search = new LiveSearch(server, history, (message) => {
      this.post(message);
      if (message.type === "results" && message.summary) replacing.diffs.refresh();
    });
    this.editors = new ResultEditors(server);
    const webviewOptions = { retainContextWhenHidden: true };
    this.subscriptions = vscode.Disposable.from(
      this.search,
      this.editors,
      vscode.window.registerWebviewViewProvider(VIEW, this, { webviewOptions }),
    );
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    view.webview.options = { enableScripts: true, localResourceRoots: [this.assets, ...iconThemeFolders()] };
    view.webview.html = page(view.webview, this.assets);
    const listeners = vscode.Disposable.from(
      view.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message, view)),
      view.onDidChangeVisibility(() => this.search.setVisible(view.visible)),
      this.followChanges(),
    );
    this.search.setVisible(view.visible);
    view.onDidDispose(() => {
      listeners.dispose();
      this.view = undefined;
      this.search.setVisible(false);
    });
  }

  /** Opens the view, with the selection as its pattern. */
  async focus(change: Partial<Form> = {}, pattern = selectedText()): Promise<void> {
    const message: ToWebview = {
      type: "focus",
      change: { ...(pattern && { pattern, regex: false, snippet: false }), ...change },
    };
    await vscode.commands.executeCommand(`${VIEW}.focus`);
    if (this.view) this.post(message);
    else this.pendingFocus = message;
  }

  async focusOnFolders(folders: vscode.Uri[]): Promise<void> {
    await this.focus(
      { include: folders.map((uri) => toInput(uri.fsPath, roots())).join(", "), openOnly: false },
      selectedLine(),
    );
  }

  async findSimilar(): Promise<void> {
    if (selectedText().trim()) await this.focus({ snippet: true });
    else void vscode.window.showInformationMessage("Select some code to find its near copies.");
  }

  refresh(): void {
    this.search.restart();
  }

  /** Opens the next or previous result. */
  async step(by: 1 | -1): Promise<void> {
    this.view?.show(true);
    await this.search.settled();
    this.post({ type: "step", by });
  }

  dismiss(target: Target): void {
    this.search.dismiss(target);
  }

  /** Without a target, it copies all the results. */
  async copy(target?: Target): Promise<void> {
    const hits = this.search.shown().filter((hit) => !target || isTarget(hit, target));
    await vscode.env.clipboard.writeText(target?.line === undefined ? filesText(hits) : hits.map(lineText).join("\n"));
  }

  async copyPath({ uri }: Target): Promise<void> {
    await vscode.env.clipboard.writeText(filePath(uri));
  }

  async openInEditor(): Promise<void> {
    const { search } = this;
    await search.settled();
    await this.editors.show(search.form?.pattern ?? "", search.shown(), search.summary?.truncated ?? false);
  }

  post(message: ToWebview): void {
    void this.view?.webview.postMessage(message);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private receive(message: FromWebview, view: vscode.WebviewView): void {
    switch (message.type) {
      case "ready":
        this.view = view;
        this.post({ type: "defaults", options: defaultOptions() });
        this.post({ type: "history", history: this.context.workspaceState.get(HISTORY_KEY, {}) });
        this.post({ type: "indexing", percent: this.server.indexedPercent });
        if (this.pendingFocus) this.post(this.pendingFocus);
        this.pendingFocus = undefined;
        void this.loadIcons();
        break;
      case "search":
        this.search.start(message.form);
        break;
      case "remember":
        void this.context.workspaceState.update(HISTORY_KEY, message.history);
        break;
      case "choose":
        this.search.choose(message.choice);
        break;
      case "chooseTypes":
        this.chooseTypes().catch((error: unknown) => vscode.window.showErrorMessage(escapeLinks(messageOf(error))));
        break;
      case "toggleAll":
        this.search.toggleAll();
        break;
      case "more":
        this.search.showMore();
        break;
      case "dismiss":
        this.dismiss(message.target);
        break;
      case "copy":
        void this.copy(message.target);
        break;
      case "replace":
        void this.replace(message.revision, message.target);
        break;
      case "open":
        this.open(message.uri, message.range, message.how);
    }
  }

  private async replace(revision: number, target: Target | undefined): Promise<void> {
    const { search } = this;
    let list = search.replaceList(revision);
    // The key may follow the last keystroke at once. Only Replace All waits, as it asks before it changes anything.
    if (!list && !target) list = await search.settled().then(() => search.replaceList());
    const hits = list?.hits.filter((hit) => !target || isTarget(hit, target));
    if (!list || !hits?.length) {
      void vscode.window.showInformationMessage(
        "Nothing was replaced: there are no results, or they have just changed.",
      );
      return;
    }
    const { truncated, skipped } = list.summary;
    const caveats: string[] = [];
    if (truncated && target?.line === undefined) {
      caveats.push("Only the listed results are replaced, and there are more. Show more lists them.");
    }
    if (skipped.length > 0 && !target) caveats.push(`${count(skipped.length, "file")} could not be searched.`);
    const onReplaced = search.removeReplaced.bind(search);
    const request = { ...list, hits, caveats, dismissedFiles: search.dismissedFiles() };
    await this.replacing.replacer.replace({ ...request, alwaysAsks: !target, saves: true, onReplaced });
  }

  private open(uri: string, { start, end }: Range, how: Opening): void {
    if (how === "preview" && this.search.replaceList()) {
      void this.replacing.diffs.show(() => this.search.replaceList(), uri, { start, end });
      return;
    }
    // Selected, the lines of a snippet would hide the marks on its differences.
    const isSelected = start.line === end.line || how === "focus" || how === "beside";
    void open(this.server, { uri, range: { start, end: isSelected ? end : start } }, SHOW_OPTIONS[how]);
  }

  private async chooseTypes(): Promise<void> {
    const types = await chooseTypes(this.server, this.search.form?.types ?? "");
    if (types !== undefined) this.post({ type: "set", change: { types } });
  }

  private async loadIcons(): Promise<void> {
    if (!this.view) return;
    const icons = await loadFileIcons(this.view.webview).catch(() => PLAIN_ICONS);
    this.post({ type: "fonts", fonts: icons.fonts });
    this.search.setIcons(icons);
  }

  private followChanges(): vscode.Disposable {
    const refresh = () => this.search.refresh();
    const refreshFor = (document: vscode.TextDocument) => {
      if (isSearchable(document)) refresh();
    };
    // This reuses VS Code's workspace watcher, so it adds no file watches.
    const files = vscode.workspace.createFileSystemWatcher("**/*");
    return vscode.Disposable.from(
      files,
      files.onDidCreate(refresh),
      files.onDidChange(refresh),
      files.onDidDelete(refresh),
      vscode.workspace.onDidChangeTextDocument(({ document }) => refreshFor(document)),
      vscode.workspace.onDidOpenTextDocument(refreshFor),
      vscode.workspace.onDidCloseTextDocument(refreshFor),
      vscode.window.tabGroups.onDidChangeTabs(() => {
        if (this.search.form?.openOnly) refresh();
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => this.search.decorate()),
      vscode.window.onDidChangeActiveColorTheme(() => this.loadIcons()),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("workbench.iconTheme")) void this.loadIcons();
      }),
      this.server.onDidIndex((percent) => this.post({ type: "indexing", percent })),
      this.server.onDidChangeHealth((health) => {
        if (health === "running") refresh();
      }),
      this.server.onDidReconfigure(() => {
        this.post({ type: "defaults", options: defaultOptions() });
        refresh();
      }),
    );
  }
}
