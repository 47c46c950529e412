import { ALL_KEY, SPELLINGS_KEY, withShortcut } from "../options";
import { type Choice, chooseSpellings } from "../spellings/choice";
import {
  alternatives,
  headline,
  leftOut,
  type ListedSpelling,
  type Overview,
  surroundings,
} from "../spellings/overview";
import { count } from "../text";
import { element, icon } from "./dom";
import { IS_MAC, onShortcut } from "./shortcuts";

export interface SpellingActions {
  choose(choice: Choice): void;
  toggleAll(): void;
  /** Moves the focus to the search input. */
  leave(): void;
}

/** Says which spellings are shown and how many matches are left out, and lists the spellings to choose from. */
export class SpellingList {
  private readonly heading = element("p", { class: "showing", role: "status" });
  private readonly all = element("button", { class: "link all" });
  private readonly disclosure = element("button", {
    class: "link",
    title: withShortcut("Spellings", SPELLINGS_KEY, IS_MAC),
  });
  private readonly list = element("div", { class: "choices", role: "group", "aria-label": "Spellings" });
  readonly root = element(
    "div",
    { class: "spellings", hidden: "" },
    this.heading,
    element("p", { class: "links" }, this.disclosure, this.all),
    this.list,
  );
  private overview: Overview | undefined;
  /** Whether the list is open for this pattern. Until the user acts, it is open only if the correction is in doubt. */
  private isOpen: boolean | undefined;

  constructor(private readonly actions: SpellingActions) {
    this.all.addEventListener("click", () => actions.toggleAll());
    this.disclosure.addEventListener("click", () => this.setOpen(this.list.hidden === true));
    this.list.addEventListener("keydown", (event) => this.press(event));
    onShortcut(ALL_KEY, () => actions.toggleAll());
    onShortcut(SPELLINGS_KEY, () => {
      this.setOpen(true);
      this.boxes()[0]?.focus();
    });
  }

  show(overview: Overview | undefined): void {
    if (overview?.pattern !== this.overview?.pattern) {
      this.isOpen = undefined;
      this.list.scrollTop = 0;
    }
    // The space stays reserved during a count, so that the results do not jump on each keystroke.
    const height = overview?.isCounting ? this.root.offsetHeight : 0;
    this.root.style.minHeight = `${height}px`;
    this.overview = overview;
    this.render();
    if (height > 0) this.root.hidden = false;
  }

  private setOpen(isOpen: boolean): void {
    this.isOpen = isOpen;
    this.render();
  }

  private choose(texts: string[]): void {
    this.isOpen = true;
    this.actions.choose(chooseSpellings(texts));
  }

  private render(): void {
    const { overview } = this;
    if (!overview) {
      this.root.hidden = true;
      this.renderRows([]);
      return;
    }
    const [heading, more] = [headline(overview), leftOut(overview)];
    this.root.hidden = !heading && !more && !this.isOpen;

    this.heading.hidden = !heading;
    if (heading) this.heading.replaceChildren(heading[0], element("strong", {}, heading[1]), heading[2]);
    const action = overview.choice === "all" ? "Closest only" : more;
    this.all.hidden = !action;
    this.all.textContent = withShortcut(action ?? "", ALL_KEY, IS_MAC);

    const { spellings, truncated } = overview;
    const isOpen = this.isOpen ?? alternatives(overview).length > 0;
    this.disclosure.hidden = spellings.length < (isOpen ? 1 : 2);
    this.disclosure.ariaExpanded = String(isOpen);
    const total = `${truncated ? "over " : ""}${count(spellings.length, "spelling")}`;
    this.disclosure.replaceChildren(icon(isOpen ? "chevron-down" : "chevron-right"), total);
    this.list.hidden = !isOpen;
    this.renderRows(isOpen ? spellings : []);
  }

  private renderRows(spellings: ListedSpelling[]): void {
    const focused = this.boxes().find((box) => box === document.activeElement)?.value;
    this.list.replaceChildren(...spellings.map((spelling) => this.renderRow(spelling)));
    const boxes = this.boxes();
    const current = boxes.find((box) => box.value === focused) ?? boxes[0];
    // The list is one stop for Tab, and the arrows move within it.
    if (current) current.tabIndex = 0;
    if (focused !== undefined) current?.focus();
  }

  private renderRow(spelling: ListedSpelling): HTMLElement {
    const { text, cost, isShown } = spelling;
    const box = element("input", { type: "checkbox", tabindex: "-1", value: text });
    box.checked = isShown;
    box.addEventListener("change", () => this.choose(this.boxes().flatMap((one) => (one.checked ? [one.value] : []))));
    const only = element("button", { class: "link only", tabindex: "-1", title: "Show only this (Enter)" }, "only");
    only.addEventListener("click", () => this.choose([text]));
    const example = element("span", { class: "example" }, surroundings(spelling));
    return element(
      "div",
      { class: "choice" },
      element("label", {}, box, element("span", { class: "spelling" }, text), example),
      only,
      element("span", { class: "distance" }, cost > 0 ? `≈${cost}` : ""),
      element("span", { class: "total" }, spelling.count.toLocaleString("en")),
    );
  }

  private boxes(): HTMLInputElement[] {
    return [...this.list.querySelectorAll("input")];
  }

  private press(event: KeyboardEvent): void {
    const boxes = this.boxes();
    const box = event.target;
    if (!(box instanceof HTMLInputElement)) return;
    const index = boxes.indexOf(box);
    const keys: Record<string, () => void> = {
      ArrowDown: () => boxes[index + 1]?.focus(),
      ArrowUp: () => (index > 0 ? boxes[index - 1]?.focus() : this.actions.leave()),
      Home: () => boxes[0]?.focus(),
      End: () => boxes.at(-1)?.focus(),
      Enter: () => this.choose([box.value]),
      Escape: () => this.actions.leave(),
    };
    const action = keys[event.key];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }
}
