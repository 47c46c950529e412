import { BUDGET_KEY, budgetOf, budgetTitle, nextBudget, PRESERVE_CASE_KEY, TOGGLES, withShortcut } from "../options";
import { isEditOf } from "../snippets";
import { type Failure, type Form, TEXT_FIELDS } from "../view/messages";
import { element, icon, marked } from "./dom";
import { hasCommandKey, IS_MAC, onShortcut } from "./shortcuts";

/** How much of the pattern is quoted on each side of an error. */
const ERROR_CONTEXT = 60;
const WEIGHTS = {
  none: "None: every typo counts as 1",
  code: "Code: ignore case, _ and -",
  keyboard: "Keyboard: adjacent keys cost less",
  ocr: "OCR: similar-looking characters cost less",
  accents: "Accents: ignore accents",
  iupac: "IUPAC nucleotide codes",
};

/** The pattern and its options. */
export class QueryForm {
  readonly pattern = element("textarea", {
    rows: "1",
    spellcheck: "false",
    placeholder: "Search (typos allowed)",
    "aria-label": "Search (typos allowed)",
    "aria-description": "Up shows earlier searches, and Down goes to the results. Several lines find similar code.",
  });
  readonly replacement = element("textarea", {
    rows: "1",
    spellcheck: "false",
    placeholder: "Replace",
    "aria-label": "Replace",
  });
  readonly replaceAll = button(`Replace All (${IS_MAC ? "⌥⌘Enter" : "Ctrl+Alt+Enter"})`, icon("replace-all"));
  private readonly preserveCase = button(
    withShortcut("Preserve Case", PRESERVE_CASE_KEY, IS_MAC),
    icon("preserve-case"),
  );
  private readonly replaceToggle = button("Toggle Replace", icon("chevron-right"));
  private readonly replaceField = element(
    "div",
    { class: "field replace" },
    this.replacement,
    this.preserveCase,
    this.replaceAll,
  );
  readonly include = input({ id: "include", placeholder: "e.g. *.ts, src/**/include" });
  readonly exclude = input({ id: "exclude", placeholder: "e.g. *.md, ./tests" });
  readonly types = input({ id: "types", placeholder: "e.g. py, rust, !js" });
  readonly chooseTypes = button("Choose from a List", icon("list-unordered"));
  private readonly openOnly = button("Search only in Open Editors", icon("book"));
  private readonly usesIgnores = button("Use Exclude Settings and Ignore Files", icon("exclude"));
  private readonly weights = element(
    "select",
    { id: "weights" },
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
    ...labelled("files to include", this.include, this.openOnly),
    ...labelled("files to exclude", this.exclude, this.usesIgnores),
    ...labelled("file types", this.types, this.chooseTypes),
    element("label", { for: "weights" }, "weights"),
    this.weights,
  );
  private readonly field = element(
    "div",
    { class: "field" },
    this.pattern,
    ...this.toggles.map((toggle) => toggle.button),
    this.budget,
  );
  readonly root = element(
    "div",
    { role: "search" },
    element("div", { class: "inputs" }, this.replaceToggle, this.field, this.error, this.replaceField),
    this.disclosure,
    this.details,
  );

  constructor(
    public value: Form,
    private readonly changed: () => void,
  ) {
    for (const name of [...TEXT_FIELDS, "weights"] as const) {
      this[name].addEventListener("input", () => this.set({ [name]: this[name].value }));
    }
    for (const { button, option } of this.toggles) {
      button.addEventListener("click", () => this.set({ [option]: !this.value[option] }));
    }
    this.budget.addEventListener("click", () => this.set(nextBudget(this.value.pattern, this.value)));
    this.openOnly.addEventListener("click", () => this.set({ openOnly: !this.value.openOnly }));
    this.usesIgnores.addEventListener("click", () => this.set({ ignored: !this.value.ignored }));
    this.replaceToggle.className = "toggle-replace";
    this.replaceToggle.addEventListener("click", () => {
      this.set({ replacing: !this.value.replacing });
      (this.value.replacing && this.value.pattern ? this.replacement : this.pattern).focus();
    });
    this.preserveCase.addEventListener("click", () => this.set({ preserveCase: !this.value.preserveCase }));
    onShortcut(PRESERVE_CASE_KEY, () => this.value.replacing && this.preserveCase.click());
    this.pattern.addEventListener("keydown", (event) => {
      if (event.key !== "Tab" || event.shiftKey || !this.value.replacing) return;
      event.preventDefault();
      this.replacement.focus();
      this.replacement.select();
    });
    this.replacement.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.focus();
    });
    this.disclosure.className = "disclosure";
    this.disclosure.addEventListener("click", () => this.showDetails(this.details.hidden === true));
    for (const { key, button } of [...this.toggles, { key: BUDGET_KEY, button: this.budget }]) {
      onShortcut(key, () => button.click());
    }
    this.root.addEventListener("keydown", selectAllSynchronously);
    document.addEventListener("keydown", (event) => {
      if (!hasCommandKey(event) || !event.shiftKey || event.code !== "KeyJ") return;
      event.stopPropagation();
      event.preventDefault();
      this.disclosure.click();
      (this.details.hidden ? this.pattern : this.include).focus();
    });
    this.showDetails(false);
    this.render();
  }

  set(change: Partial<Form>): void {
    const isNew = change.pattern !== undefined && !isEditOf(this.value.pattern, change.pattern);
    this.value = { ...this.value, ...(isNew && { snippet: false }), ...change };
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
    if (failure.offset === undefined || !this.value.regex) return;
    const at = Math.min(failure.offset, ERROR_CONTEXT);
    const text = `${this.value.pattern} `.slice(failure.offset - at, failure.offset + ERROR_CONTEXT);
    const [character = ""] = text.slice(at);
    this.error.append(element("code", {}, ...marked(text, [[at, at + character.length]])));
  }

  private showDetails(shown: boolean): void {
    this.details.hidden = !shown;
    this.disclosure.ariaExpanded = String(shown);
  }

  private render(): void {
    const { value } = this;
    for (const name of [...TEXT_FIELDS, "weights"] as const) {
      if (this[name].value !== value[name]) this[name].value = value[name];
    }
    for (const { button, option } of this.toggles) button.ariaPressed = String(value[option]);
    const budget = budgetOf(value.pattern, value);
    this.budget.textContent = budget === "auto" ? "≈" : `≈${budget}`;
    this.budget.classList.toggle("set", budget !== "auto");
    this.budget.title = this.budget.ariaLabel = budgetTitle(value.pattern, value, IS_MAC);
    this.replaceField.hidden = !value.replacing;
    this.replaceToggle.ariaExpanded = String(value.replacing);
    this.preserveCase.ariaPressed = String(value.preserveCase);
    this.openOnly.ariaPressed = String(value.openOnly);
    this.usesIgnores.ariaPressed = String(!value.ignored);
    // A hidden filter would make the search appear to miss matches.
    const isFiltered = [value.include, value.exclude, value.types, value.openOnly, value.ignored].some(Boolean);
    if (isFiltered) this.showDetails(true);
  }
}

/** VS Code runs Select All asynchronously in a webview, so it would also select text typed in the meantime. */
function selectAllSynchronously(event: KeyboardEvent): void {
  const isChord = hasCommandKey(event) && !event.altKey && !event.shiftKey;
  if (!isChord || event.key.toLowerCase() !== "a") return;
  if (!(event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement)) return;
  event.stopPropagation();
  event.preventDefault();
  event.target.select();
}

function input(attributes: Record<string, string>): HTMLInputElement {
  return element("input", { type: "text", spellcheck: "false", autocomplete: "off", ...attributes });
}

function labelled(label: string, field: HTMLInputElement, toggle: HTMLButtonElement): HTMLElement[] {
  return [element("label", { for: field.id }, label), element("div", { class: "field" }, field, toggle)];
}

function button(title: string, content: Node): HTMLButtonElement {
  return element("button", { title, "aria-label": title }, content);
}
