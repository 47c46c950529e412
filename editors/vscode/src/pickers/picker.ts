import * as vscode from "vscode";
import type { Place } from "../editor";
import { LatestTask } from "../latest";
import { messageOf, escapeIcons, escapeLinks } from "../text";
import { Preview } from "./preview";

/** A quick pick item. Its label and description are shown literally, without icon substitution. */
export interface Item extends vscode.QuickPickItem {
  place?: Place;
}

/** Replaces the list. The note is appended to the title. */
export type Show = (items: Item[], note?: string) => void;

export interface PickerSpec {
  title: string;
  placeholder: string;
  value?: string;
  previews: boolean;
  /** Searches for `value`, and calls `show` at least once. */
  find(value: string, show: Show, token: vscode.CancellationToken): Promise<void>;
}

/** The number of items to request. It is small because every keystroke sends them all to the renderer. */
export const PICKER_LIMIT = 100;

export function notice(label: string, icon = "info"): Item {
  return { label, iconPath: new vscode.ThemeIcon(icon) };
}

/** A quick pick that queries the server on each keystroke, and does not filter or sort the results. */
export class Picker {
  private static newest: Picker | undefined;

  readonly input = vscode.window.createQuickPick<Item>();
  private readonly finding = new LatestTask();
  private readonly preview = new Preview();
  /** The items are the results for an earlier value. */
  private isStale = true;
  private acceptsWhenFresh = false;
  private reopenings = 0;
  private chosen: Place | undefined;
  private close: (() => void) | undefined;

  constructor(private readonly spec: PickerSpec) {
    // Not in the typings yet. Without it, VS Code puts its own fuzzy matches first.
    Object.assign(this.input, { sortByLabel: false });
    this.input.title = spec.title;
    this.input.placeholder = spec.placeholder;
    this.input.value = spec.value ?? "";
  }

  get isNewest(): boolean {
    return Picker.newest === this;
  }

  /** Shows the picker until it closes, and returns whether an item was chosen. */
  async run(): Promise<boolean> {
    const { input } = this;
    Picker.newest = this;
    let value = input.value;
    input.onDidChangeValue(() => {
      if (value !== input.value) this.refresh();
      value = input.value;
    });
    input.onDidAccept(() => this.accept(input.selectedItems[0] ?? input.activeItems[0]));
    if (this.spec.previews) input.onDidChangeActive(([item]) => this.preview.show(item?.place));
    input.show();
    this.refresh();

    await new Promise<void>((resolve) => {
      this.close = resolve;
      input.onDidHide(() => {
        if (this.reopenings-- === 0) resolve();
      });
    });
    this.finding.cancel();
    input.dispose();
    await this.preview.end(this.chosen);
    return this.chosen !== undefined;
  }

  /** Clicking a toggle moves the focus out of the input box, and only showing the picker again restores it. */
  refocus(): void {
    this.reopenings++;
    this.input.hide();
    this.reopen();
  }

  /** Lets `step` show another quick pick in place of this one, and then returns to this one. */
  async suspend<T>(step: () => Promise<T>): Promise<T> {
    this.reopenings++;
    try {
      return await step();
    } finally {
      if (this.isNewest) this.reopen();
      else this.close?.();
    }
  }

  /** Sets the line under the input box. VS Code would render icons and links in it. */
  setPrompt(text: string): void {
    this.input.prompt = escapeLinks(escapeIcons(text));
  }

  refresh(): void {
    this.isStale = this.input.busy = true;
    this.acceptsWhenFresh = false;
    const find = (token: vscode.CancellationToken) => {
      const show: Show = (items, note) => {
        if (!token.isCancellationRequested) this.show(items, note);
      };
      return this.spec.find(this.input.value, show, token);
    };
    this.finding.run(find, (error) => {
      this.input.busy = false;
      if (error) this.show([notice(messageOf(error), "error")]);
    });
  }

  private reopen(): void {
    const { input } = this;
    const { items, activeItems, prompt } = input;
    Object.assign(input, { valueSelection: [input.value.length, input.value.length], prompt: "" });
    input.show();
    // Showing a quick pick again blanks its list and its prompt, until they change.
    Object.assign(input, { items, activeItems, prompt });
  }

  private show(items: Item[], note?: string): void {
    const { input, spec } = this;
    const active = this.isStale ? 0 : input.items.findIndex((item) => item === input.activeItems[0]);
    this.isStale = false;
    input.title = note ? `${spec.title} · ${note}` : spec.title;
    input.items = items.map((item) => ({
      ...item,
      label: escapeIcons(item.label),
      description: item.description && escapeIcons(item.description),
      alwaysShow: true,
    }));
    if (active > 0) input.activeItems = input.items.slice(active, active + 1);
    // onDidChangeActive fires only after a round trip to the renderer.
    if (spec.previews) this.preview.show(items[Math.max(active, 0)]?.place);
    if (this.acceptsWhenFresh) this.accept(items[0]);
  }

  private accept(item: Item | undefined): void {
    // Enter may be pressed before the results for the last keystroke have arrived or been rendered.
    this.acceptsWhenFresh = this.isStale;
    if (this.isStale) return;
    this.chosen = (item && this.input.items.includes(item) ? item : this.input.items[0])?.place;
    if (this.chosen) this.input.hide();
  }
}
