import * as vscode from "vscode";
import type { Vicinity } from "./server/protocol";
import { isSearchable } from "./server/server";

const STORAGE_KEY = "fileHistory.v1";
/** The same pairs, by score. It is read until the first visit is stored. */
const EARLIER_KEY = "recentFiles";
const LIMIT = 200;
/** Each visit scales the earlier ones by this, so a visit counts half after about seven more. */
const DECAY = 0.9;

/** The files that the user works in, which rank first among equal matches. */
export class FileHistory {
  /** URIs and their scores, the last visited first. */
  private visits: [string, number][];
  private current: string | undefined;
  private openPickers = 0;
  private readonly listener = vscode.window.onDidChangeActiveTextEditor(() => this.record());

  constructor(private readonly storage: vscode.Memento) {
    this.visits = storage.get(STORAGE_KEY) ?? storage.get(EARLIER_KEY, []);
    this.record();
  }

  /** Its files are ordered by frequency and recency together. */
  vicinity(): Vicinity {
    return { near: this.current, recent: this.visits.toSorted(([, a], [, b]) => b - a).map(([uri]) => uri) };
  }

  lastVisited(): string[] {
    return this.visits.map(([uri]) => uri);
  }

  /** Runs a picker. The files that it only previews do not count as visited. */
  async ignoringPreviews(pick: () => Promise<void>): Promise<void> {
    this.openPickers++;
    try {
      await pick();
    } finally {
      this.openPickers--;
      this.record();
    }
  }

  dispose(): void {
    this.listener.dispose();
  }

  private record(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (this.openPickers > 0 || !document || !isSearchable(document)) return;
    const uri = document.uri.toString();
    if (uri === this.current) return;
    this.current = uri;
    const others = new Map(this.visits.map(([other, score]) => [other, score * DECAY]));
    const visit: [string, number] = [uri, (others.get(uri) ?? 0) + 1];
    others.delete(uri);
    this.visits = [visit, ...others].slice(0, LIMIT);
    void this.storage.update(STORAGE_KEY, this.visits);
  }
}
