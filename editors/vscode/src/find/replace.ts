import * as vscode from "vscode";
import { Dismissed } from "../dismissed";
import { setContext, toRange } from "../editor";
import { LatestTask } from "../latest";
import { PRESERVE_CASE_KEY, withShortcut } from "../options";
import { notice, PICKER_LIMIT } from "../pickers/picker";
import type { Replacing } from "../replace/replacer";
import { replacedExcerpt, withReplacement } from "../replace/template";
import { type Hit, type Query, type Search, target } from "../server/protocol";
import type { Server } from "../server/server";
import { clip, costLabel, count, escapeIcons, messageOf } from "../text";

const LABEL_LEAD = 24;
const LABEL_LENGTH = 120;
const DIFF = { iconPath: new vscode.ThemeIcon("diff"), tooltip: "Show the Changes" };
const DISMISS = { iconPath: new vscode.ThemeIcon("close"), tooltip: "Dismiss" };

interface Row extends vscode.QuickPickItem {
  hit?: Hit;
}

/** The second step of Find in File: its input is the replacement, and its rows show the old and the new text. */
export class ReplacePicker {
  static current: ReplacePicker | undefined;

  private readonly input = vscode.window.createQuickPick<Row>();
  private readonly finding = new LatestTask();
  private readonly dismissed = new Dismissed();
  private preserveCase = false;
  /** `undefined` while the rows are for an earlier replacement. */
  private found: { search: Search; hits: Hit[] } | undefined;
  private replacesAllWhenFresh = false;

  constructor(
    private readonly server: Server,
    private readonly replacing: Replacing,
    private readonly editor: vscode.TextEditor,
    private readonly query: Query,
  ) {}

  show(): void {
    const { input } = this;
    Object.assign(input, { sortByLabel: false, ignoreFocusOut: true, placeholder: "Replace with" });
    input.title = `Replace in File · ${clip(this.query.pattern, LABEL_LEAD)}`;
    input.onDidChangeValue(() => this.find());
    input.onDidTriggerButton(() => this.togglePreserveCase());
    input.onDidAccept(() => this.accept(input.selectedItems[0] ?? input.activeItems[0]));
    input.onDidTriggerItemButton(({ item, button }) => this.press(item, button));
    input.onDidChangeActive(([row]) => {
      if (row?.hit) this.editor.revealRange(toRange(target(row.hit)), vscode.TextEditorRevealType.InCenter);
    });
    input.onDidHide(() => {
      this.finding.cancel();
      input.dispose();
      if (ReplacePicker.current !== this) return;
      ReplacePicker.current = undefined;
      setContext("replacing", false);
    });
    ReplacePicker.current = this;
    setContext("replacing", true);
    this.showButtons();
    input.show();
    this.find();
  }

  togglePreserveCase(): void {
    this.preserveCase = !this.preserveCase;
    this.showButtons();
    this.find();
  }

  private showButtons(): void {
    const tooltip = withShortcut("Preserve Case", PRESERVE_CASE_KEY, process.platform === "darwin");
    const [location, toggle] = [vscode.QuickInputButtonLocation.Input, { checked: this.preserveCase }];
    this.input.buttons = [{ iconPath: new vscode.ThemeIcon("preserve-case"), tooltip, location, toggle }];
  }

  private readonly shown = () => this.found && { ...this.found, hits: this.dismissed.remaining(this.found.hits) };

  /** `active` is the index of the row to stay on. */
  private find(active = 0): void {
    const { input, preserveCase } = this;
    const scope = { uri: this.editor.document.uri.toString() };
    const search = withReplacement({ ...this.query, scope }, { replacement: input.value, preserveCase });
    [this.found, this.replacesAllWhenFresh, input.busy] = [undefined, false, true];
    const hits: Hit[] = [];
    this.finding.run(
      async (token) => {
        await this.server.search({ ...search, limit: 0 }, (more) => hits.push(...more), token);
      },
      (error) => {
        input.busy = false;
        if (error) {
          input.items = [{ ...notice(escapeIcons(messageOf(error)), "error"), alwaysShow: true }];
          return;
        }
        this.found = { search, hits: hits.sort((a, b) => a.range.start.line - b.range.start.line) };
        this.render(active);
        if (this.replacesAllWhenFresh) this.accept(input.items[0]);
      },
    );
  }

  private render(active: number): void {
    const hits = this.shown()?.hits ?? [];
    const unlisted = hits.length - PICKER_LIMIT;
    const all: Row = {
      label: "Replace All",
      description: count(hits.length, "line") + (unlisted > 0 ? `, the first ${PICKER_LIMIT} listed` : ""),
      iconPath: new vscode.ThemeIcon("replace-all"),
      buttons: [DIFF],
    };
    const rows = hits.length > 0 ? [all, ...hits.slice(0, PICKER_LIMIT).map((hit) => this.toRow(hit))] : [];
    const items = (rows.length > 0 ? rows : [notice("No matches")]).map((row) => ({ ...row, alwaysShow: true }));
    this.input.items = items;
    if (active > 0) this.input.activeItems = items.slice(0, active + 1).slice(-1);
    this.replacing.diffs.refresh();
  }

  private toRow(hit: Hit): Row {
    const { text, highlights, replacements } = replacedExcerpt(hit, LABEL_LEAD);
    const parts = highlights.map(([start, end], index) => {
      const before = text.slice(highlights[index - 1]?.[1] ?? 0, start);
      return `${before}«${text.slice(start, end)} → ${replacements[index] ?? ""}»`;
    });
    const label = escapeIcons(clip(parts.join("") + text.slice(highlights.at(-1)?.[1]), LABEL_LENGTH));
    const description = `${costLabel(hit.cost, this.query)}  line ${hit.range.start.line + 1}`.trimStart();
    return { label, description, buttons: [DIFF, DISMISS], hit };
  }

  private press(row: Row, button: vscode.QuickInputButton): void {
    const hit = row.hit ?? this.shown()?.hits[0];
    if (!hit || !this.found) return;
    if (button === DIFF) {
      void this.replacing.diffs.show(this.shown, hit.uri, target(hit));
    } else {
      this.dismissed.add({ uri: hit.uri, line: target(hit).start.line }, this.found.hits);
      this.render(this.input.items.indexOf(row));
    }
  }

  private accept(row: Row | undefined): void {
    const { input, found } = this;
    // Enter may follow the last keystroke at once. Only Replace All waits, as it asks before it changes anything.
    this.replacesAllWhenFresh = !found && !row?.hit;
    const hits = this.shown()?.hits.filter((hit) => !row?.hit || hit === row.hit);
    if (!found || !hits?.length) return;
    const request = { search: found.search, hits, typed: input.value, saves: false };
    if (!row?.hit) {
      input.hide();
      void this.replacing.replacer.replace({ ...request, alwaysAsks: true });
      return;
    }
    const active = input.items.indexOf(row);
    const onReplaced = (replaced: Hit[]) => this.dismissed.withoutReplaced(found.hits, replaced);
    this.found = undefined;
    void this.replacing.replacer.replace({ ...request, alwaysAsks: false, onReplaced }).then(() => {
      if (ReplacePicker.current === this) this.find(active);
    });
  }
}
