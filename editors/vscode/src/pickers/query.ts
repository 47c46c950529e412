import * as vscode from "vscode";
import { selectedText, setContext } from "../editor";
import { ALL_KEY, budgetTitle, nextBudget, type Options, SPELLINGS_KEY, TOGGLES, withShortcut } from "../options";
import type { Hit, Query, Vicinity } from "../server/protocol";
import { target } from "../server/protocol";
import type { Server } from "../server/server";
import { defaultOptions, setting, toQuery } from "../settings";
import { carryOver, type Choice, toggleAll } from "../spellings/choice";
import type { SpellingCounter } from "../spellings/counter";
import type { Overview } from "../spellings/overview";
import { clip, costInWords, excerpt } from "../text";
import { type Item, Picker, type Show } from "./picker";
import { describeSpellings, pickSpellings } from "./spellings";

interface Button extends vscode.QuickInputButton {
  press(): void;
}

export interface QueryPickerSpec {
  title: string;
  /** The initial pattern if no text is selected. */
  fallback: string;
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
  private pattern = "";
  private choice: Choice = "closest";

  constructor(
    server: Server,
    private readonly spec: QueryPickerSpec,
  ) {
    this.picker = new Picker(server, {
      title: spec.title,
      placeholder: "Text to search for (typos allowed)",
      value: selectedText() || spec.fallback,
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
    this.setOptions({ maxCost: nextBudget(this.options.maxCost) });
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
    if (pattern !== this.pattern && this.choice !== "closest") {
      this.choice = "closest";
      this.showButtons();
    }
    this.pattern = pattern;
    if (pattern) spec.counter.cancel();
    else spec.counter.clear();
    try {
      await spec.find(pattern ? toQuery(pattern, this.options, this.choice, spec.vicinity) : undefined, show, token);
    } catch (error) {
      if (!token.isCancellationRequested) spec.counter.clear();
      throw error;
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
    const { maxCost } = this.options;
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
      tooltip: budgetTitle(maxCost, isMac),
      location,
      toggle: { checked: maxCost !== "auto" },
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
    const choices = setting("closest") ? [all, spellings] : [];
    this.picker.input.buttons = [...toggles, budget, ...choices, ...(this.spec.buttons ?? [])];
  }
}

export function hitItem(hit: Hit, where: string, query: Query): Item {
  const { text, highlights } = excerpt(hit, LABEL_LEAD);
  const label = clip(text, LABEL_LENGTH);
  return {
    label,
    labelHighlights: highlights.filter(([start]) => start < LABEL_LENGTH),
    ariaLabel: `${label}, ${costInWords(hit.cost, query)}, ${where}`,
    isPreviewed: true,
    description: hit.cost > 0 ? `≈${hit.cost}  ${where}` : where,
    place: { uri: hit.uri, range: target(hit) },
  };
}
