import { BUDGET_KEY, nextBudget, TOGGLES, withShortcut } from "../options";
import type { Failure, Form } from "../view/messages";
import { element, icon, marked } from "./dom";
import { IS_MAC, onShortcut } from "./shortcuts";

const WEIGHTS = {
  none: "None: every edit costs 1",
  code: "Code: ignore case, _ and -",
  keyboard: "Keyboard: adjacent keys cost less",
  ocr: "OCR: similar-looking characters cost less",
  accents: "Accents: ignore accents",
  iupac: "IUPAC nucleotide codes",
};

/** The pattern and its options. */
export class QueryForm {
  readonly pattern = input({ placeholder: "Search", "aria-label": "Search (typos allowed)" });
  private readonly include = input({ placeholder: "e.g. *.ts, src/**/include" });
  private readonly exclude = input({ placeholder: "e.g. *.md, ./tests" });
  private readonly weights = element(
    "select",
    {},
    ...Object.entries(WEIGHTS).map(([value, label]) => element("option", { value }, label)),
  );
  private readonly toggles = TOGGLES.map((toggle) => ({
    ...toggle,
    button: button(withShortcut(toggle.title, toggle.key, IS_MAC), icon(toggle.icon)),
  }));
  private readonly budget = element("button", { class: "budget" });
  private readonly error = element("div", { class: "error", role: "alert", hidden: "" });
  private readonly disclosure = button("Toggle Search Details", icon("ellipsis"));
  private readonly details = element(
    "div",
    { class: "details" },
    element("label", {}, "weights", this.weights),
    element("label", {}, "files to include", element("div", { class: "field" }, this.include)),
    element("label", {}, "files to exclude", element("div", { class: "field" }, this.exclude)),
  );
  private readonly field = element(
    "div",
    { class: "field" },
    this.pattern,
    ...this.toggles.map((toggle) => toggle.button),
    this.budget,
  );
  readonly root = element("div", { role: "search" }, this.field, this.error, this.disclosure, this.details);

  constructor(
    public value: Form,
    private readonly changed: () => void,
  ) {
    for (const name of ["pattern", "include", "exclude", "weights"] as const) {
      this[name].addEventListener("input", () => this.set({ [name]: this[name].value }));
    }
    for (const { button, option } of this.toggles) {
      button.addEventListener("click", () => this.set({ [option]: !this.value[option] }));
    }
    this.budget.addEventListener("click", () => this.set({ maxCost: nextBudget(this.value.maxCost) }));
    this.disclosure.className = "disclosure";
    this.disclosure.addEventListener("click", () => this.showDetails(this.details.hidden === true));
    for (const { key, button } of [...this.toggles, { key: BUDGET_KEY, button: this.budget }]) {
      onShortcut(key, () => button.click());
    }
    this.root.addEventListener("keydown", selectAllSynchronously);
    this.showDetails(false);
    this.render();
  }

  set(change: Partial<Form>): void {
    this.value = { ...this.value, ...change };
    this.render();
    this.changed();
  }

  focus(): void {
    this.pattern.focus();
    this.pattern.select();
  }

  showFailure(failure: Failure | undefined): void {
    this.error.hidden = !failure;
    this.pattern.ariaInvalid = String(failure !== undefined);
    if (!failure) return;
    this.error.replaceChildren(failure.message);
    if (failure.offset === undefined) return;
    const text = `${this.value.pattern} `;
    const [character = ""] = text.slice(failure.offset);
    this.error.append(element("code", {}, ...marked(text, [[failure.offset, failure.offset + character.length]])));
  }

  private showDetails(shown: boolean): void {
    this.details.hidden = !shown;
    this.disclosure.ariaExpanded = String(shown);
  }

  private render(): void {
    const { value } = this;
    for (const name of ["pattern", "include", "exclude", "weights"] as const) {
      if (this[name].value !== value[name]) this[name].value = value[name];
    }
    for (const { button, option } of this.toggles) button.ariaPressed = String(value[option]);
    this.budget.textContent = value.maxCost === "auto" ? "≈" : `≈${value.maxCost}`;
    this.budget.classList.toggle("set", value.maxCost !== "auto");
    this.budget.title = this.budget.ariaLabel = withShortcut(`Budget: ${value.maxCost}`, BUDGET_KEY, IS_MAC);
    // A hidden filter would make the search appear to miss matches.
    const isFiltered = value.include !== "" || value.exclude !== "";
    if (isFiltered) this.showDetails(true);
  }
}

/** VS Code runs Select All asynchronously in a webview, so it would also select text typed in the meantime. */
function selectAllSynchronously(event: KeyboardEvent): void {
  const isChord = (IS_MAC ? event.metaKey : event.ctrlKey) && !event.altKey && !event.shiftKey;
  if (!isChord || event.key.toLowerCase() !== "a" || !(event.target instanceof HTMLInputElement)) return;
  event.stopPropagation();
  event.preventDefault();
  event.target.select();
}

function input(attributes: Record<string, string>): HTMLInputElement {
  return element("input", { type: "text", spellcheck: "false", autocomplete: "off", ...attributes });
}

function button(title: string, content: Node): HTMLButtonElement {
  return element("button", { title, "aria-label": title }, content);
}
