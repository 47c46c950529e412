// Types identifiers of the Linux tree, and prints how soon each key is drawn and how soon the list is final.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import type { Locator } from "playwright-core";
import { CodeServer } from "../tests/code-server";
import { waitFor } from "../tests/support";
import { launchBrowser, texts, Workbench } from "../tests/workbench";

const MISTYPED = ["kmalloc_aray", "recieve_buf", "spin_lock_irqsvae", "copy_form_user", "schedule_timout"];
/** The built-in search finds nothing for a typo. */
const CORRECT = ["kmalloc_array", "receive_buf", "spin_lock_irqsave", "copy_from_user", "schedule_timeout"];
const KEY_GAP_MS = 120;
const QUIET_MS = 1000;

interface Subject {
  name: string;
  words: string[];
  list: Locator;
  isDone(): Promise<unknown>;
}

/** Runs in the page. */
function observe(list: Element) {
  const times = { drawn: [] as number[], lastKey: 0, lastChange: 0 };
  const onKey = ({ timeStamp }: Event) => {
    times.lastKey = timeStamp;
    requestAnimationFrame(() => setTimeout(() => times.drawn.push(performance.now() - timeStamp)));
  };
  window.addEventListener("keypress", onKey, true);
  new MutationObserver(() => (times.lastChange = performance.now())).observe(list, {
    attributes: true,
    childList: true,
    subtree: true,
  });
  return times;
}

function spread(times: number[]): string {
  const sorted = times.toSorted((a, b) => a - b);
  return [0.5, 1].map((share) => `${sorted[Math.floor(share * (sorted.length - 1))]?.toFixed(0) ?? "?"} ms`).join(", ");
}

async function measure(ui: Workbench, subject: Subject): Promise<void> {
  const times = await subject.list.evaluateHandle(observe);
  const isQuiet = () =>
    times.evaluate((t, quiet) => performance.now() - Math.max(t.lastKey, t.lastChange) > quiet, QUIET_MS);
  const final = [];
  for (const word of subject.words) {
    await ui.press("Control+A");
    await ui.page.keyboard.type(word, { delay: KEY_GAP_MS });
    await waitFor(async () => (await isQuiet()) && Boolean(await subject.isDone()), true);
    final.push(await times.evaluate((t) => Math.max(t.lastChange - t.lastKey, 0)));
  }
  console.log(`| ${subject.name} | ${spread(await times.evaluate((t) => t.drawn))} | ${spread(final)} |`);
}

async function main(folder: string): Promise<void> {
  const state = fs.mkdtempSync(`${tmpdir()}/nearmiss-vscode-`);
  const code = new CodeServer(state, state);
  const browser = await launchBrowser();
  try {
    code.installExtension();
    const address = await code.start();
    // Debian's Linux tree ignores all its files, and the built-in search respects that even outside a repository.
    code.configure({ "search.useIgnoreFiles": false });
    const ui = await Workbench.create(browser);
    await ui.page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
    const says = (locator: Locator, pattern: RegExp) => async () => pattern.test((await texts(locator)).join());
    await waitFor(ui.health, /Indexed/);
    console.log(await ui.health());
    console.log("| typing in | key drawn (median, worst) | list final after the last key (median, worst) |");

    await ui.searchInView("");
    const counts = says(ui.view.locator(".counts"), /\d results? .* allowed/);
    await measure(ui, { name: "the side bar", words: MISTYPED, list: ui.view.locator(".rows"), isDone: counts });

    await ui.command("View: Show Explorer");
    await ui.pick("Search Workspace");
    const title = says(ui.picker.locator(".quick-input-title"), /[1-9]\d* results? · .*allowed/);
    const list = ui.picker.locator(".quick-input-list .monaco-list-rows");
    await measure(ui, { name: "Search Workspace", words: MISTYPED, list, isDone: title });
    await ui.closePicker();

    await ui.command("Search: Find in Files");
    await ui.page.locator(".search-view textarea:focus").waitFor();
    const messages = ui.page.locator(".search-view .messages");
    const isBusy = () => ui.page.locator(".sidebar .monaco-progress-container.active").count();
    const isDone = async () => (await isBusy()) === 0 && (await says(messages, /\d results? in/)());
    await measure(ui, { name: "the built-in search, without typos", words: CORRECT, list: messages, isDone });
  } finally {
    await browser.close();
    await code.stop();
    fs.rmSync(state, { recursive: true, force: true, maxRetries: 5 });
  }
}

void main(process.argv[2] ?? ".");
