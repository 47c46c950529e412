import * as vscode from "vscode";

/** Runs one task at a time: starting a task cancels the previous one. */
export class LatestTask {
  private running: vscode.CancellationTokenSource | undefined;

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  /** `settled` is called when the task ends, unless it was cancelled. */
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
