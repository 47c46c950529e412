// The side bar's webview. It only renders and handles input: src/view runs the searches.
import { NO_FILTERS, NO_SNIPPET, type Options } from "../options";
import { type Form, type FromWebview, type Target, TEXT_FIELDS, type ToWebview } from "../view/messages";
import { element } from "./dom";
import { QueryForm } from "./form";
import { FieldHistory, hasLine } from "./input-history";
import { hasCommandKey } from "./shortcuts";
import { SpellingList } from "./spellings";
import { SummaryLines } from "./summary";
import { Tree } from "./tree";

/** The state that persists across reloads. The form keeps its options until the settings' defaults change. */
interface State {
  /** An earlier version may have stored fewer fields. */
  form: Partial<Form>;
  defaults?: Options;
}

const BLANK = { pattern: "", replacement: "", ...NO_FILTERS, ...NO_SNIPPET, ignored: false };
const INITIAL: Form = {
  ...BLANK,
  replacing: false,
  preserveCase: false,
  matchCase: false,
  word: false,
  regex: false,
  maxCost: "auto",
  weights: "none",
};

const host = acquireVsCodeApi<State>();
const post = (message: FromWebview) => host.postMessage(message);
const state = host.getState() ?? { form: {} };

const progress = element("div", { class: "progress" });
const indexing = element("p", { class: "indexing", hidden: "" });
const form = new QueryForm({ ...INITIAL, ...state.form }, search);
const history = new FieldHistory(
  (name, text) => form.set({ [name]: text }),
  (entries) => post({ type: "remember", history: entries }),
);
const summary = new SummaryLines(
  () => post({ type: "more" }),
  (change) => {
    form.set(change);
    form.focus();
  },
);
const spellings = new SpellingList({
  choose: (choice) => post({ type: "choose", choice }),
  toggleAll: () => post({ type: "toggleAll" }),
  leave: () => form.focus(),
});
const tree = new Tree({
  open: ({ uri, range }, how) => post({ type: "open", uri, range, how }),
  dismiss: (target) => post({ type: "dismiss", target }),
  replace,
  copy: (target) => post({ type: "copy", target }),
  leave: () => form.focus(),
});

/** The user has typed since the input got the focus. A late `focus` message would overwrite that text. */
let isTyping = false;

/** Names the list that is on the screen. */
let revision = 0;

function replace(target?: Target): void {
  if (!form.value.replacing) return;
  history.remember();
  post({ type: "replace", target, revision });
}

function search(): void {
  host.setState({ ...state, form: form.value });
  setBusy(true);
  post({ type: "search", form: form.value });
}

function setBusy(isBusy: boolean): void {
  progress.classList.toggle("busy", isBusy);
  tree.root.ariaBusy = String(isBusy);
}

function receive(message: ToWebview): void {
  switch (message.type) {
    case "defaults":
      if (JSON.stringify(message.options) === JSON.stringify(state.defaults)) break;
      state.defaults = message.options;
      form.set(message.options);
      break;
    case "focus":
      if (isTyping) break;
      history.remember();
      if (Object.keys(message.change).length > 0) form.set(message.change);
      form.focus();
      break;
    case "set":
      form.set(message.change);
      break;
    case "history":
      history.load(message.history);
      break;
    case "fonts":
      for (const font of document.fonts) if (font.family.startsWith("icons")) document.fonts.delete(font);
      for (const { name, address } of message.fonts)
        document.fonts.add(new FontFace(name, `url(${JSON.stringify(address)})`));
      break;
    case "indexing":
      indexing.hidden = message.percent === undefined;
      indexing.textContent = `Indexing: ${message.percent ?? 100}%. Searches are complete, but slower.`;
      break;
    case "step":
      tree.step(message.by);
      break;
    case "reasons":
      summary.showReasons(message.reasons);
      break;
    case "clear":
      history.remember();
      form.set(BLANK);
      form.focus();
      break;
    case "collapse":
      tree.toggleAll();
      break;
    case "replace":
      replace(message.target);
      break;
    case "results":
      revision = message.revision;
      form.showFailure(undefined);
      tree.addResults(message.results, message.mode);
      summary.show(tree.results, message.summary);
      if (message.mode === "replace" || message.results.length > 0) summary.showReasons([]);
      setBusy(!message.summary && message.results.length > 0);
      break;
    case "spellings":
      spellings.show(message.overview);
      break;
    case "failure":
      form.showFailure(message.failure);
      tree.addResults([], "replace");
      summary.show(tree.results, undefined);
      setBusy(false);
  }
}

function press(event: KeyboardEvent, field: HTMLInputElement | HTMLTextAreaElement): void {
  if (event.isComposing || event.defaultPrevented || event.shiftKey) return;
  if (event.key === "ArrowDown" && (hasCommandKey(event) || !hasLine(field, 1))) tree.enter();
  else if (event.key !== "Enter") return;
  // A new search would bring the dismissed results back.
  else if (field !== form.replacement) search();
  event.preventDefault();
}

for (const name of TEXT_FIELDS) {
  const field: HTMLElement = form[name];
  history.attach(name, form[name]);
  field.addEventListener("keydown", (event) => press(event, form[name]));
}
form.replaceAll.addEventListener("click", () => replace());
document.addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !event.altKey || !hasCommandKey(event)) return;
    event.stopPropagation();
    event.preventDefault();
    replace();
  },
  { capture: true },
);
form.chooseTypes.addEventListener("click", () => post({ type: "chooseTypes" }));
form.pattern.addEventListener("input", () => (isTyping = true));
form.pattern.addEventListener("blur", () => (isTyping = false));
window.addEventListener("focus", () => {
  if (document.activeElement === document.body) form.focus();
});
window.addEventListener("message", (event: MessageEvent<ToWebview>) => receive(event.data));

document.body.append(progress, form.root, summary.root, spellings.root, tree.root, indexing);
if (document.hasFocus()) form.focus();
post({ type: "ready" });
search();
