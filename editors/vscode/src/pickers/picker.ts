import * as vscode from "vscode";
import type { Place } from "../editor";
import { Latest } from "../latest";
import { messageOf, withoutIcons } from "../text";
import { Preview } from "./preview";

/** A line of a picker. Its label and description show as they are written. */
export interface Item extends vscode.QuickPickItem {
  place?: Place;
}

/** Replaces the list. The note stands beside the title. */
export type Show = (items: Item[], note?: string) => void;

export interface PickerSpec {
  title: string;
  placeholder: string;
  value?: string;
  previews: boolean;
  /** Answers `value`, by calling `show` at least once. */
  find(value: string, show: Show, token: vscode.CancellationToken): Promise<void>;
}

/** How many items to ask the server for. Every keystroke sends them all to the window. */
export const PICKER_LIMIT = 100;

export function notice(label: string, icon = "info"): Item {
  return { label, iconPath: new vscode.ThemeIcon(icon) };
}

/** A quick pick that asks the server at each keystroke, and neither filters nor sorts its answer. */
export class Picker {
  readonly input = vscode.window.createQuickPick<Item>();
  private readonly finding = new Latest();
  private readonly preview = new Preview();
  /** The items answer an earlier value. */
  private isStale = true;
  private acceptsWhenFresh = false;
  private reopenings = 0;
  private chosen: Place | undefined;

  constructor(private readonly spec: PickerSpec) {
    // Not in the typings yet. Without it, VS Code puts its own fuzzy matches first.
    Object.assign(this.input, { sortByLabel: false });
    this.input.title = spec.title;
    this.input.placeholder = spec.placeholder;
    this.input.value = spec.value ?? "";
  }

  /** Shows the picker until it closes, and tells whether an item was chosen. */
  async run(): Promise<boolean> {
    const { input } = this;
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
      input.onDidHide(() => {
        if (this.reopenings-- === 0) resolve();
      });
    });
    this.finding.cancel();
    input.dispose();
    await this.preview.end(this.chosen);
    return this.chosen !== undefined;
  }

  /** A click on a toggle takes the keyboard from the text, and only showing the picker anew gives it back. */
  refocus(): void {
    const { input } = this;
    this.reopenings++;
    input.hide();
    Object.assign(input, { valueSelection: [input.value.length, input.value.length] });
    input.show();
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

  private show(items: Item[], note?: string): void {
    const { input, spec } = this;
    const active = this.isStale ? 0 : input.items.findIndex((item) => item === input.activeItems[0]);
    this.isStale = false;
    input.title = note ? `${spec.title} · ${note}` : spec.title;
    input.items = items.map((item) => ({
      ...item,
      label: withoutIcons(item.label),
      description: item.description && withoutIcons(item.description),
      alwaysShow: true,
    }));
    if (active > 0) input.activeItems = input.items.slice(active, active + 1);
    // The window reports its active item only a round trip later.
    if (spec.previews) this.preview.show(items[Math.max(active, 0)]?.place);
    if (this.acceptsWhenFresh) this.accept(items[0]);
  }

  private accept(item: Item | undefined): void {
    // Enter may outrun the answer to the last keystroke, or its way to the window.
    this.acceptsWhenFresh = this.isStale;
    if (this.isStale) return;
    this.chosen = (item && this.input.items.includes(item) ? item : this.input.items[0])?.place;
    if (this.chosen) this.input.hide();
  }
}
