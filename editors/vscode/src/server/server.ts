import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { promisify } from "node:util";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { Excludes } from "../excludes";
import { serverSettings } from "../settings";
import { shownPart } from "../spellings/choice";
import { messageOf, escapeLinks } from "../text";
import { executable } from "./executable";
import type { ChangedHits, Hit, Requests, Search, SearchParams, SearchSummary, Spellings } from "./protocol";

export type Health = "starting" | "running" | "stopped";

/** Other schemes, such as the Output panel and a diff's original side, would only clutter the results. */
const SCHEMES = ["file", "untitled", "vscode-notebook-cell", "vscode-userdata"];
const HITS = new lsp.ProgressType<{ hits: Hit[] }>();

export function isSearchable(document: vscode.TextDocument): boolean {
  return SCHEMES.includes(document.uri.scheme);
}

/** A message of the server, with its setting for ignore files replaced by VS Code's. */
function withOwnSettings(message: string): string {
  return message.replace("the noIgnore setting", "turning off search.useIgnoreFiles");
}

/** The server's process and requests. The language client synchronizes documents, and restarts it after a crash. */
export class Server {
  private readonly healthChanged = new vscode.EventEmitter<Health>();
  private readonly reconfigured = new vscode.EventEmitter<void>();
  private readonly indexing = new vscode.EventEmitter<number | undefined>();
  private readonly hitsChanged = new vscode.EventEmitter<ChangedHits>();

  readonly onDidChangeHealth = this.healthChanged.event;
  /** The folders or the settings have changed, and the server has been notified. */
  readonly onDidReconfigure = this.reconfigured.event;
  /** Indexing progress in percent, or `undefined` when it ends. */
  readonly onDidIndex = this.indexing.event;
  readonly onDidChangeHits = this.hitsChanged.event;

  /** `undefined` unless the index is being built. */
  indexedPercent: number | undefined;

  private types: Map<string, string[]> | undefined;
  private readonly log = vscode.window.createOutputChannel("Nearmiss", { log: true });
  private excludes = new Excludes();
  private settings = serverSettings(this.excludes);
  private command = "";
  private stateListener: lsp.Disposable | undefined;
  private client: Promise<lsp.LanguageClient>;

  constructor(private readonly context: vscode.ExtensionContext) {
    this.client = this.launch();
    const reconfigure = () => void this.reconfigure();
    context.subscriptions.push(
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (["nearmiss", "files", "search"].some((section) => change.affectsConfiguration(section))) reconfigure();
      }),
      vscode.workspace.onDidChangeWorkspaceFolders(reconfigure),
      vscode.workspace.onDidGrantWorkspaceTrust(reconfigure),
    );
  }

  restart(): void {
    this.healthChanged.fire("starting");
    this.client = this.stop().then(() => this.launch());
  }

  async stop(): Promise<void> {
    const client = await this.client;
    this.stateListener?.dispose();
    if (client.state === lsp.State.Starting) await client.start().catch(() => undefined);
    // If it does not stop when asked, the language client kills it.
    if (client.isRunning()) await client.dispose().catch((error: unknown) => this.log.error(messageOf(error)));
  }

  async request<M extends keyof Requests>(
    method: M,
    params: Requests[M][0],
    token?: vscode.CancellationToken,
  ): Promise<Requests[M][1]> {
    const client = await this.running();
    return token ? client.sendRequest(method, params, token) : client.sendRequest(method, params);
  }

  /** Streams the hits to `onHits`, best first. None arrives once `token` is cancelled. */
  async search(
    params: SearchParams,
    onHits: (hits: Hit[]) => void,
    token: vscode.CancellationToken,
  ): Promise<SearchSummary> {
    const found = { cost: Infinity, isAnyIncluded: false };
    const { scope } = params;
    const isUnfiltered = scope === "all" || (scope !== undefined && "uri" in scope && !this.isIncluded(scope.uri));
    const partialResultToken = randomUUID();
    const stream = (await this.running()).onProgress(HITS, partialResultToken, ({ hits }) => {
      if (token.isCancellationRequested) return;
      const included = hits.filter((hit) => isUnfiltered || this.isIncluded(hit.uri));
      found.cost = hits[0]?.cost ?? found.cost;
      found.isAnyIncluded ||= included.length > 0;
      onHits(included.map((hit) => shownPart(hit, params)));
    });
    try {
      const request = { ...this.withExcludes(params), partialResultToken };
      const summary = await this.request("nearmiss/search", request, token);
      // If the closest matches are all in files that are filtered out here, the next cost is the closest.
      if (params.closest && !found.isAnyIncluded && !summary.truncated && found.cost < summary.maxCost) {
        return await this.search({ ...params, minCost: found.cost + 1 }, onHits, token);
      }
      const skipped = summary.skipped.filter(({ uri }) => this.isIncluded(uri));
      return { ...summary, skipped: skipped.map(({ uri, reason }) => ({ uri, reason: withOwnSettings(reason) })) };
    } finally {
      stream.dispose();
    }
  }

  spellings(search: Search, token: vscode.CancellationToken): Promise<Spellings> {
    return this.request("nearmiss/spellings", this.withExcludes(search), token);
  }

  /** The globs of each file type, by its name. */
  async fileTypes(): Promise<Map<string, string[]>> {
    if (this.types) return this.types;
    const options = { cwd: this.context.extensionPath };
    const { stdout } = await promisify(execFile)(this.command, ["--no-config", "--type-list"], options);
    const lines = [...stdout.matchAll(/^(.+?): (.*)$/gm)];
    return (this.types = new Map(lines.map(([, name = "", globs = ""]) => [name, globs.split(", ")])));
  }

  /** Whether a result passes the exclude settings that the server cannot apply. */
  isIncluded(uri: string): boolean {
    return !this.excludes.matches(uri);
  }

  /** The server's exclude setting does not apply to open documents, so a request without a scope repeats it. */
  private withExcludes<S extends Search>(search: S): S {
    return search.scope ? search : { ...search, exclude: [...this.excludes.shared, ...(search.exclude ?? [])] };
  }

  private async running(): Promise<lsp.LanguageClient> {
    const client = await this.client;
    if (client.state === lsp.State.Running || client.state === lsp.State.Starting) return client;
    throw new Error(`The server (${this.command}) is not running. Try "Nearmiss: Restart Server".`);
  }

  private async launch(): Promise<lsp.LanguageClient> {
    const { extensionPath } = this.context;
    this.command = executable(extensionPath);
    this.types = undefined;
    // Windows looks for a program in the working directory first, so that must not be the workspace.
    const program = { command: this.command, args: ["--lsp"], options: { cwd: extensionPath } };
    const client = new lsp.LanguageClient("nearmiss", "Nearmiss", program, this.clientOptions());
    client.onNotification("nearmiss/didChangeHits", (change: ChangedHits) => this.hitsChanged.fire(change));
    client.onNotification(lsp.ShowMessageNotification.type, ({ message }) => {
      void vscode.window.showWarningMessage(`Nearmiss: ${escapeLinks(withOwnSettings(message))}`);
    });
    this.stateListener = client.onDidChangeState(({ newState }) => {
      if (newState === lsp.State.Stopped && this.indexedPercent !== undefined) this.setIndexed(undefined);
      if (newState === lsp.State.Running) this.healthChanged.fire("running");
      else this.healthChanged.fire(newState === lsp.State.Starting ? "starting" : "stopped");
    });
    // The language client tells the user why a start failed.
    await client.start().catch(() => this.healthChanged.fire("stopped"));
    return client;
  }

  private clientOptions(): lsp.LanguageClientOptions {
    return {
      documentSelector: SCHEMES.map((scheme) => ({ scheme })),
      outputChannel: this.log,
      initializationOptions: () => this.settings,
      middleware: {
        // src/symbols.ts has a provider of its own.
        provideWorkspaceSymbols: () => [],
        // Indexing is the only progress that the server reports. The status bar and the side bar show it.
        handleWorkDoneProgress: (token, progress, next) => {
          this.setIndexed(progress.kind === "end" ? undefined : (progress.percentage ?? 0));
          if (progress.kind === "end") next(token, progress);
        },
      },
    };
  }

  private setIndexed(percent: number | undefined): void {
    this.indexedPercent = percent;
    this.indexing.fire(percent);
  }

  private async reconfigure(): Promise<void> {
    const before = JSON.stringify(this.settings);
    this.excludes = new Excludes();
    this.settings = serverSettings(this.excludes);
    const client = await this.client;
    if (executable(this.context.extensionPath) !== this.command) {
      this.command = executable(this.context.extensionPath);
      this.restart();
    } else if (client.isRunning()) {
      if (JSON.stringify(this.settings) !== before) {
        await client.sendNotification(lsp.DidChangeConfigurationNotification.type, {
          settings: { nearmiss: this.settings },
        });
      }
      this.reconfigured.fire();
    }
  }
}
