import * as vscode from "vscode";
import { ALL_KEY, withShortcut } from "../options";
import { headline, leftOut, type Overview } from "../spellings/overview";
import { count, escapeIcons } from "../text";
import type { Watch } from "./watch";

/** The status bar items of Find in File: the number of matches, and what is left out. */
export class FindStatus {
  private readonly matches = vscode.window.createStatusBarItem("find", vscode.StatusBarAlignment.Left, -1);
  private readonly spellings = vscode.window.createStatusBarItem("spellings", vscode.StatusBarAlignment.Left, -2);

  constructor() {
    this.matches.name = "Nearmiss Matches";
    this.matches.tooltip = "Clear the matches";
    this.matches.command = "nearmiss.stopFinding";
    this.spellings.name = "Nearmiss Spellings";
    this.spellings.tooltip = "Show all near matches, or only the closest";
    this.spellings.command = "nearmiss.toggleAllCosts";
  }

  show(watch: Watch, selection: vscode.Selection, overview: Overview | undefined): void {
    const current = watch.ranges.findIndex((range) => range.isEqual(selection)) + 1;
    this.matches.text = `$(search-fuzzy) ${current > 0 ? `${current} of ` : ""}${total(watch)}`;
    this.matches.show();
    this.spellings.text = overview ? escapeIcons(describe(overview)) : "";
    if (this.spellings.text) this.spellings.show();
    else this.spellings.hide();
  }

  hide(): void {
    this.matches.hide();
    this.spellings.hide();
  }

  dispose(): void {
    this.matches.dispose();
    this.spellings.dispose();
  }
}

export function total({ ranges, truncated }: Watch): string {
  return `${truncated ? "over " : ""}${count(ranges.length, "match", "matches")}`;
}

function describe(overview: Overview): string {
  const action = overview.choice === "all" ? "closest only" : leftOut(overview);
  const hint = action && withShortcut(action, ALL_KEY, process.platform === "darwin");
  return [headline(overview)?.join(""), hint].filter(Boolean).join(" · ");
}
