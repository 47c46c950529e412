import { setTimeout as delay } from "node:timers/promises";
import * as vscode from "vscode";
import { LatestTask } from "../latest";
import { count } from "../text";
import type { Server } from "./server";

const POLL_MS = 500;

/** The status bar item: starting, indexing, ready or stopped. */
export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right);
  const polling = new LatestTask();
  item.name = "Nearmiss";

  function show(text: string, tooltip: string, stopped = false): void {
    item.text = text;
    item.tooltip = tooltip;
    item.command = stopped ? "nearmiss.restartServer" : "nearmiss.searchWorkspace";
    item.backgroundColor = stopped ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    item.show();
  }

  function showStarting(): void {
    show("$(loading~spin) Nearmiss", "The server is starting");
  }

  function showWhenReady(): void {
    polling.run(async (token) => {
      let status;
      while (!(status = await server.request("nearmiss/status", {}, token)).ready) await delay(POLL_MS);
      const size = (status.bytes / 2 ** 20).toFixed(1);
      if (!token.isCancellationRequested)
        show("$(search-fuzzy) Nearmiss", `Indexed ${count(status.files, "file")}, ${size} MiB`);
    });
  }

  showStarting();
  return vscode.Disposable.from(
    item,
    polling,
    server.onDidReconfigure(showWhenReady),
    server.onDidIndex((percent) => {
      if (percent === undefined) showWhenReady();
      else
        show(
          `$(loading~spin) Nearmiss: indexing ${percent}%`,
          "Searches return all results while indexing, but are slower",
        );
    }),
    server.onDidChangeHealth((health) => {
      polling.cancel();
      if (health === "running") showWhenReady();
      else if (health === "starting") showStarting();
      else show("$(error) Nearmiss", "The server has stopped. Click to restart it", true);
    }),
  );
}
