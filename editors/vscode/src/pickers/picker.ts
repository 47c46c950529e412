import * as vscode from "vscode";
import { type Place, setContext } from "../editor";
import { LatestTask } from "../latest";
import type { Highlight } from "../server/protocol";
import type { Server } from "../server/server";
import { messageOf, escapeIcons, escapeLinks } from "../text";
import { type Extras, highlighted, sendExtras } from "./highlights";
import { Preview } from "./preview";

/** A quick pick item. Its label and description are shown literally, without icon substitution. */
export interface Item extends vscode.QuickPickItem {
  labelHighlights?: Highlight[];
  descriptionHighlights?: Highlight[];
  /** What a screen reader says, if not the label and the description. */
  ariaLabel?: string;
  place?: Place;
  /** The editor shows its place while it is the active item. */
  isPreviewed?: boolean;
  /** What accepting it does, with the picker left open. */
  run?: () => void;
}

/** Replaces the list. The note is appended to the title. */
export type Show = (items: Item[], note?: string) => void;

export interface PickerSpec {
  title: string;
  placeholder: string;
  value?: string;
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
  static newest: Picker | undefined;

  readonly input = vscode.window.createQuickPick<Item>();
  private readonly finding = new LatestTask();
  private readonly preview: Preview;
  private readonly hasHighlights: boolean;
  private extras: Extras[] = [];
  /** The items are the results for an earlier value. */
  private isStale = true;
  private acceptsWhenFresh = false;
  private opensBeside = false;
  private reopenings = 0;
  private chosen: Place | undefined;
  private close: (() => void) | undefined;

  constructor(
    server: Server,
    private readonly spec: PickerSpec,
  ) {
    this.preview = new Preview(server);
    this.hasHighlights = sendExtras(this.input, () => this.extras);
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
    setContext("inPicker", true);
    let value = input.value;
    input.onDidChangeValue(() => {
      if (value !== input.value) this.refresh();
      value = input.value;
    });
    input.onDidAccept(() => this.accept(input.selectedItems[0] ?? input.activeItems[0], false));
    input.onDidTriggerItemButton(({ item }) => this.accept(item, true));
    input.onDidChangeActive(([item]) => this.showPreview(item));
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
    if (this.isNewest) {
      Picker.newest = undefined;
      setContext("inPicker", false);
    }
    await this.preview.end(this.chosen, this.opensBeside);
    return this.chosen !== undefined;
  }

  openToSide(): void {
    this.accept(this.input.activeItems[0], true);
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
    setContext("inPicker", false);
    try {
      return await step();
    } finally {
      setContext("inPicker", Picker.newest !== undefined);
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
    const parts = items.map((item) => {
      const [label, inLabel] = highlighted(item.label, item.labelHighlights ?? [], this.hasHighlights);
      const [description, inDescription] = highlighted(
        item.description ?? "",
        item.descriptionHighlights ?? [],
        this.hasHighlights,
      );
      const extras = { highlights: { label: inLabel, description: inDescription }, ariaLabel: item.ariaLabel };
      return { extras, item: { ...item, label, description, alwaysShow: true } };
    });
    this.extras = parts.map(({ extras }) => extras);
    input.items = parts.map(({ item }) => item);
    if (active > 0) input.activeItems = input.items.slice(active, active + 1);
    // onDidChangeActive fires only after a round trip to the renderer.
    this.showPreview(items[Math.max(active, 0)]);
    if (this.acceptsWhenFresh) this.accept(items[0], this.opensBeside);
  }

  private showPreview(item: Item | undefined): void {
    this.preview.show(item?.isPreviewed ? item.place : undefined);
  }

  private accept(item: Item | undefined, opensBeside: boolean): void {
    this.opensBeside = opensBeside;
    // Enter may be pressed before the results for the last keystroke have arrived or been rendered.
    this.acceptsWhenFresh = this.isStale;
    if (this.isStale) return;
    const accepted = item && this.input.items.includes(item) ? item : this.input.items[0];
    this.chosen = accepted?.place;
    if (this.chosen) this.input.hide();
    else accepted?.run?.();
  }
}
