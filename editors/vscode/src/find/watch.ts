import * as vscode from "vscode";
import { toRange } from "../editor";
import type { Hit, Query } from "../server/protocol";
import type { Server } from "../server/server";

/** Lines. VS Code allows no more cursors than this, and each edit sends all the hits anew. */
const LIMIT = 10_000;

/** A standing query's matches in one document. It outlives a restart of the server. */
export class Watch {
  /** Best first. */
  hits: Hit[] = [];
  /** In text order. */
  ranges: vscode.Range[] = [];
  truncated = false;

  private version = -1;
  private id: number | undefined;
  private readonly life = new vscode.CancellationTokenSource();
  private readonly subscriptions: vscode.Disposable;
  private waiting: (() => void)[] = [];

  constructor(
    private readonly server: Server,
    readonly document: vscode.TextDocument,
    private readonly query: Query,
    private readonly changed: () => void,
  ) {
    const resume = () => {
      this.id = undefined;
      setImmediate(() => void this.start().catch(() => this.take([], document.version)));
    };
    this.subscriptions = vscode.Disposable.from(
      server.onDidChangeHits(({ id, version, hits }) => {
        if (id === this.id) this.take(hits, version);
      }),
      server.onDidChangeHealth((health) => {
        if (health === "running") resume();
      }),
      // A change of language closes the document and opens it again, which ends its queries.
      vscode.workspace.onDidOpenTextDocument((opened) => {
        if (opened === document) resume();
      }),
    );
  }

  async start(): Promise<void> {
    const { uri, version } = this.document;
    const params = { ...this.query, uri: uri.toString(), limit: LIMIT + 1 };
    const { id, hits } = await this.server.request("nearmiss/watch", params, this.life.token);
    this.unwatch();
    this.id = id;
    if (this.life.token.isCancellationRequested) this.unwatch();
    else if (version === this.document.version) this.take(hits, version);
    // An edit came meanwhile, and if it reached the server first, no notification will tell of it.
    else await this.start();
  }

  /** Waits until the matches are those of the text as it is now. */
  async settled(): Promise<void> {
    if (this.version !== this.document.version) await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  dispose(): void {
    this.life.cancel();
    this.subscriptions.dispose();
    this.unwatch();
    this.ranges = [];
    this.wake();
  }

  private take(hits: Hit[], version: number): void {
    // The answer to a later edit is on its way. Until then, VS Code moves the old highlights along.
    if (version !== this.document.version) return;
    this.version = version;
    this.truncated = hits.length > LIMIT;
    this.hits = hits.slice(0, LIMIT);
    this.ranges = this.hits.flatMap((hit) => hit.spans.map((span) => toRange(span.range)));
    this.ranges.sort((a, b) => a.start.compareTo(b.start));
    this.changed();
    this.wake();
  }

  private wake(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  private unwatch(): void {
    // It fails only if the server is gone, and the query with it.
    if (this.id !== undefined) this.server.request("nearmiss/unwatch", { id: this.id }).catch(() => undefined);
    this.id = undefined;
  }
}
