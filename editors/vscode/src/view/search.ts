import * as vscode from "vscode";
import { ResponseError } from "vscode-languageclient/node";
import { matchDecoration, nameOf, toRange } from "../editor";
import { fromInput } from "../globs";
import type { FileHistory } from "../history";
import { LatestTask } from "../latest";
import { type Hit, type SearchSummary, target, type Vicinity } from "../server/protocol";
import type { Server } from "../server/server";
import { setting, toQuery } from "../settings";
import { carryOver, type Choice, toggleAll } from "../spellings/choice";
import { SpellingCounter } from "../spellings/counter";
import { clip, excerpt, messageOf } from "../text";
import type { Failure, Form, Result, Summary, ToWebview } from "./messages";

const REFRESH_MS = 200;
const ROW_LEAD = 14;
const ROW_LENGTH = 250;
const SHOW_MORE_FACTOR = 5;

/** The side bar's search: runs it, refreshes it while the view is visible, and highlights its matches in editors. */
export class LiveSearch {
  private readonly decoration = matchDecoration();
  private readonly searching = new LatestTask();
  private readonly counter: SpellingCounter;
  private form: Form | undefined;
  private choice: Choice = "closest";
  /** As it was when the search started. Otherwise, opening a result would reorder the list. */
  private vicinity: Vicinity = {};
  private limitFactor = 1;
  private hits: Hit[] = [];
  private isVisible = true;
  private isOutdated = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    private readonly history: FileHistory,
    private readonly post: (message: ToWebview) => void,
  ) {
    this.counter = new SpellingCounter(server);
    this.counter.onDidChange((overview) => post({ type: "spellings", overview }));
  }

  start(form: Form): void {
    const isRepeated = JSON.stringify(form) === JSON.stringify(this.form);
    const choice = isRepeated ? this.choice : carryOver(this.choice, form.pattern === this.form?.pattern);
    this.form = form;
    this.vicinity = this.history.vicinity();
    this.choose(choice);
  }

  choose(choice: Choice): void {
    this.choice = choice;
    this.limitFactor = 1;
    this.run("replace");
  }

  toggleAll(): void {
    this.choose(toggleAll(this.choice));
  }

  showMore(): void {
    this.limitFactor *= SHOW_MORE_FACTOR;
    this.run("update");
  }

  /** Schedules a new search. A running search finishes first, so that a stream of changes cannot starve it. */
  refresh(): void {
    this.isOutdated = true;
    if (!this.isVisible || !this.form?.pattern || this.searching.isBusy) return;
    this.timer ??= setTimeout(() => this.run("update"), REFRESH_MS);
  }

  setVisible(isVisible: boolean): void {
    this.isVisible = isVisible;
    this.decorate();
    if (this.isOutdated) this.refresh();
  }

  decorate(): void {
    const hits = this.isVisible ? this.hits : [];
    for (const editor of vscode.window.visibleTextEditors) {
      const uri = editor.document.uri.toString();
      const spans = hits.filter((hit) => hit.uri === uri).flatMap((hit) => hit.spans);
      editor.setDecorations(
        this.decoration,
        spans.map((span) => toRange(span.range)),
      );
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.searching.dispose();
    this.counter.dispose();
    this.decoration.dispose();
  }

  private run(mode: "replace" | "update"): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isOutdated = false;
    this.counter.cancel();
    this.searching.run(
      (token) => this.search(mode, token),
      (error) => {
        if (error) {
          this.hits = [];
          this.counter.clear();
          this.post({ type: "failure", failure: toFailure(error) });
        }
        if (this.isOutdated) this.refresh();
        else this.decorate();
      },
    );
  }

  private async search(mode: "replace" | "update", token: vscode.CancellationToken): Promise<void> {
    const { form } = this;
    if (!form?.pattern) {
      this.hits = [];
      this.counter.clear();
      this.post({ type: "results", mode: "replace", results: [] });
      return;
    }
    const search = {
      ...toQuery(form.pattern, form, this.choice, this.vicinity),
      include: fromInput(form.include),
      exclude: fromInput(form.exclude),
    };
    const hits: Hit[] = [];
    let sent = 0;
    const send = (summary?: Summary) => {
      this.post({
        type: "results",
        mode: sent > 0 ? "append" : mode,
        results: hits.slice(sent).map((hit) => toResult(hit, search.closest === true)),
        summary,
      });
      sent = hits.length;
    };
    // An update is sent in one message, so that the list keeps its scroll position.
    const onHits = (more: Hit[]) => {
      hits.push(...more);
      if (mode === "replace" && more.length > 0) send();
    };
    const limit = setting("maxResults") * this.limitFactor;
    const summary = await this.server.search({ ...search, limit }, onHits, token);
    if (token.isCancellationRequested) return;
    this.hits = hits;
    send(toSummary(summary));
    this.counter.count(search, hits[0], summary.maxCost);
  }
}

function toResult(hit: Hit, isOneCost: boolean): Result {
  const { text, highlights } = excerpt(hit, ROW_LEAD);
  const { uri, cost } = hit;
  const exact = isOneCost ? "" : "exact";
  const costLabel = cost > 0 ? `≈${cost}` : exact;
  return { uri, ...nameOf(uri), cost, costLabel, range: target(hit), text: clip(text, ROW_LENGTH), highlights };
}

function toSummary({ maxCost, truncated, skipped }: SearchSummary): Summary {
  const pathOf = (uri: string) => vscode.workspace.asRelativePath(vscode.Uri.parse(uri));
  return { maxCost, truncated, skipped: skipped.map(({ uri, reason }) => ({ path: pathOf(uri), reason })) };
}

function toFailure(error: unknown): Failure {
  const data = error instanceof ResponseError ? (error.data as { offset?: number } | undefined) : undefined;
  return { message: messageOf(error), offset: data?.offset };
}
