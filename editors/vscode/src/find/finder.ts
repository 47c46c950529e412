import * as vscode from "vscode";
import { setContext } from "../editor";
import { Marks, styleOf } from "../marks";
import { notice, PICKER_LIMIT } from "../pickers/picker";
import { hitItem, QueryPicker } from "../pickers/query";
import type { Replacing } from "../replace/replacer";
import type { Query } from "../server/protocol";
import { isSearchable, type Server } from "../server/server";
import { choiceOf, toggleAll, withChoice } from "../spellings/choice";
import { SpellingCounter } from "../spellings/counter";
import { allowance, count } from "../text";
import { ReplacePicker } from "./replace";
import { FindStatus, total } from "./status";
import { Watch } from "./watch";

/** Find in File: a picker for the query, then highlights that persist and update on edits. */
export class Finder {
  private readonly marks = new Marks();
  private readonly status = new FindStatus();
  private readonly counter: SpellingCounter;
  private readonly subscriptions: vscode.Disposable;
  private watch: Watch | undefined;
  private picker: QueryPicker | undefined;
  private afterPicker: "selectAll" | "replace" | undefined;
  private previous: Query | undefined;

  constructor(
    private readonly server: Server,
    private readonly replacing: Replacing,
  ) {
    this.counter = new SpellingCounter(server);
    this.subscriptions = vscode.Disposable.from(
      this.marks,
      this.status,
      this.counter,
      this.counter.onDidChange(() => this.renderStatus()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.render()),
      vscode.window.onDidChangeActiveTextEditor(() => this.render()),
      vscode.window.onDidChangeTextEditorSelection(() => this.renderStatus()),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (document === this.watch?.document && document.isClosed) this.stop();
      }),
    );
  }

  /** With `replaces`, Enter leads on to the replacement. */
  async find(replaces = false): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isSearchable(document)) {
      void vscode.window.showInformationMessage("Open a file or an untitled editor to use Find in File.");
      return;
    }
    const picker = (this.picker = this.createPicker(document, replaces));
    this.afterPicker = undefined;
    this.updateKeys();
    const chosen = await picker.run();
    if (this.picker === picker) await this.leavePicker(chosen);
  }

  /** Replaces the matches that are shown. If there is no query yet, it asks for one. */
  async replace(): Promise<void> {
    const [editor, watch] = [this.editor(), this.watch];
    if (editor && watch) {
      this.afterPicker = "replace";
      // It takes the open picker's place. Closing that first would send the next keystrokes to the file.
      new ReplacePicker(this.server, this.replacing, editor, watch.query).show();
    } else if (!this.picker) {
      await this.find(true);
    }
  }

  /** Selects the next or previous match, wrapping around. */
  async step(direction: "next" | "previous"): Promise<void> {
    await this.watch?.settled();
    const [editor, ranges] = [this.editor(), this.watch?.ranges ?? []];
    if (!editor) return;
    const { selection } = editor;
    const others = ranges.filter((range) => !range.isEqual(selection));
    const range =
      direction === "next"
        ? (others.find(({ start }) => start.isAfterOrEqual(selection.end)) ?? ranges[0])
        : (others.findLast(({ end }) => end.isBeforeOrEqual(selection.start)) ?? ranges.at(-1));
    if (!range) return;
    editor.selection = new vscode.Selection(range.start, range.end);
    editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  async selectAll(): Promise<void> {
    if (this.picker) {
      this.afterPicker = "selectAll";
      this.picker.hide();
      return;
    }
    await this.watch?.settled();
    const [editor, watch] = [this.editor(), this.watch];
    if (!editor || !watch?.ranges.length) return;
    editor.selections = watch.ranges.map(({ start, end }) => new vscode.Selection(start, end));
    if (watch.truncated) {
      void vscode.window.showWarningMessage(
        `Only the matches in the best ${count(watch.hits.length, "line")} are selected.`,
      );
    }
  }

  /** Switches the matches that persist after the picker between the closest and all. */
  async toggleAll(): Promise<void> {
    const { watch } = this;
    const choice = watch && choiceOf(watch.query);
    if (choice) await this.startWatch(watch.document, withChoice(watch.query, toggleAll(choice)));
  }

  stop(): void {
    this.watch?.dispose();
    this.watch = undefined;
    this.counter.clear();
    this.render();
  }

  dispose(): void {
    this.watch?.dispose();
    this.subscriptions.dispose();
  }

  private createPicker(document: vscode.TextDocument, replaces: boolean): QueryPicker {
    const press = () => void this.selectAll();
    const replace = () => void this.replace();
    return new QueryPicker(this.server, {
      title: "Find in File",
      previous: this.previous,
      vicinity: { near: document.uri.toString() },
      counter: this.counter,
      buttons: [
        { iconPath: new vscode.ThemeIcon("selection"), tooltip: "Select All Matches (Alt+Enter)", press },
        {
          iconPath: new vscode.ThemeIcon("replace"),
          tooltip: `Replace (${process.platform === "darwin" ? "⌥⌘F" : "Ctrl+H"})`,
          press: replace,
        },
      ],
      find: async (query, show) => {
        this.previous = query;
        if (!query) {
          this.stop();
          show([]);
          return;
        }
        const watch = await this.startWatch(document, query);
        const items = watch.hits
          .slice(0, PICKER_LIMIT)
          .map((hit) => hitItem(hit, `line ${hit.range.start.line + 1}`, query))
          .map((item) => (replaces ? { ...item, place: undefined, run: replace } : item));
        show(items.length > 0 ? items : [notice("No matches")], `${total(watch)} · ${allowance(query.maxCost, query)}`);
      },
    });
  }

  /** The old highlights stay until the new ones arrive, so that typing does not flicker. */
  private async startWatch(document: vscode.TextDocument, query: Query): Promise<Watch> {
    this.counter.cancel();
    this.watch?.dispose();
    const watch: Watch = new Watch(this.server, document, query, () => {
      this.counter.count({ ...query, scope: { uri: document.uri.toString() } }, watch.hits[0]);
      this.render();
    });
    this.watch = watch;
    await watch.start().catch((error: unknown) => {
      // A newer query cancels this one, which is no failure.
      if (this.watch !== watch) return;
      this.stop();
      throw error;
    });
    return watch;
  }

  private async leavePicker(chosen: boolean): Promise<void> {
    this.picker = undefined;
    this.updateKeys();
    if (this.afterPicker === "selectAll") await this.selectAll();
    else if (!chosen && !this.afterPicker) this.stop();
  }

  private editor(): vscode.TextEditor | undefined {
    const editor = vscode.window.activeTextEditor;
    return editor?.document === this.watch?.document ? editor : undefined;
  }

  private render(): void {
    const { watch } = this;
    for (const editor of vscode.window.visibleTextEditors) {
      const hits = editor.document === watch?.document ? watch.hits : [];
      this.marks.show(
        editor,
        hits.flatMap((hit) => hit.spans),
        styleOf(watch?.query),
      );
    }
    this.updateKeys();
    this.renderStatus();
  }

  /** Alt+Enter must work before the first matches arrive. Otherwise, the picker takes it for Enter. */
  private updateKeys(): void {
    setContext("finding", this.editor() !== undefined || this.picker !== undefined);
  }

  private renderStatus(): void {
    const [editor, watch] = [this.editor(), this.watch];
    if (editor && watch) this.status.show(watch, editor.selection, this.counter.overview);
    else this.status.hide();
  }
}
