import * as vscode from "vscode";
import { LatestTask } from "../latest";
import type { Hit, Search, Spellings } from "../server/protocol";
import type { Server } from "../server/server";
import { choiceOf } from "./choice";
import { type Overview, summarize } from "./overview";

/** Counts the spellings of a search. That reads every hit, so it starts once the hits have arrived. */
export class SpellingCounter {
  private readonly changed = new vscode.EventEmitter<Overview | undefined>();
  readonly onDidChange = this.changed.event;
  /** `undefined` until a search has its hits, and with the `closest` setting off. */
  overview: Overview | undefined;

  private readonly counting = new LatestTask();
  private last: { key: string; counts: Spellings } | undefined;

  constructor(private readonly server: Server) {}

  /** `best` is the search's first hit, and `budget` the one that the server used, if that is known. */
  count(search: Search, best: Hit | undefined, budget?: number): void {
    const choice = choiceOf(search);
    if (!choice) {
      this.clear();
      return;
    }
    const everything = {
      ...search,
      closest: undefined,
      spellings: undefined,
      replacement: undefined,
      preserveCase: undefined,
    };
    const key = JSON.stringify(everything);
    const report = (isCounting: boolean) => {
      // After an edit or another choice, the old counts stay until the new ones arrive.
      const counts = this.last?.key === key ? this.last.counts : undefined;
      this.set({ ...summarize(search.pattern, choice, best, counts), isCounting });
    };
    // The first keystrokes match the most text, and a budget of 0 leaves no match out.
    const isNeeded = Array.isArray(choice) || (best !== undefined && (budget !== 0 || search.weights !== null));
    this.cancel();
    report(isNeeded);
    if (!isNeeded) return;
    this.counting.run(
      async (token) => {
        const counts = await this.server.spellings(everything, token);
        if (!token.isCancellationRequested) this.last = { key, counts };
      },
      () => report(false),
    );
  }

  /** Call this before the next search is sent, so that it does not wait for the count. */
  cancel(): void {
    this.counting.cancel();
    this.overview = undefined;
  }

  clear(): void {
    this.cancel();
    this.last = undefined;
    this.set(undefined);
  }

  dispose(): void {
    this.cancel();
    this.changed.dispose();
  }

  private set(overview: Overview | undefined): void {
    this.overview = overview;
    this.changed.fire(overview);
  }
}
