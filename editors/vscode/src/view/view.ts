import * as vscode from "vscode";
import { open, selectedText } from "../editor";
import type { FileHistory } from "../history";
import { isSearchable, type Server } from "../server/server";
import { defaultOptions } from "../settings";
import type { FromWebview, ToWebview } from "./messages";
import { page } from "./page";
import { LiveSearch } from "./search";

const VIEW = "nearmiss.view";
const SHOW_OPTIONS = {
  preview: { preview: true, preserveFocus: true },
  focus: { preview: false },
  beside: { preview: false, viewColumn: vscode.ViewColumn.Beside },
};

/** The search view in the side bar. The webview's code is in src/webview. */
export class SearchView implements vscode.WebviewViewProvider {
  private readonly search: LiveSearch;
  private readonly subscriptions: vscode.Disposable;
  /** Set once the webview is ready for messages. */
  private webview: vscode.Webview | undefined;
  private pendingFocus: ToWebview | undefined;

  constructor(
    private readonly server: Server,
    history: FileHistory,
    private readonly assets: vscode.Uri,
  ) {
    this.search = new LiveSearch(server, history, (message) => this.post(message));
    const webviewOptions = { retainContextWhenHidden: true };
    this.subscriptions = vscode.Disposable.from(
      this.search,
      vscode.window.registerWebviewViewProvider(VIEW, this, { webviewOptions }),
    );
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    view.webview.options = { enableScripts: true, localResourceRoots: [this.assets] };
    view.webview.html = page(view.webview, this.assets);
    const listeners = vscode.Disposable.from(
      view.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message, view.webview)),
      view.onDidChangeVisibility(() => this.search.setVisible(view.visible)),
      this.followChanges(),
    );
    this.search.setVisible(view.visible);
    view.onDidDispose(() => {
      listeners.dispose();
      this.webview = undefined;
      this.search.setVisible(false);
    });
  }

  /** Opens the view, with the selection as its pattern. */
  async focus(): Promise<void> {
    const message: ToWebview = { type: "focus", pattern: selectedText() };
    await vscode.commands.executeCommand(`${VIEW}.focus`);
    if (this.webview) this.post(message);
    else this.pendingFocus = message;
  }

  refresh(): void {
    this.search.refresh();
  }

  post(message: ToWebview): void {
    void this.webview?.postMessage(message);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private receive(message: FromWebview, webview: vscode.Webview): void {
    switch (message.type) {
      case "ready":
        this.webview = webview;
        this.post({ type: "defaults", options: defaultOptions() });
        if (this.pendingFocus) this.post(this.pendingFocus);
        this.pendingFocus = undefined;
        break;
      case "search":
        this.search.start(message.form);
        break;
      case "choose":
        this.search.choose(message.choice);
        break;
      case "toggleAll":
        this.search.toggleAll();
        break;
      case "more":
        this.search.showMore();
        break;
      case "open":
        void open(message, SHOW_OPTIONS[message.how]);
    }
  }

  private followChanges(): vscode.Disposable {
    const refresh = () => this.refresh();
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
      vscode.window.onDidChangeVisibleTextEditors(() => this.search.decorate()),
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
