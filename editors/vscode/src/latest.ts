import * as vscode from "vscode";

/** Runs tasks of which only the last counts: each cancels the one before. */
export class Latest {
  private running: vscode.CancellationTokenSource | undefined;

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  /** `settled` hears how the task ended, unless it was cancelled. */
  run(task: (token: vscode.CancellationToken) => Promise<void>, settled?: (error?: unknown) => void): void {
    this.cancel();
    const source = (this.running = new vscode.CancellationTokenSource());
    const settle = (error?: unknown) => {
      if (this.running !== source) return;
      this.running = undefined;
      settled?.(error);
    };
    task(source.token).then(() => settle(), settle);
  }

  cancel(): void {
    this.running?.cancel();
    this.running = undefined;
  }

  dispose(): void {
    this.cancel();
  }
}
