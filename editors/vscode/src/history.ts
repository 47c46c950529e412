import * as vscode from "vscode";
import type { Vicinity } from "./server/protocol";
import { isSearchable } from "./server/server";

const STORAGE_KEY = "recentFiles";
const LIMIT = 50;
/** Each visit scales the earlier ones by this, so a file in constant use outranks a newer one for a few visits. */
const DECAY = 0.7;

/** The files that the user works in, which the server ranks first among equal matches. */
export class FileHistory {
  /** URIs and their scores, highest first. */
  private scores: [string, number][];
  private current: string | undefined;
  private openPickers = 0;
  private readonly listener = vscode.window.onDidChangeActiveTextEditor(() => this.record());

  constructor(private readonly storage: vscode.Memento) {
    this.scores = storage.get(STORAGE_KEY, []);
    this.record();
  }

  vicinity(): Vicinity {
    return { near: this.current, recent: this.scores.map(([uri]) => uri) };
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
    const scores = new Map(this.scores.map(([other, score]) => [other, score * DECAY]));
    scores.set(uri, (scores.get(uri) ?? 0) + 1);
    this.scores = [...scores].sort(([, a], [, b]) => b - a).slice(0, LIMIT);
    void this.storage.update(STORAGE_KEY, this.scores);
  }
}
