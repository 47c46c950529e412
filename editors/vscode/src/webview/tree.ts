import type { Result } from "../view/messages";
import { element } from "./dom";
import { Results, type Row } from "./results";
import { renderRow } from "./row";

/** Must match style.css. */
const ROW_HEIGHT = 22;
const OVERSCAN_ROWS = 10;

export interface TreeActions {
  open(result: Result, how: "preview" | "focus" | "beside"): void;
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
  }

  private pageLength(): number {
    return Math.floor(this.root.clientHeight / ROW_HEIGHT);
  }

  /** Rows can be re-rendered between mousedown and mouseup, so the tree handles the click and finds the row. */
  private click(event: MouseEvent): void {
    const index = Math.floor((event.clientY - this.content.getBoundingClientRect().top) / ROW_HEIGHT);
    if (index >= this.rows.length) return;
    this.selected = index;
    this.activate(event, event.detail > 1 ? "focus" : "preview");
  }

  private activate(event: MouseEvent | KeyboardEvent, how: "preview" | "focus"): void {
    const row = this.rows[this.selected];
    if (row?.kind === "file") this.results.collapse(row.uri, !row.isCollapsed);
    else if (row) this.actions.open(row.result, event.ctrlKey || event.metaKey ? "beside" : how);
    this.rebuild();
  }

  private press(event: KeyboardEvent): void {
    const { selected } = this;
    const keys: Record<string, () => void> = {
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
    const action = event.altKey ? undefined : keys[event.key];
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

  private move(index: number): void {
    this.selected = Math.min(Math.max(index, 0), this.rows.length - 1);
    const top = this.selected * ROW_HEIGHT;
    this.root.scrollTop = Math.max(Math.min(this.root.scrollTop, top), top + ROW_HEIGHT - this.root.clientHeight);
    this.render();
    const row = this.rows[this.selected];
    if (row?.kind === "result") this.actions.open(row.result, "preview");
  }
}
