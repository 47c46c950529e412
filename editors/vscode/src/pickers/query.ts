import * as vscode from "vscode";
import { selectedText, setContext } from "../editor";
import { BUDGET_KEY, nextBudget, TOGGLES, withShortcut } from "../options";
import type { Hit, Query } from "../server/protocol";
import { target } from "../server/protocol";
import { defaultOptions, toQuery } from "../settings";
import { clip, excerpt } from "../text";
import { type Item, Picker, type Show } from "./picker";

interface Button extends vscode.QuickInputButton {
  press(): void;
}

export interface QueryPickerSpec {
  title: string;
  /** The initial pattern if no text is selected. */
  fallback: string;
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

  constructor(private readonly spec: QueryPickerSpec) {
    this.picker = new Picker({
      title: spec.title,
      placeholder: "Text to search for (typos allowed)",
      value: selectedText() || spec.fallback,
      previews: true,
      find: (pattern, show, token) => spec.find(pattern ? toQuery(pattern, this.options) : undefined, show, token),
    });
    this.picker.input.onDidTriggerButton((button) => {
      if (button.toggle) this.picker.refocus();
      (button as Button).press();
    });
    this.showButtons();
  }

  async run(): Promise<boolean> {
    QueryPicker.current = this;
    setContext("nearmiss.picking", true);
    try {
      return await this.picker.run();
    } finally {
      if (QueryPicker.current === this) {
        QueryPicker.current = undefined;
        setContext("nearmiss.picking", false);
      }
    }
  }

  hide(): void {
    this.picker.input.hide();
  }

  toggle(option: (typeof TOGGLES)[number]["option"]): void {
    this.options[option] = !this.options[option];
    this.showButtons();
    this.picker.refresh();
  }

  cycleBudget(): void {
    this.options.maxCost = nextBudget(this.options.maxCost);
    this.showButtons();
    this.picker.refresh();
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
      tooltip: withShortcut(`Budget: ${maxCost}`, BUDGET_KEY, isMac),
      location,
      toggle: { checked: maxCost !== "auto" },
      press: () => this.cycleBudget(),
    };
    this.picker.input.buttons = [...toggles, budget, ...(this.spec.buttons ?? [])];
  }
}

export function hitItem(hit: Hit, where: string): Item {
  return {
    label: clip(excerpt(hit, LABEL_LEAD).text, LABEL_LENGTH),
    description: hit.cost > 0 ? `≈${hit.cost}  ${where}` : where,
    place: { uri: hit.uri, range: target(hit) },
  };
}
