import type { Opening, Result, Target } from "../view/messages";
import { element } from "./dom";
import { Results, type Row } from "./results";
import { menuContext, renderRow, targetOf } from "./row";
import { hasCommandKey } from "./shortcuts";

/** Must match style.css. */
const ROW_HEIGHT = 22;
const OVERSCAN_ROWS = 10;

export interface TreeActions {
  open(result: Result, how: Opening): void;
  dismiss(target: Target): void;
  replace(target: Target): void;
  copy(target: Target): void;
  /** Moves the focus from the tree to the search input. */
  leave(): void;
}

/** The result tree. It is virtualized: only the visible rows are in the DOM. */
export class Tree {
  readonly results = new Results();
  private readonly content = element("div", { class: "rows", role: "none" });
  readonly root = element("div", { class: "tree", role: "tree", tabindex: "0", "aria-label": "Results" }, this.content);
  private rows: Row[] = [];
  private selected = -1;

  constructor(private readonly actions: TreeActions) {
    this.root.addEventListener("scroll", () => this.render());
    this.root.addEventListener("click", (event) => this.click(event));
    this.root.addEventListener("contextmenu", (event) => {
      // From the keyboard, the target is the tree itself.
      if (event.target !== this.root && this.rowAt(event) < this.rows.length) this.select(this.rowAt(event));
    });
    this.root.addEventListener("focus", () => {
      if (this.selected < 0 && this.root.matches(":focus-visible")) this.select(0);
    });
    this.root.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => this.render()).observe(this.root);
  }

  addResults(results: Result[], mode: "replace" | "append" | "update"): void {
    this.results.add(results, mode);
    if (mode === "replace") {
      this.selected = -1;
      this.root.scrollTop = 0;
    }
    this.rebuild();
  }

  toggleAll(): void {
    this.results.toggleAll();
    this.rebuild();
  }

  /** Focuses the tree and selects the first result. */
  enter(): void {
    if (this.rows.length === 0) return;
    this.root.focus();
    this.move(this.rows[1]?.kind === "result" ? 1 : 0);
  }

  /** Opens the next or previous result, wrapping around, also in a collapsed file. */
  step(by: 1 | -1): void {
    let index = this.selected < 0 && by < 0 ? 0 : this.selected;
    const current = this.rows[index];
    if (by > 0 && current?.kind === "file" && current.isCollapsed) index--;
    for (let left = this.rows.length; left > 0; left--) {
      index = (index + by + this.rows.length) % this.rows.length;
      const row = this.rows[index];
      if (row?.kind === "file" && !row.isCollapsed) continue;
      if (row?.kind === "file") {
        this.results.collapse(row.uri, false);
        this.rebuild();
        index += by > 0 ? 1 : row.count;
      }
      this.move(index, "step");
      return;
    }
  }

  private rebuild(): void {
    const key = this.rows[this.selected]?.key;
    this.rows = this.results.rows();
    const same = this.rows.findIndex((row) => row.key === key);
    this.selected = same >= 0 ? same : Math.min(this.selected, this.rows.length - 1);
    this.content.style.height = `${this.rows.length * ROW_HEIGHT}px`;
    this.render();
  }

  private render(): void {
    const first = Math.max(Math.floor(this.root.scrollTop / ROW_HEIGHT) - OVERSCAN_ROWS, 0);
    const nodes = this.rows.slice(first, first + this.pageLength() + 2 * OVERSCAN_ROWS).map((row, offset) => {
      const node = renderRow(row);
      node.id = `row-${first + offset}`;
      node.ariaSelected = String(first + offset === this.selected);
      return node;
    });
    this.content.style.paddingTop = `${first * ROW_HEIGHT}px`;
    this.content.replaceChildren(...nodes);
    this.root.setAttribute("aria-activedescendant", this.selected < 0 ? "" : `row-${this.selected}`);
    const current = this.rows[this.selected];
    this.root.dataset.vscodeContext = current ? menuContext(current) : "{}";
  }

  private pageLength(): number {
    return Math.floor(this.root.clientHeight / ROW_HEIGHT);
  }

  private rowAt(event: MouseEvent): number {
    return Math.floor((event.clientY - this.content.getBoundingClientRect().top) / ROW_HEIGHT);
  }

  /** Rows can be re-rendered between mousedown and mouseup, so the tree handles the click and finds the row. */
  private click(event: MouseEvent): void {
    const index = this.rowAt(event);
    if (index >= this.rows.length) return;
    this.selected = index;
    const clicked = document.elementFromPoint(event.clientX, event.clientY);
    if (clicked?.closest(".dismiss")) this.dismiss();
    else if (!clicked?.closest(".replace-row")) this.activate(event, event.detail > 1 ? "focus" : "preview");
    // The second click of a double click would replace the row that has just moved under the pointer.
    else if (event.detail < 2) this.replace();
  }

  /** The selection moves on at once, so that a second Delete does not wait for the list to be sent again. */
  private dismiss(): void {
    const { rows, selected } = this;
    const row = rows[selected];
    if (!row) return;
    const next = rows.findIndex((other, index) => index > selected && other.kind === row.kind);
    const previous = rows.findLastIndex((other, index) => index < selected && other.kind === row.kind);
    this.actions.dismiss(targetOf(row));
    if (next < 0 && previous < 0) this.actions.leave();
    else this.select(next < 0 ? previous : next);
  }

  private replace(): void {
    const row = this.rows[this.selected];
    if (row) this.actions.replace(targetOf(row));
  }

  private activate(event: MouseEvent | KeyboardEvent, how: "preview" | "focus"): void {
    const row = this.rows[this.selected];
    if (row?.kind === "file") this.results.collapse(row.uri, !row.isCollapsed);
    else if (row) this.actions.open(row.result, event.ctrlKey || event.metaKey ? "beside" : how);
    this.rebuild();
  }

  private press(event: KeyboardEvent): void {
    const { selected } = this;
    const row = this.rows[selected];
    const withCommand = {
      c: () => row && this.actions.copy(targetOf(row)),
      Backspace: () => this.dismiss(),
    };
    const keys: Record<string, () => void> = {
      ...(hasCommandKey(event) && !event.shiftKey && withCommand),
      Delete: () => this.dismiss(),
      ArrowDown: () => this.move(selected + 1),
      ArrowUp: () =>
        selected > 0 && !event.ctrlKey && !event.metaKey ? this.move(selected - 1) : this.actions.leave(),
      PageDown: () => this.move(selected + this.pageLength()),
      PageUp: () => this.move(selected - this.pageLength()),
      Home: () => this.move(0),
      End: () => this.move(this.rows.length - 1),
      ArrowLeft: () => this.fold(true),
      ArrowRight: () => this.fold(false),
      Enter: () => this.activate(event, "focus"),
      " ": () => this.activate(event, "preview"),
      Escape: () => this.actions.leave(),
    };
    const isReplace = hasCommandKey(event) && event.shiftKey && event.code === "Digit1";
    const action = event.altKey ? undefined : isReplace ? () => this.replace() : keys[event.key];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  private fold(isCollapsed: boolean): void {
    const row = this.rows[this.selected];
    if (row?.kind === "result") {
      if (isCollapsed) this.move(this.rows.findIndex(({ key }) => key === row.uri));
    } else if (row && row.isCollapsed !== isCollapsed) {
      this.results.collapse(row.uri, isCollapsed);
      this.rebuild();
    } else if (!isCollapsed) {
      this.move(this.selected + 1);
    }
  }

  private select(index: number): void {
    this.selected = Math.min(Math.max(index, 0), this.rows.length - 1);
    const top = this.selected * ROW_HEIGHT;
    this.root.scrollTop = Math.max(Math.min(this.root.scrollTop, top), top + ROW_HEIGHT - this.root.clientHeight);
    this.render();
  }

  private move(index: number, how: Opening = "preview"): void {
    this.select(index);
    const row = this.rows[this.selected];
    if (row?.kind === "result") this.actions.open(row.result, how);
  }
}
