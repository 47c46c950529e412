// The spellings in a picker of lines: the line under its input, and the list to choose from.
import * as vscode from "vscode";
import { ALL_KEY, shortcut, SPELLINGS_KEY } from "../options";
import { type Choice, chooseSpellings } from "../spellings/choice";
import type { SpellingCounter } from "../spellings/counter";
import {
  alternatives,
  headline,
  leftOut,
  type ListedSpelling,
  type Overview,
  shorten,
  surroundings,
} from "../spellings/overview";
import { count, escapeIcons } from "../text";

/** As many as fit on the line. */
const NAMED_SPELLINGS = 2;

interface SpellingItem extends vscode.QuickPickItem {
  spelling: ListedSpelling;
}

/** For example "Showing session for sesion · also permissions (12) · Alt+S: spellings". Empty if there is nothing to say. */
export function describeSpellings(overview: Overview): string {
  const isMac = process.platform === "darwin";
  const [heading, more] = [headline(overview), leftOut(overview)];
  if (!heading && !more) return "";
  const parts = [heading?.join(""), alsoShown(overview)];
  if (more) parts.push(`${shortcut(ALL_KEY, isMac)}: ${more}`);
  if (overview.choice === "all") parts.push(`${shortcut(ALL_KEY, isMac)}: closest only`);
  if (overview.spellings.length > 1) parts.push(`${shortcut(SPELLINGS_KEY, isMac)}: spellings`);
  return parts.filter(Boolean).join(" · ");
}

function alsoShown(overview: Overview): string | undefined {
  const others = alternatives(overview);
  if (others.length === 0) return undefined;
  const named = others.slice(0, NAMED_SPELLINGS).map((other) => `${shorten(other.example)} (${other.count})`);
  return `also ${named.join(", ")}${others.length > named.length ? ", …" : ""}`;
}

/** Lets the user check the spellings to show. Returns `undefined` if nothing was changed. */
export async function pickSpellings(counter: SpellingCounter): Promise<Choice | undefined> {
  const input = vscode.window.createQuickPick<SpellingItem>();
  Object.assign(input, { sortByLabel: false });
  input.title = "Spellings";
  input.placeholder = "Enter shows one spelling, and Space checks several";
  input.canSelectMany = input.matchOnDescription = true;
  input.buttons = [vscode.QuickInputButtons.Back];

  const fill = (overview: Overview | undefined) => {
    input.busy = overview?.isCounting ?? false;
    // Replacing the items would undo the user's checks.
    if (input.items.length > 0 || !overview) return;
    if (overview.truncated) input.title = `The first ${count(overview.spellings.length, "spelling")}`;
    if (!overview.isCounting && overview.spellings.length === 0) input.placeholder = "No other spellings";
    input.items = overview.spellings.map(toItem);
    input.selectedItems = input.items.filter(({ spelling }) => spelling.isShown);
  };
  const listener = counter.onDidChange(fill);
  fill(counter.overview);
  try {
    return await new Promise((resolve) => {
      input.onDidAccept(() => resolve(accepted(input)));
      input.onDidTriggerButton(() => resolve(undefined));
      input.onDidHide(() => resolve(undefined));
      input.show();
    });
  } finally {
    listener.dispose();
    input.dispose();
  }
}

/** The checked spellings if the user changed them, and otherwise the active one alone. */
function accepted({ items, selectedItems, activeItems }: vscode.QuickPick<SpellingItem>): Choice | undefined {
  const checked = new Set(selectedItems);
  const texts = (list: readonly SpellingItem[]) => list.map(({ spelling }) => spelling.text);
  if (items.some((item) => item.spelling.isShown !== checked.has(item))) {
    return chooseSpellings(texts(items.filter((item) => checked.has(item))));
  }
  return activeItems.length > 0 ? texts(activeItems) : undefined;
}

function toItem(spelling: ListedSpelling): SpellingItem {
  const notes = [count(spelling.count, "match", "matches"), surroundings(spelling)].filter(Boolean).join(", as ");
  const description = spelling.cost > 0 ? `≈${spelling.cost}  ${notes}` : notes;
  return { label: escapeIcons(spelling.text), description: escapeIcons(description), spelling };
}
