import * as vscode from "vscode";
import { toRange } from "../editor";
import type { Hit, Query } from "../server/protocol";
import type { Server } from "../server/server";
import { shownPart } from "../spellings/choice";

/** The maximum number of matching lines. VS Code allows no more cursors, and each edit resends all the hits. */
const LIMIT = 10_000;

/** A standing query's matches in one document. The query is registered again after a server restart. */
export class Watch {
  /** Best first. */
  hits: Hit[] = [];
  /** In text order. */
  ranges: vscode.Range[] = [];
  truncated = false;

  private version = -1;
  private id: number | undefined;
  private readonly cancellation = new vscode.CancellationTokenSource();
  private readonly subscriptions: vscode.Disposable;
  private waiting: (() => void)[] = [];

  constructor(
    private readonly server: Server,
    readonly document: vscode.TextDocument,
    readonly query: Query,
    private readonly changed: () => void,
  ) {
    const resume = () => {
      this.id = undefined;
      setImmediate(() => void this.start().catch(() => this.setHits([], document.version)));
    };
    this.subscriptions = vscode.Disposable.from(
      server.onDidChangeHits(({ id, version, hits }) => {
        if (id === this.id) this.setHits(hits, version);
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
    const { id, hits } = await this.server.request("nearmiss/watch", params, this.cancellation.token);
    this.unwatch();
    this.id = id;
    if (this.cancellation.token.isCancellationRequested) this.unwatch();
    else if (version === this.document.version) this.setHits(hits, version);
    // The document changed during the request. If the edit reached the server first, no notification follows.
    else await this.start();
  }

  /** Waits until the matches are up to date with the document. */
  async settled(): Promise<void> {
    if (this.version !== this.document.version) await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  dispose(): void {
    this.cancellation.cancel();
    this.subscriptions.dispose();
    this.unwatch();
    this.ranges = [];
    this.resolveWaiting();
  }

  private setHits(hits: Hit[], version: number): void {
    // Hits for a newer version will follow. Until then, VS Code adjusts the old decorations to the edits.
    if (version !== this.document.version) return;
    this.version = version;
    this.truncated = hits.length > LIMIT;
    this.hits = hits.slice(0, LIMIT).map((hit) => shownPart(hit, this.query));
    this.ranges = this.hits.flatMap((hit) => hit.spans.map((span) => toRange(span.range)));
    this.ranges.sort((a, b) => a.start.compareTo(b.start));
    this.changed();
    this.resolveWaiting();
  }

  private resolveWaiting(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  private unwatch(): void {
    // This fails only if the server has exited, which also ends the query.
    if (this.id !== undefined) this.server.request("nearmiss/unwatch", { id: this.id }).catch(() => undefined);
    this.id = undefined;
  }
}
