import * as vscode from "vscode";
import { selectedText, setContext } from "../editor";
import {
  ALL_KEY,
  budgetOf,
  budgetTitle,
  nextBudget,
  type Options,
  SPELLINGS_KEY,
  TOGGLES,
  withShortcut,
} from "../options";
import type { Hit, Query, Vicinity } from "../server/protocol";
import { target } from "../server/protocol";
import type { Server } from "../server/server";
import { defaultOptions, setting, toQuery } from "../settings";
import { isEditOf, isSnippet, withoutSpace } from "../snippets";
import { carryOver, type Choice, toggleAll } from "../spellings/choice";
import type { SpellingCounter } from "../spellings/counter";
import type { Overview } from "../spellings/overview";
import { clip, costInWords, costLabel, excerpt, withoutEdits } from "../text";
import { type Item, Picker, type Show } from "./picker";
import { describeSpellings, pickSpellings } from "./spellings";

interface Button extends vscode.QuickInputButton {
  press(): void;
}

export interface QueryPickerSpec {
  title: string;
  /** It gives the initial pattern if no text is selected. */
  previous: Query | undefined;
  vicinity: Vicinity;
  /** `find` starts it once the hits are shown. */
  counter: SpellingCounter;
  buttons?: Button[];
  /** `query` is `undefined` while the pattern is empty. */
  find(query: Query | undefined, show: Show, token: vscode.CancellationToken): Promise<void>;
}

const LABEL_LEAD = 24;
const LABEL_LENGTH = 56;

/** A picker of lines, with buttons for the query's options. */
export class QueryPicker {
  /** The visible picker, which the keybindings act on. */
  static current: QueryPicker | undefined;

  private readonly options = defaultOptions();
  private readonly picker: Picker;
  private pattern: string;
  private choice: Choice = "closest";

  constructor(
    server: Server,
    private readonly spec: QueryPickerSpec,
  ) {
    // The input has one line, so the option remembers that there were several.
    const selected = selectedText();
    this.options.snippet = selected ? isSnippet(selected, this.options) : spec.previous?.syntax === "snippet";
    this.pattern = selected.includes("\n")
      ? selected.trim().replace(/\s+/g, " ")
      : selected || (spec.previous?.pattern ?? "");
    this.picker = new Picker(server, {
      title: spec.title,
      placeholder: "Text to search for (typos allowed)",
      value: this.pattern,
      find: (pattern, show, token) => this.find(pattern, show, token),
    });
    this.picker.input.onDidTriggerButton((button) => {
      if (button.toggle) this.picker.refocus();
      (button as Button).press();
    });
    this.showButtons();
  }

  async run(): Promise<boolean> {
    const listener = this.spec.counter.onDidChange((overview) => this.showOverview(overview));
    this.takeKeys();
    try {
      return await this.picker.run();
    } finally {
      listener.dispose();
      this.releaseKeys();
    }
  }

  hide(): void {
    this.picker.input.hide();
  }

  toggle(option: (typeof TOGGLES)[number]["option"]): void {
    this.setOptions({ [option]: !this.options[option] });
  }

  cycleBudget(): void {
    this.setOptions(nextBudget(this.pattern, this.options));
  }

  setOptions(change: Partial<Options>): void {
    Object.assign(this.options, change);
    this.choose(carryOver(this.choice, true));
  }

  toggleAll(): void {
    this.choose(toggleAll(this.choice));
  }

  async chooseSpellings(): Promise<void> {
    this.releaseKeys();
    const choice = await this.picker.suspend(() => pickSpellings(this.spec.counter));
    // Another picker may have been opened in the meantime.
    if (!this.picker.isNewest) return;
    this.takeKeys();
    if (choice) this.choose(choice);
  }

  private choose(choice: Choice): void {
    this.choice = choice;
    this.showButtons();
    this.picker.refresh();
  }

  private async find(pattern: string, show: Show, token: vscode.CancellationToken): Promise<void> {
    const { spec } = this;
    if (pattern !== this.pattern) this.changePattern(pattern);
    if (pattern) spec.counter.cancel();
    else spec.counter.clear();
    try {
      await spec.find(pattern ? toQuery(pattern, this.options, this.choice, spec.vicinity) : undefined, show, token);
    } catch (error) {
      if (!token.isCancellationRequested) spec.counter.clear();
      throw error;
    }
  }

  private changePattern(pattern: string): void {
    const isNew = !isEditOf(this.pattern, pattern);
    const areButtonsOutdated = this.choice !== "closest" || (isNew && this.options.snippet);
    [this.pattern, this.choice] = [pattern, "closest"];
    if (isNew) this.options.snippet = false;
    if (areButtonsOutdated) this.showButtons();
    if (isNew && /\S\s+\S/.test(pattern)) this.detectPastedLines(pattern).catch(() => undefined);
  }

  /** The input drops the line ends of pasted text, but the clipboard still has them. */
  private async detectPastedLines(pattern: string): Promise<void> {
    const pasted = await vscode.env.clipboard.readText();
    const isCurrent = this.picker.isNewest && this.pattern === pattern;
    if (isCurrent && isSnippet(pasted, this.options) && withoutSpace(pasted) === withoutSpace(pattern)) {
      this.setOptions({ snippet: true });
    }
  }

  private showOverview(overview: Overview | undefined): void {
    // The line stays, blank, during a count, so that the list does not jump on each keystroke.
    const blank = overview?.isCounting && this.picker.input.prompt ? "\u00a0" : "";
    this.picker.setPrompt((overview ? describeSpellings(overview) : "") || blank);
  }

  private takeKeys(): void {
    QueryPicker.current = this;
    setContext("picking", true);
  }

  private releaseKeys(): void {
    if (QueryPicker.current !== this) return;
    QueryPicker.current = undefined;
    setContext("picking", false);
  }

  private showButtons(): void {
    const isMac = process.platform === "darwin";
    const { pattern, options } = this;
    const location = vscode.QuickInputButtonLocation.Input;
    const toggles = TOGGLES.map(({ option, title, icon, key }): Button => ({
      iconPath: new vscode.ThemeIcon(icon),
      tooltip: withShortcut(title, key, isMac),
      location,
      toggle: { checked: this.options[option] },
      press: () => this.toggle(option),
    }));
    const budget: Button = {
      iconPath: new vscode.ThemeIcon("search-fuzzy"),
      tooltip: budgetTitle(pattern, options, isMac),
      location,
      toggle: { checked: budgetOf(pattern, options) !== "auto" },
      press: () => this.cycleBudget(),
    };
    const all: Button = {
      iconPath: new vscode.ThemeIcon("unfold"),
      tooltip: withShortcut("Show All Near Matches", ALL_KEY, isMac),
      location,
      toggle: { checked: this.choice === "all" },
      press: () => this.toggleAll(),
    };
    const spellings: Button = {
      iconPath: new vscode.ThemeIcon("checklist"),
      tooltip: withShortcut("Choose Spellings", SPELLINGS_KEY, isMac),
      press: () => void this.chooseSpellings(),
    };
    const choices = setting("closest") && !isSnippet(pattern, options) ? [all, spellings] : [];
    this.picker.input.buttons = [...toggles, budget, ...choices, ...(this.spec.buttons ?? [])];
  }
}

export function hitItem(hit: Hit, where: string, query: Query): Item {
  const isSimilar = query.syntax === "snippet";
  const { text, highlights, edits } = excerpt(hit, LABEL_LEAD, isSimilar);
  // There is one kind of highlight, so a typo is the gap in it.
  const marked = isSimilar ? highlights : withoutEdits(highlights, edits);
  const label = clip(text, LABEL_LENGTH);
  return {
    label,
    labelHighlights: marked.filter(([start]) => start < LABEL_LENGTH),
    ariaLabel: `${label}, ${costInWords(hit.cost, query)}, ${where}`,
    isPreviewed: true,
    description: `${costLabel(hit.cost, query)}  ${where}`.trimStart(),
    place: { uri: hit.uri, range: target(hit), spans: hit.spans },
  };
}
