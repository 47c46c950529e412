import * as vscode from "vscode";
import { ResponseError } from "vscode-languageclient/node";
import { Dismissed } from "../dismissed";
import { nameOf, setContext } from "../editor";
import type { FileHistory } from "../history";
import { LatestTask } from "../latest";
import { Marks, styleOf } from "../marks";
import { findReasons } from "../reasons";
import { replacedExcerpt, withReplacement } from "../replace/template";
import { type Hit, type Query, type Search, type SearchSummary, target, type Vicinity } from "../server/protocol";
import type { Server } from "../server/server";
import { setting, toQuery } from "../settings";
import { carryOver, type Choice, toggleAll } from "../spellings/choice";
import { SpellingCounter } from "../spellings/counter";
import { allowance, clip, costInWords, costLabel, excerpt, messageOf } from "../text";
import { selectFiles } from "./filters";
import { type FileIcons, PLAIN_ICONS } from "./icons";
import type { Failure, Form, Reason, Result, Summary, Target, ToWebview } from "./messages";

const REFRESH_MS = 200;
const ROW_LEAD = 14;
const ROW_LENGTH = 250;
const SHOW_MORE_FACTOR = 5;
/** The webview may be this many lists behind. */
const LISTS_KEPT = 4;

/** A complete list with replacements, as it was sent to the webview. */
export interface ReplaceList {
  search: Search;
  hits: Hit[];
  summary: Summary;
  typed: string;
}

/** The side bar's search: runs it, refreshes it while the view is visible, and highlights its matches in editors. */
export class LiveSearch {
  form: Form | undefined;
  /** `undefined` while hits stream in. */
  summary: Summary | undefined;

  private readonly marks = new Marks();
  private readonly searching = new LatestTask();
  private readonly counter: SpellingCounter;
  private readonly explaining = new LatestTask();
  private readonly dismissed = new Dismissed();
  private icons = PLAIN_ICONS;
  private choice: Choice = "closest";
  /** As it was when the search started. Otherwise, opening a result would reorder the list. */
  private vicinity: Vicinity = {};
  private limitFactor = 1;
  /** The query that the hits are for. */
  private query: Search | undefined;
  /** The form that the hits are for. */
  private searched: Form | undefined;
  private revision = 0;
  private readonly lists = new Map<number, ReplaceList>();
  private hits: Hit[] = [];
  private waiting: (() => void)[] = [];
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
    // Another replacement must keep the chosen spellings, and must not bring dismissed results back.
    if (!isRepeated && this.form && searchKey(form) === searchKey(this.form)) {
      this.form = form;
      this.lists.clear();
      this.run("update");
      return;
    }
    const choice = isRepeated ? this.choice : carryOver(this.choice, form.pattern === this.form?.pattern);
    this.form = form;
    this.vicinity = this.history.vicinity();
    this.dismissed.clear();
    this.choose(choice);
  }

  choose(choice: Choice): void {
    this.choice = choice;
    this.searched = undefined;
    this.limitFactor = 1;
    this.lists.clear();
    this.run("replace");
  }

  /** Searches again, and brings back the dismissed results. */
  restart(): void {
    this.dismissed.clear();
    this.run("update");
  }

  /** The hits that are not dismissed, best first. */
  shown(): Hit[] {
    return this.dismissed.remaining(this.hits);
  }

  dismissedFiles(): string[] {
    const shown = new Set(this.shown());
    return [...new Set(this.hits.filter((hit) => !shown.has(hit)).map(({ uri }) => uri))];
  }

  dismiss(target: Target): void {
    this.dismissed.add(target, this.hits);
    this.send("update", this.shown());
    this.decorate();
  }

  /** The list with that revision, by default the latest, without what has been dismissed since. */
  replaceList(revision = this.revision): ReplaceList | undefined {
    const list = this.lists.get(revision);
    if (!list || revision === this.revision) return list;
    const shown = new Set(this.shown().map((hit) => JSON.stringify(hit)));
    return { ...list, hits: list.hits.filter((hit) => shown.has(JSON.stringify(hit))) };
  }

  removeReplaced(replaced: Hit[]): void {
    this.hits = this.dismissed.withoutReplaced(this.hits, replaced);
    this.send("update", this.shown());
    this.run("update");
  }

  setIcons(icons: FileIcons): void {
    this.icons = icons;
    if (this.hits.length > 0) this.send("update", this.shown());
  }

  /** Waits until the results have caught up with the edits so far. */
  async settled(): Promise<void> {
    if (this.isOutdated) this.run("update");
    if (this.searching.isBusy) await new Promise<void>((resolve) => this.waiting.push(resolve));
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
    const hits = this.isVisible ? this.shown() : [];
    for (const editor of vscode.window.visibleTextEditors) {
      const uri = editor.document.uri.toString();
      const spans = hits.filter((hit) => hit.uri === uri).flatMap((hit) => hit.spans);
      this.marks.show(editor, spans, styleOf(this.query));
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.searching.dispose();
    this.explaining.dispose();
    this.counter.dispose();
    this.marks.dispose();
  }

  private run(mode: "replace" | "update"): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isOutdated = false;
    this.counter.cancel();
    if (mode === "replace") this.explaining.cancel();
    this.searching.run(
      (token) => this.search(mode, token),
      (error) => {
        if (error) {
          this.clear();
          this.post({ type: "failure", failure: toFailure(error) });
        }
        for (const resolve of this.waiting.splice(0)) resolve();
        if (this.isOutdated) this.refresh();
        else this.decorate();
      },
    );
  }

  private clear(): void {
    [this.hits, this.summary] = [[], undefined];
    this.lists.clear();
    this.counter.clear();
    this.explaining.cancel();
    setContext("hasResults", false);
  }

  private async search(mode: "replace" | "update", token: vscode.CancellationToken): Promise<void> {
    const { form } = this;
    if (!form?.pattern) {
      this.clear();
      this.send("replace", []);
      return;
    }
    const plain = toQuery(form.pattern, form, this.choice, this.vicinity);
    const query = form.replacing ? withReplacement(plain, form) : plain;
    const search = { ...query, ...(await selectFiles(this.server, form)) };
    const [hits, hadHits]: [Hit[], boolean] = [[], this.hits.length > 0];
    let sent = 0;
    const send = (summary?: Summary) => {
      [this.query, this.searched, this.hits, this.summary] = [search, form, hits, summary];
      const shown = this.shown();
      this.send(sent > 0 ? "append" : mode, shown.slice(sent));
      sent = shown.length;
    };
    // An update is sent in one message, so that the list keeps its scroll position.
    const onHits = (more: Hit[]) => {
      hits.push(...more);
      if (mode === "replace" && more.length > 0) send();
    };
    const limit = setting("maxResults") * this.limitFactor;
    const summary = await this.server.search({ ...search, limit }, onHits, token);
    if (token.isCancellationRequested) return;
    send(toSummary(summary, query));
    this.counter.count(search, hits[0], summary.maxCost);

    // The reasons take several searches, so an edit that leaves the list empty keeps the old ones.
    if (hits.length > 0) this.explaining.cancel();
    else if (mode === "replace" || hadHits) {
      const report = (reasons: Reason[]) => this.post({ type: "reasons", reasons });
      this.explaining.run((explaining) => findReasons(this.server, search, summary.maxCost, report, explaining));
    }
  }

  private send(mode: "replace" | "append" | "update", hits: Hit[]): void {
    const { query, summary, icons } = this;
    const results = query ? hits.map((hit) => toResult(hit, query, icons)) : [];
    const revision = ++this.revision;
    this.lists.delete(revision - LISTS_KEPT);
    if (query && summary && this.form?.replacing && this.searched === this.form) {
      this.lists.set(revision, { search: query, hits: this.shown(), summary, typed: this.form.replacement });
    }
    this.post({ type: "results", mode, results, summary, revision });
    if (mode !== "append") setContext("hasResults", results.length > 0);
  }
}

function searchKey(form: Form): string {
  return JSON.stringify({ ...form, replacing: undefined, replacement: undefined, preserveCase: undefined });
}

function toResult(hit: Hit, query: Query, icons: FileIcons): Result {
  const shown =
    query.replacement === undefined
      ? excerpt(hit, ROW_LEAD, query.syntax === "snippet")
      : replacedExcerpt(hit, ROW_LEAD);
  const { uri, cost } = hit;
  const { name, folder } = nameOf(uri);
  const exact = query.closest ? "" : "exact";
  const costs = { cost, costLabel: costLabel(cost, query) || exact, costTitle: costInWords(cost, query) };
  const line = { ...shown, range: target(hit), text: clip(shown.text, ROW_LENGTH) };
  return { uri, name, folder, icon: icons.of(name), ...costs, ...line };
}

function toSummary({ maxCost, truncated, skipped }: SearchSummary, query: Query): Summary {
  const pathOf = (uri: string) => vscode.workspace.asRelativePath(vscode.Uri.parse(uri));
  const paths = skipped.map(({ uri, reason }) => ({ path: pathOf(uri), reason }));
  return { allowance: allowance(maxCost, query), truncated, skipped: paths };
}

function toFailure(error: unknown): Failure {
  const data = error instanceof ResponseError ? (error.data as { offset?: number } | undefined) : undefined;
  return { message: messageOf(error), offset: data?.offset };
}
