// The side bar's webview. It only renders and handles input: src/view runs the searches.
import type { Options } from "../options";
import type { Form, FromWebview, ToWebview } from "../view/messages";
import { element } from "./dom";
import { QueryForm } from "./form";
import { SpellingList } from "./spellings";
import { SummaryLines } from "./summary";
import { Tree } from "./tree";

/** The state that persists across reloads. The form keeps its options until the settings' defaults change. */
interface State {
  form: Form;
  defaults?: Options;
}

const BLANK = { pattern: "", include: "", exclude: "" };

const host = acquireVsCodeApi<State>();
const post = (message: FromWebview) => host.postMessage(message);
const state = host.getState() ?? {
  form: { ...BLANK, matchCase: false, word: false, regex: false, maxCost: "auto", weights: "none" },
};

const progress = element("div", { class: "progress" });
const form = new QueryForm(state.form, search);
const summary = new SummaryLines(() => post({ type: "more" }));
const spellings = new SpellingList({
  choose: (choice) => post({ type: "choose", choice }),
  toggleAll: () => post({ type: "toggleAll" }),
  leave: () => form.focus(),
});
const tree = new Tree({
  open: ({ uri, range }, how) => post({ type: "open", uri, range, how }),
  leave: () => form.focus(),
});

/** The user has typed since the input got the focus. A late `focus` message would overwrite that text. */
let isTyping = false;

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
      if (message.pattern) form.set({ pattern: message.pattern, regex: false });
      form.focus();
      break;
    case "clear":
      form.set(BLANK);
      form.focus();
      break;
    case "collapse":
      tree.toggleAll();
      break;
    case "results":
      form.showFailure(undefined);
      tree.addResults(message.results, message.mode);
      summary.show(tree.results, message.summary);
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

form.pattern.addEventListener("keydown", (event) => {
  if (event.isComposing) return;
  if (event.key === "ArrowDown") {
    event.preventDefault();
    tree.enter();
  } else if (event.key === "Enter") {
    search();
  }
});
form.pattern.addEventListener("input", () => (isTyping = true));
form.pattern.addEventListener("blur", () => (isTyping = false));
window.addEventListener("focus", () => {
  if (document.activeElement === document.body) form.focus();
});
window.addEventListener("message", (event: MessageEvent<ToWebview>) => receive(event.data));

document.body.append(progress, form.root, summary.root, spellings.root, tree.root);
if (document.hasFocus()) form.focus();
post({ type: "ready" });
search();
